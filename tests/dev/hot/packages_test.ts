import assert from "node:assert/strict";
import { describe, it } from "node:test";
import * as rolldown from "rolldown";
import { Darkroom } from "../../../mod.ts";
import { describeInBrowser, withPage } from "../../support/browser.ts";
import { folder, npmPackage, quietly, site } from "../../support/site.ts";
import { ACCEPT, openSite } from "./support.ts";

const esm = (name, code, more = {}) =>
  npmPackage(name, { type: "module" }, { "index.js": code, ...more });
const cjs = (name, code) => npmPackage(name, {}, { "index.js": code });

/** The `libraries` option, with a count of Rolldown's bundles. */
function counting() {
  const counted = { count: 0 };
  const build = (options) => (counted.count++, rolldown.build(options));
  const libraries = { rolldown: () => ({ ...rolldown, build }) };
  return Object.assign(counted, { libraries });
}

const STORE = {
  ...esm("store", 'export * from "./state.js"; export default "d"', {
    "state.js": 'log("store"); export let n = 0; export const bump = () => ++n',
    "extra.js": 'export { n as extra } from "./state.js"',
  }),
  ...cjs("old", 'log("old"); exports.state = {}'),
};

/** Programs whose log must be the same under `dev` as in production. */
const PROGRAMS = {
  "run in the order of the imports, and only if imported": {
    "main.js":
      'import "./a.js"; import "p"; import "./b.js"; import "q"; log("end")',
    "other.js": 'import "unused"',
    "a.js": 'log("a"); globalThis.setting = 1',
    "b.js": 'log("b"); globalThis.setting = 2',
    ...esm("p", 'log("p", setting)'),
    ...cjs("q", 'log("q", setting); exports.q = 1'),
    ...esm("unused", 'log("unused")'),
  },
  "give the same for each way to import CommonJS": {
    "main.js":
      `import f, { k } from "fn"; import d, { named } from "babel"; import * as ns from "babel";
      import * as all from "fn"; import "./node.mjs"; import own from "./own.cjs"; import umd from "./umd.js";
      log(f(), k, d, named, Object.keys(ns).sort(), ns.default, all.k, all.default === f, own.sum, umd, "end")`,
    "node.mjs": 'import d from "babel"; log(typeof d)',
    "own.cjs": 'exports.sum = require("fn").k + require("./shared.js").n',
    "shared.js": 'log("shared"); export const n = 5',
    "umd.js":
      'typeof module === "object" ? module.exports = "umd" : globalThis.umd = 1',
    ...cjs("fn", 'module.exports = () => "called"; module.exports.k = 2'),
    ...cjs(
      "babel",
      'exports.__esModule = true; exports.default = "d"; exports.named = "n"',
    ),
  },
  "take Node's view of CommonJS in a .mjs file": {
    "main.js": 'import { d } from "./node.mjs"; log(typeof d, "end")',
    "node.mjs":
      `import * as ns from "babel"; export { default as d } from "babel";
      log(typeof ns.default, typeof (await import("babel")).default)`,
    ...cjs("babel", 'exports.__esModule = true; exports.default = "d"'),
  },
  "share the app's modules and data with its CommonJS, lazy or not": {
    "main.js":
      `import { store } from "./store.js"; import data from "./d.json"; import later from "./later.cjs";
      store.n = data.n = 5; log((await import("./lazy.cjs")).default(), await later(), "end")`,
    "store.js": 'log("store"); export const store = { n: 0 }',
    "other.js": 'log("other"); export const n = 1',
    "d.json": '{ "n": 0 }',
    "lazy.cjs":
      'module.exports = () => require("./store.js").store.n + require("./d.json").n',
    "later.cjs":
      'module.exports = async () => (await import("./store.js")).store.n',
  },
  "can be required by a module": {
    "main.js":
      'import "q"; import { a } from "./a.ts"; export const q = require("q"); log(q, a, "end")',
    "a.ts": 'import q = require("q"); export const a = q + 1',
    ...cjs("q", "module.exports = 1"),
  },
  "keep bindings live, also through the app's export *": {
    "main.js":
      `import { n, bump, state, own } from "./all.js"; import * as all from "./all.js"; import * as ns from "store";
      bump(); log(n, ns.n, all.n, own, typeof state, Object.keys(ns).sort(), Object.keys(all).sort(), "end")`,
    "all.js":
      'export * from "store"; export * from "old"; export const own = 1',
    ...STORE,
  },
  "may wait, be imported lazily, or import lazily": {
    "main.js": `import { late } from "waits"; import { more } from "splits";
      log(late, (await import("lazy")).v, (await import("old")).default.state !== undefined, await more(), "end")`,
    ...esm("waits", 'export { late } from "./inner.js"', {
      "inner.js": "export const late = await Promise.resolve(1)",
    }),
    ...esm("lazy", 'log("lazy"); export const v = 2'),
    ...esm(
      "splits",
      'export const more = async () => (await import("./b.js")).b',
      {
        "b.js": "export const b = 3",
      },
    ),
    ...STORE,
  },
  "bring their stylesheets in order, and their data": {
    "main.js":
      `import "./a.css"; import "kit"; import "./b.css"; import * as meta from "kit/package.json";
      const { top, left, right } = getComputedStyle(document.querySelector("p")); log(top, left, right, meta.name, "end")`,
    "a.css": "p { top: 1px; left: 1px; right: 1px }",
    "b.css": "p { right: 3px }",
    ...esm("kit", 'import "./kit.css"', {
      "kit.css": "p { left: 2px; right: 2px }",
    }),
  },
};

