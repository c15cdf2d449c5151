import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { Darkroom } from "../../../mod.ts";
import { describeInBrowser, withPage } from "../../support/browser.ts";
import { mapOf, originOf } from "../../support/maps.ts";
import {
  digest,
  folder,
  IS_DENO,
  lineOf,
  npmPackage,
  PNG,
  site,
} from "../../support/site.ts";

const javascript = "bundle";
const CYCLE = {
  "main.js":
    'globalThis.later = [() => import("./hen.js"), () => import("./egg.js"), () => import("./alone.js")]',
  "hen.js": 'export const egg = () => import("./egg.js"); export const v = 1',
  "egg.js": 'export const hen = () => import("./hen.js")',
  "alone.js": "export const v = 1",
};

/** The text at each URL that a script leads to. */
async function crawl(darkroom, path) {
  const texts = new Map([[darkroom.assetPath(path)]]);
  for (const url of texts.keys()) {
    const response = await darkroom.handler(new Request(`http://x${url}`));
    assert.equal(response.status, 200, url);
    texts.set(url, await response.text());
    for (
      const [next] of texts.get(url).matchAll(/\/[\w/.-]+-[\da-f]{32}\.\w+/g)
    ) {
      if (!texts.has(next)) texts.set(next, undefined);
    }
  }
  return texts;
}

