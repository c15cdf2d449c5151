// Apps as a newcomer has them, run with no option.
import assert from "node:assert/strict";
import * as fs from "node:fs";
import { join } from "node:path";
import { it } from "node:test";
import { describeInBrowser } from "./support/browser.ts";
import {
  BUN,
  DENO,
  MODULE,
  run,
  start,
  THIS_RUNTIME,
} from "./support/programs.ts";
import { registries } from "./support/registries.ts";
import { fileServer, freePort } from "./support/server.ts";
import { copyOf, eventually, IS_DENO, ROOT } from "./support/site.ts";

const CLI = [...THIS_RUNTIME, join(ROOT, "cli.ts")];
const NODE_MODULES = { node_modules: { linkTo: join(ROOT, "node_modules") } };

const TEMPLATES = ["vanilla", "react", "preact", "lit", "vue", "svelte"].map((
  name,
) => `${name}-ts`);

async function useTemplate({ page, problems, origin }) {
  await page.click("button.counter");
  await page.waitForSelector("text=Count is 1");
  assert.equal(
    await page.locator("button.counter").evaluate((e) =>
      getComputedStyle(e).borderRadius
    ),
    "5px",
  );
  const images = await page.locator("img").evaluateAll((all) =>
    Promise.all(all.map((image) => image.decode().then(() => true)))
  );
  assert.ok(images.length >= 3);
  for (
    const [path, status] of [
      ["icons.svg", 200],
      ["package.json", 404],
      ["tsconfig.json", 404],
      ["vite.config.ts", 404],
      ["vite.config.js", 404],
    ]
  ) {
    const response = await fetch(`${origin}/${path}`);
    await response.body?.cancel();
    assert.deepEqual([path, response.status], [path, status]);
  }
  assert.deepEqual(problems, []);
}

describeInBrowser("a template of create-vite, unmodified", (visit) => {
  for (const name of TEMPLATES) {
    it(`${name} is served, and built for a plain file server`, async () => {
      using root = copyOf(
        `node_modules/create-vite/template-${name}`,
        NODE_MODULES,
      );
      {
        await using server = start([...CLI, "serve", ".", "--port", "0"], {
          cwd: root.dir,
        });
        const [, origin] = await server.printed(/Serving +(\S+)\/\n/);
        await using tab = await visit(origin);
        await useTemplate(tab);
        assert.equal(server.result.stderr.replace(/Building.*\n/g, ""), "");
      }

      await run([...CLI, ..."build . --out dist --minify".split(" ")], {
        cwd: root.dir,
      });
      await using tab = await visit(fileServer(root.path("dist")));
      await useTemplate(tab);
    });
  }
});

describeInBrowser("the guide's Hono app", (visit) => {
  async function use(root, command, env) {
    root.write({
      "server.ts": root.read("server.ts").replace("../../mod.ts", MODULE),
    });
    const port = await freePort();
    await using server = start(command(port), {
      cwd: root.dir,
      env: { ...env, PORT: port },
    });
    const origin = `http://127.0.0.1:${port}`;
    await eventually(() =>
      fetch(origin).then(
        (r) => r.text(),
        () => assert.equal(server.result.code, undefined, server.result.stderr),
      )
    );

    await using tab = await visit(origin);
    await tab.page.click("button");
    assert.equal(await tab.page.textContent("p"), "1:30 in the tray");
    assert.equal(
      await tab.style("button", "background-color"),
      "rgb(255, 90, 60)",
    );
    await tab.until(
      "document.querySelector('canvas') && document.images[0].naturalWidth",
    );
    assert.deepEqual(tab.problems, []);
    assert.doesNotMatch(server.result.stderr, /Darkroom: /);
  }
  const onDeno = (
    port,
  ) => [DENO, "serve", "-A", "--port", String(port), "server.ts"];

  it("works with node_modules", async () => {
    using root = copyOf("examples/hono_app", NODE_MODULES);
    await use(
      root,
      IS_DENO ? onDeno : () => [BUN, "--no-install", "server.ts"],
    );
  });

  it("works on Deno with none", async () => {
    await using registry = registries();
    using root = copyOf("examples/hono_app");
    root.write({ "package.json": null });
    await run([DENO, "add", "npm:hono", "npm:canvas-confetti"], {
      cwd: root.dir,
      env: registry.env,
    });
    await use(root, onDeno, registry.env);
    assert.ok(!fs.existsSync(root.path("node_modules")));
  });
});