describeInBrowser("packages under dev", (visit) => {
  for (const [name, files] of Object.entries(PROGRAMS)) {
    it(name, async () => {
      const logs = [];
      for (const dev of [false, true]) {
        await using page = await openSite(visit, files, { dev });
        page.s.assertClean();
        await page.tab.until("lines.at(-1)?.endsWith('end')");
        logs.push(await page.tab.evaluate("lines"));
      }
      assert.deepEqual(logs[1], logs[0]);
    });
  }

  it("are bundled once, whatever happens to the app's modules", async () => {
    const main = (names) =>
      `import { ${names} } from "store"; log(${names}); ${ACCEPT}`;
    const bundles = counting();
    await using page = await openSite(
      visit,
      { "main.js": main("n"), ...STORE },
      { libraries: bundles.libraries },
    );
    await page.logs("store", "0");
    await page.updates({
      "main.js": main("n, default as d").replace(
        "log(n, default as d)",
        "log(d)",
      ),
    }, "d");
    await page.s.edit({ "main.js": "= broken", "new.css": "" });
    await page.updates({ "main.js": `log("none"); ${ACCEPT}` }, "none");
    await page.updates({ "main.js": main("n") }, "0");
    assert.equal(bundles.count, 1);
  });

  it("take a new one into the page, which shares what the others have", async () => {
    const main = (more) =>
      `import { bump } from "store"; import "uses-old"; ${more}; ${ACCEPT}`;
    await using page = await openSite(visit, {
      "main.js": main("log(bump())"),
      ...STORE,
      ...esm("uses-old", 'import { state } from "old"; state.mark = "marked"'),
      ...esm(
        "new",
        `import d, { n } from "store"; import { state } from "old"; import "./new.css";
        export const read = () => [d, n, state.mark]`,
        { "new.css": "p { top: 5px }" },
      ),
    });
    await page.logs("store", "old", "1");
    const edited = main('import { read } from "new"; bump(); log(read())');
    await page.updates({ "main.js": edited }, "d,2,marked");
    await page.tab.until(
      "getComputedStyle(document.querySelector('p')).top === '5px'",
    );

    await page.tab.page.reload();
    await page.logs("store", "old", "d,1,marked");
  });

  it("share a package's insides with a further file of it, and reload when one changes", async () => {
    const main = (more) =>
      `import { bump } from "store"; bump(); ${more}; ${ACCEPT}`;
    await using page = await openSite(visit, { "main.js": main(""), ...STORE });
    await page.logs("store");
    await page.updates(
      { "main.js": main('import { extra } from "store/extra.js"; log(extra)') },
      "2",
    );
    await page.reloads({
      "../node_modules/store/state.js":
        'log("new"); export let n = 5; export const bump = () => ++n',
    });
    await page.logs("new", "6");
  });

  it("reload rather than run a module twice", async () => {
    const main = (more) =>
      `const { bump } = await import("store"); bump(); ${more}; ${ACCEPT}`;
    await using page = await openSite(visit, { "main.js": main(""), ...STORE });
    await page.logs("store");
    await page.reloads({
      "main.js": main('log((await import("store/extra.js")).extra)'),
    });
    await page.logs("store", "1");
  });

  it("run in order once one that was lazy is imported statically", async () => {
    await using page = await openSite(visit, {
      "main.js": `import("poly"); ${ACCEPT}`,
      "b.js": 'log("b")',
      ...esm("poly", 'log("poly")'),
    });
    await page.logs("poly");
    await page.reloads({
      "main.js": `import "poly"; import "./b.js"; ${ACCEPT}`,
    });
    await page.logs("poly", "b");
  });

  it("are hot where a workspace only links them in", async () => {
    await using page = await openSite(visit, {
      "main.js": `import { label } from "ui"; log(label); ${ACCEPT}`,
      "../node_modules/ui": { linkTo: "../packages/ui" },
      ...npmPackage("ui", { main: "index.ts" }, {
        "index.ts": 'import "store"; export const label: string = "one"',
      }, "packages/ui"),
      ...STORE,
    });
    await page.logs("store", "one");
    await page.updates({
      "../packages/ui/index.ts": 'import "store"; export const label = "two"',
    }, "two");
  });

  it("come from the cache after a restart, until one changes", async () => {
    using cache = folder();
    const bundles = counting();
    const options = {
      dev: true,
      cache: cache.dir,
      libraries: bundles.libraries,
    };
    await using s = await site({
      "main.js": 'import { v } from "kit"; globalThis.seen = v',
      ...esm("kit", 'import "./kit.css"; export { v } from "./v.js"', {
        "v.js": "export const v = 1",
        "kit.css": "p { top: 2px }",
      }),
      ...esm("added", ""),
    }, options);
    await s.edit({ "second.js": 'import "added"' });
    await s.darkroom.close();

    async function restart() {
      bundles.count = 0;
      await using darkroom = new Darkroom(s.dir, options);
      await quietly(() => darkroom.processOrThrow());
      await using tab = await visit(
        withPage(darkroom, () => `<p>${darkroom.tags("main.js")}`),
      );
      const seen = [
        await tab.until("globalThis.seen"),
        await tab.style("p", "top"),
      ];
      await darkroom.close();
      return [...seen, bundles.count];
    }
    assert.deepEqual(await restart(), [1, "2px", 0]);
    s.write({ "../node_modules/kit/v.js": "export const v = 2" });
    // The layer of "added" rests on the one that has changed.
    assert.deepEqual(await restart(), [2, "2px", 2]);
  });
});

