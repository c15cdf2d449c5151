// Runs the examples in the README and in docs/. A block whose first line names a
// file in assets/ is that file; a comment with `=>` gives the value before it.
import assert from "node:assert/strict";
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { describe, it } from "node:test";
import { describeInBrowser } from "./support/browser.ts";
import {
  BUN,
  DENO,
  MODULE,
  run,
  RUNTIMES,
  start,
  THIS_RUNTIME,
} from "./support/programs.ts";
import { slowTest } from "./support/quick.ts";
import { freePort } from "./support/server.ts";
import { eventually, folder, IS_DENO, ROOT } from "./support/site.ts";

const PAGES = [
  "README.md",
  ...fs.readdirSync(join(ROOT, "docs")).filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const SITE = {
  "node_modules": { linkTo: join(ROOT, "node_modules") },
  "package.json": "{}",
  "vendor/lib.js": "",
  "assets/index.html": "<h1>Hello</h1>",
  "assets/logo.svg": '<svg xmlns="http://www.w3.org/2000/svg"/>',
  "assets/blocks/card.css": "",
  "assets/css/site.css": "",
  "assets/css/base.css": "",
  "assets/js/app.js": "",
  "assets/js/chart.js": "export function draw() {}",
  "assets/js/worker.js": "",
  "assets/js/settings.json": "{}",
};

function blocksOf(page) {
  const text = fs.readFileSync(join(ROOT, page), "utf8");
  return [...text.matchAll(/^```(.*)\n([^]*?)^```/gm)].map((
    [, language, code],
  ) => (
    { language, code, file: /^\S+ (assets\/\S+)/.exec(code)?.[1] }
  ));
}

function filesOf(blocks) {
  return Object.fromEntries(
    blocks.filter(({ file }) => file).map(({ file, code }) => [file, code]),
  );
}

/** The anchors of a page's headings, as GitHub makes them. */
function anchorsOf(file) {
  return [...fs.readFileSync(file, "utf8").matchAll(/^#+ (.*)$/gm)].map(
    ([, heading]) =>
      heading.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-"),
  );
}

function programOf(example) {
  const imports = example.includes("@darkroom/darkroom")
    ? ""
    : 'import { Darkroom } from "@darkroom/darkroom";';
  const checked = example.replace(
    /^(\S.*);\s+\/\/ => (.*)$/gm,
    "expectValue($1, $2);",
  );
  return `${imports}${checked}
    import assert from "node:assert/strict";
    function expectValue(actual, expected) {
      const masked = JSON.stringify(actual).replace(/[\\da-f]{32}(?=\\.)/g, "<fingerprint>").replace(/sha384-[\\w+/]{64}/g, "<integrity>");
      assert.equal(masked, JSON.stringify(expected));
    }
    if (typeof darkroom === "object") {
      await darkroom.processOrThrow();
      assert.deepEqual(darkroom.warnings, []);
    }
    if (${
    /\.serve\(/.test(example)
  }) assert.ok((await fetch("http://127.0.0.1:" + process.env.PORT)).ok);
    process.exit();`.replace("@darkroom/darkroom", MODULE);
}

describe("the docs", () => {
  for (const page of PAGES) {
    const blocks = blocksOf(page);
    const files = filesOf(blocks);
    for (
      const [index, { language, code }] of blocks.filter(({ language, file }) =>
        /^tsx?$/.test(language) && !file
      ).entries()
    ) {
      slowTest(`${page}: example ${index + 1} runs`, async () => {
        const main = `main.${language}`;
        using root = folder({ ...SITE, ...files, [main]: programOf(code) });
        const port = await freePort();
        const runtime = code.includes("Deno.serve")
          ? RUNTIMES.deno
          : code.includes("Bun.serve")
          ? RUNTIMES.bun
          : THIS_RUNTIME;
        await run([...runtime, main], {
          cwd: root.dir,
          env: { PORT: port, DENO_SERVE_ADDRESS: `tcp:127.0.0.1:${port}` },
        });
      });
    }
  }

  it("docs/cli.md: the build command runs", async () => {
    using root = folder(SITE);
    const [, args] = /^darkroom (build .*)/m.exec(
      blocksOf("docs/cli.md")[0].code,
    );
    assert.match(
      await run([...THIS_RUNTIME, join(ROOT, "cli.ts"), ...args.split(" ")], {
        cwd: root.dir,
      }),
      /index.html/,
    );
  });

  it("link only to what exists", () => {
    for (const page of PAGES) {
      for (
        const [, path, anchor] of fs.readFileSync(join(ROOT, page), "utf8")
          .matchAll(/\]\((?!https:)([^)#]*)#?(.*?)\)/g)
      ) {
        const target = join(ROOT, path ? join(dirname(page), path) : page);
        assert.ok(fs.existsSync(target), `${page}: ${path}`);
        if (anchor) {
          assert.ok(
            anchorsOf(target).includes(anchor),
            `${page}: ${path}#${anchor}`,
          );
        }
      }
    }
  });
});

describeInBrowser("the README's app", (visit) => {
  it("runs as it is written, and takes an edit with no reload", async () => {
    const blocks = blocksOf("README.md");
    const { code } = blocks.find(({ code }) => code.startsWith("// server.ts"));
    using root = folder({
      "node_modules": SITE.node_modules,
      "package.json": "{}",
      "server.ts": code.replace("@darkroom/darkroom", MODULE),
      ...filesOf(blocks),
    });
    const port = await freePort();
    await using server = start(
      IS_DENO
        ? [DENO, "serve", "-A", "--port", String(port), "server.ts"]
        : [BUN, "--no-install", "server.ts"],
      { cwd: root.dir, env: { PORT: port } },
    );
    const origin = `http://127.0.0.1:${port}`;
    await eventually(() =>
      fetch(origin).then(
        (response) => response.text(),
        () => assert.equal(server.result.code, undefined, server.result.stderr),
      )
    );

    await using tab = await visit(origin);
    const color = () => tab.style("button", "color");
    await tab.page.click("button");
    assert.equal(await color(), "rgb(255, 99, 71)");

    root.write({ "assets/main.css": "button { color: blue }" });
    await eventually(async () => await color() === "rgb(0, 0, 255)");
    assert.equal(await tab.page.textContent("button"), "1");
    assert.deepEqual(tab.problems, []);
  });
});