describe("bundle mode", () => {
  it("never gives one URL two bodies, where chunks import each other", async () => {
    await using s = await site(CYCLE, {
      javascript,
      entries: "main.js",
      minify: true,
      sourceMaps: true,
    });
    const before = await crawl(s.darkroom, "main.js");
    await s.edit({ "hen.js": CYCLE["hen.js"].replace("1", "2") });
    const after = await crawl(s.darkroom, "main.js");
    const kept = [...after.keys()].filter((url) => before.has(url));
    for (const url of kept) assert.equal(after.get(url), before.get(url));
    assert.deepEqual(
      kept.filter((url) => url.endsWith(".js")).map((url) =>
        /\w+(?=-)/.exec(url)[0]
      ),
      ["alone"],
    );
    assert.equal(
      s.asset("main.js").fingerprint,
      digest("sha384", s.text("main.js"), "hex").slice(0, 32),
    );

    using out = folder();
    await s.darkroom.dump(out.dir, { compress: true });
    assert.deepEqual(
      await crawl(await Darkroom.load(out.dir), "main.js"),
      after,
    );
  });

  it("gives the same bytes in any folder, and tells of none", async () => {
    const results = [];
    for (const store of ["a", "b"]) {
      await using s = await site({
        "main.ts": 'import p from "p";\nconsole.log(p as string)',
        ...npmPackage("p", {}, {
          "index.js": "\nmodule.exports = Math.random()",
        }, `node_modules/.${store}/node_modules/p`),
        "../node_modules/p": { linkTo: `.${store}/node_modules/p` },
      }, { javascript, sourceMaps: true });
      assert.deepEqual((await mapOf(s, "main.js")).sources, [
        "/node_modules/p/index.js",
        "/main.ts",
      ]);
      assert.equal(
        await originOf(s, "main.js", "Math"),
        "/node_modules/p/index.js:2:17",
      );
      results.push(s.text("main.js"));
    }
    assert.equal(results[0], results[1]);
  });

  it("shakes trees, and sets NODE_ENV", async () => {
    await using s = await site({
      "main.js":
        'import { chunk } from "lodash-es"; log(chunk, process.env.NODE_ENV)',
    }, { javascript });
    assert.match(s.text("main.js"), /"production"/);
    assert.doesNotMatch(s.text("main.js"), /debounce/);
  });

  it("runs the bundler only when one of its inputs changed", async () => {
    let runs = 0;
    const { build } = await import("rolldown");
    const libraries = {
      rolldown: () => ({ build: (options) => (runs++, build(options)) }),
    };
    await using s = await site({
      "a.js": 'import "p"',
      "b.js": "",
      "c.css": "",
      ...npmPackage("p", {}, { "index.js": "log(1)", "other.js": "log(3)" }),
    }, { javascript, libraries });
    await s.edit({ "c.css": "p{}", "new.txt": "" });
    assert.equal(runs, 1);
    await s.edit({ "../node_modules/p/index.js": "log(2)" });
    assert.match(s.text("a.js"), /log\(2\)/);
    await s.edit(npmPackage("p", { main: "other.js" }, {}));
    assert.match(s.text("a.js"), /log\(3\)/);
  });

  it("lets a pin name another package, and refuses an import from above the root", async () => {
    await using s = await site({
      "a.js": 'import "react"',
      "b.js": 'import "typo"',
      "c.js": 'import "../a.js"',
      ...npmPackage("other", {}, { "compat.js": "log(1)" }),
    }, {
      javascript,
      imports: { react: "other/compat", typo: "vendor/gone.js" },
    });
    assert.match(s.text("a.js"), /log\(1\)/);
    assert.match(
      s.darkroom.errors.join(),
      /Correct the pin of "typo"[^]*leads out of the load paths/,
    );
  });

  it("keeps two versions of a package apart, and lets one try for what is optional", async () => {
    const user = (name, version) => ({
      ...npmPackage(name, {}, {
        "index.js": 'try { require("optional") } catch {} require("d")',
      }),
      ...npmPackage("d", { version }, {
        "index.js": `import "./s.css"; log(${version}, import.meta.url)`,
        "s.css": `a{top:${version}px}`,
      }, `node_modules/${name}/node_modules/d`),
    });
    await using s = await site({
      "a.js": 'import "p"; import "q"',
      ...user("p", "1"),
      ...user("q", "2"),
    }, { javascript });
    s.assertClean();
    assert.match(s.text("a.js"), /log\(1[^]*log\(2/);
    const [, sheet] = /href="(.*?)"/.exec(s.darkroom.tags("a.js"));
    assert.match(s.darkroom.asset(sheet).text, /top:1px[^]*top:2px/);
  });

  it("blames the right entry for an error that has no place, until it is mended", async () => {
    await using s = await site({
      "a.js": 'export { x } from "./b.js"',
      "b.js": 'export { x } from "./a.js"',
      "c.js": 'import "latin"',
      "d.js": 'import "half"',
      "e.js": 'import "needy"',
      "good.js": 'log(new URL("./frame.html", import.meta.url))',
      "frame.html": '<script type="module" src="good.js"></script>',
      ...npmPackage("latin", {}, { "index.js": Uint8Array.of(47, 47, 233) }),
      ...npmPackage("half", {}, {}),
      ...npmPackage("needy", {}, { "index.js": 'require("not-installed")' }),
    }, { javascript });
    const isBroken = (name) => s.asset(`${name}.js`).errors.length > 0;
    assert.deepEqual([..."abcde", "good"].filter(isBroken), [..."abcde"]);
    assert.doesNotMatch(s.darkroom.errors.join(), /\.darkroom/);
    assert.match(s.asset("c.js").errors[0].reason, /not valid UTF-8/);
    await s.edit({ "../node_modules/half/index.js": "" });
    assert.ok(!isBroken("d"));
  });

  it("reports each error at its place, and builds the other entries", async () => {
    await using s = await site({
      "a.js": '\nimport "not-installed"',
      "b.ts": 'type T = 1;\n\nimport { gone } from "./good.js"; log(gone)',
      "c.js": 'import "p"',
      "d.js": 'import "node:fs"',
      "e.js": 'import "q"',
      "good.js": "export const here = 1",
      "../secret.json": "1",
      ...npmPackage("p", {}, {
        "index.js": '\n\n\nrequire("../../secret.json")',
      }),
      ...npmPackage("q", {}, { "index.js": "\nlet = = 1" }),
    }, { javascript });
    const { errors } = s.darkroom;
    assert.deepEqual(errors.map(lineOf), [
      "/a.js:2",
      "/b.ts:3",
      "/node_modules/p/index.js:4",
      "/d.js:1",
      "/node_modules/q/index.js:2",
    ]);
    assert.ok(
      errors[0].fix.includes(
        IS_DENO ? "deno add npm:not-installed" : "bun add not-installed",
      ),
    );
    assert.equal(errors[1].reason, '"gone" is not exported by "/good.js"');
    assert.match(s.text("good.js"), /here/);
  });
});

describeInBrowser("bundle mode", (visit) => {
  const open = (s, ...paths) =>
    visit(
      withPage(
        s.darkroom,
        () => `${s.darkroom.tags(paths, { nonce: "n" })}<p>`,
        {
          "content-security-policy": "style-src 'nonce-n'",
        },
      ),
    );

  it("shares chunks, and keeps the order in which modules run", async () => {
    await using s = await site({
      "p1.js": 'import "./cfg1.js"; import "./use.js";',
      "p2.js": 'import "./cfg2.js"; import "./use.js";',
      "cfg1.js": 'globalThis.lang = "a"',
      "cfg2.js": 'globalThis.lang = "bb"',
      "use.js": "(globalThis.seen ??= []).push(lang.length)",
    }, { javascript, entries: /p\d/ });
    assert.match(s.darkroom.tags("p1.js"), /modulepreload/);
    for (
      const [paths, seen] of [[["p1.js"], [1]], [["p2.js"], [2]], [[
        "p1.js",
        "p2.js",
      ], [1]]]
    ) {
      await using tab = await open(s, ...paths);
      assert.deepEqual([await tab.until("globalThis.seen"), tab.problems], [
        seen,
        [],
      ]);
    }
  });

  it("loads the stylesheets of a shared chunk, and of one that has nothing else", async () => {
    await using s = await site({
      "a.js":
        'globalThis.more = async () => { import("./only.js"); await import("./shared.js").then((m) => m.x) }',
      "b.js": 'import { x } from "./shared.js"; log(x)',
      "shared.js": 'import "./shared.css"; export const x = Math.random()',
      "only.js": 'import "./only.css"',
      "shared.css": "p{top:1px}",
      "only.css": "p{left:2px}",
    }, { javascript, entries: ["a.js", "b.js"] });
    await using tab = await open(s, "a.js");
    assert.equal(await tab.style("p", "left"), "auto");
    await tab.evaluate("more()");
    assert.equal(await tab.style("p", "top"), "1px");
    await tab.until(
      "getComputedStyle(document.querySelector('p')).left === '2px'",
    );
  });

  it("runs an entry once when its chunk imports it back", async () => {
    await using s = await site({
      "boot.js":
        'globalThis.runs = (globalThis.runs ?? 0) + 1; import("./late.js");',
      "late.js": 'import "./boot.js"; globalThis.seen = runs',
    }, { javascript, entries: "boot.js" });
    await using tab = await open(s, "boot.js");
    assert.deepEqual([await tab.until("globalThis.seen"), tab.problems], [
      1,
      [],
    ]);
  });

  it("loads packages, CommonJS, JSON, images, workers and stylesheets", async () => {
    await using s = await site({
      "main.js":
        `import "./b.css"; import "./a.scss"; import kit from "kit"; import data from "./d.json";
        import logo from "./p.png"; import legacy from "./legacy.js";
        new Worker(new URL("./worker.ts", import.meta.url), { type: "module" }).onmessage = (event) =>
          globalThis.seen = [kit, data, logo, legacy, event.data];
        globalThis.more = () => import("./lazy.js").then(({ top }) => top());`,
      "legacy.js": 'module.exports = require("./d.json").length',
      "worker.ts":
        'import data from "./d.json"; postMessage(data[0] as number)',
      "lazy.js":
        'import "./lazy.css"; export const top = () => getComputedStyle(document.querySelector("p")).top',
      "lazy.css": "p{top:3px}",
      "a.scss": "p{top:2px}",
      "b.css": "p{top:1px}",
      "d.json": "[7]",
      "p.png": PNG,
      ...npmPackage("kit", {
        exports: { browser: "./b.js", default: "./n.js" },
      }, {
        "b.js":
          'import "./kit.css"; export default new URL("./k.png", import.meta.url).pathname',
        "kit.css": "p{left:5px}",
        "k.png": PNG,
      }),
    }, { javascript, entries: "main.js", prefix: "s", minify: true });
    s.assertClean();
    await using tab = await open(s, "main.js");
    const image = s.url("p.png");
    assert.deepEqual(await tab.until("globalThis.seen"), [
      image.replace("/p-", "/~npm/kit/k-"),
      [7],
      image,
      1,
      7,
    ]);
    assert.deepEqual([
      await tab.style("p", "top"),
      await tab.style("p", "left"),
    ], ["2px", "5px"]);
    assert.deepEqual([await tab.evaluate("more()"), tab.problems], ["3px", []]);
  });
});