describe("a fault to do with a package, under dev", () => {
  it("is placed, and harms only the entries that import it", async () => {
    await using s = await site({
      "a.js": 'import "broken"',
      "b.js": 'import "store"',
      ...esm("broken", "\nlet = = 1"),
      ...STORE,
    }, { dev: true });
    assert.deepEqual([s.error().path, s.error().line], [
      "/node_modules/broken/index.js",
      2,
    ]);
    assert.deepEqual([s.asset("a.js").errors.length, s.asset("b.js").errors], [
      1,
      [],
    ]);
    await s.edit({ "../node_modules/broken/index.js": "" });
    s.assertClean();
  });

  it("is none when one is uninstalled, or an upgrade moves its files", async () => {
    await using s = await site({
      "main.js": 'import "store"; import "old"',
      ...STORE,
    }, { dev: true });
    await s.edit({ "main.js": 'import "old"' });
    await s.edit({ "../node_modules/store": null });
    s.assertClean();
    await s.edit({
      "../node_modules/old/index.js": null,
      ...npmPackage("old", { main: "new.js" }, { "new.js": "" }),
    });
    s.assertClean();
  });

  it("names an export that the package lacks", async () => {
    await using s = await site({
      "main.js": '\nimport { bumps } from "store"',
      ...STORE,
    }, { dev: true });
    assert.match(
      s.error().message,
      /main.js:2:10.*does not export "bumps"[^]*Did you mean "bump"/,
    );
  });
});
