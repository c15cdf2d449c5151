import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { describeInBrowser } from "../../support/browser.ts";
import { logOf, npmPackage, site } from "../../support/site.ts";
import { ACCEPT, openSite } from "./support.ts";

const value = (n, more = "") => `export const n = ${n}; log("run", n); ${more}`;

describeInBrowser("import.meta.hot", (visit) => {
  for (const javascript of ["auto", "bundle", "iife"]) {
    for (const isAsset of [false, true]) {
      const where = isAsset ? "an HTML asset" : "a template";
      it(`climbs to the module that accepts, or reloads: ${javascript}, ${where}`, async () => {
        await using page = await openSite(visit, {
          "main.js": 'import "./view.js"; import "./other.js"; log("main")',
          "view.js": `import { n } from "./mid.js"; log("view", n); ${ACCEPT}`,
          "mid.js": 'export { n } from "./leaf.js"; log("mid")',
          "leaf.js": value(1),
          "other.js": 'log("other")',
        }, { javascript, isAsset });
        await page.logs("run 1", "mid", "view 1", "other", "main");

        await page.updates({ "leaf.js": value(2) }, "run 2", "mid", "view 2");
        await page.updates({ "leaf.js": value(3) }, "run 3", "mid", "view 3");
        await page.reloads({ "other.js": 'log("changed")' });
        await page.logs("run 3", "mid", "view 3", "changed", "main");
        assert.deepEqual(
          page.tab.problems.filter((p) => !/events$/.test(p)),
          [],
        );
      });
    }
  }

  it("hands the old version's callback the new exports, which importers see too", async () => {
    const own = (n) =>
      value(n, `import.meta.hot.accept((next) => log(n, "got", next.n))`);
    await using page = await openSite(visit, {
      "main.js":
        'import { n } from "./all.js"; import * as all from "./all.js"; globalThis.read = () => [n, all.n]',
      "all.js": 'export * from "./a.js"',
      "a.js": own(1),
    });
    await page.logs("run 1");
    await page.updates({ "a.js": own(2) }, "run 2", "1 got 2");
    await page.updates({ "a.js": own(3) }, "run 3", "2 got 3");
    assert.deepEqual(await page.tab.evaluate("read()"), [3, 3]);
  });

  it("accepts one import or several, however they are spelled", async () => {
    await using page = await openSite(visit, {
      "main.js":
        `import "./a"; import "./b.js"; import "./c.ts"; import d from "./d.json";
        import.meta.hot.accept("./a.js", (a) => log("a", a.n));
        import.meta.hot.accept(["./b.js", "./c.ts"], (all) => log(all.map((m) => m?.n ?? "-")));
        import.meta.hot.accept("./d.json", (next) => log("d", next.default.k, d.k));`,
      "a.js": value(1),
      "b.js": value(2),
      "c.ts": value(3),
      "d.json": '{ "k": 1 }',
    });
    await page.logs("run 1", "run 2", "run 3");
    await page.updates({ "a.js": value(4) }, "run 4", "a 4");
    await page.updates({ "c.ts": value(5) }, "run 5", "-,5");
    await page.updates({ "d.json": '{ "k": 2 }' }, "d 2 2");
  });

  it("disposes before the next version runs, and keeps data", async () => {
    const counter = (name) => `
      const { data } = import.meta.hot;
      log("${name}", data.count ??= 0);
      import.meta.hot.dispose(async (given) => {
        await new Promise((resolve) => setTimeout(resolve, 20));
        log("end of ${name}", given === data, ++given.count);
      });`;
    await using page = await openSite(visit, {
      "main.js":
        `import "./a.js"; import.meta.hot.dispose(() => log("end of main")); ${ACCEPT}`,
      "a.js": counter("one"),
    });
    await page.logs("one 0");
    await page.updates(
      { "a.js": counter("two") },
      ...["end of one true 1", "end of main", "two 1"],
    );
  });

  it("prunes what is no longer imported, which starts afresh if it returns", async () => {
    const pruned = (name) => `
      log("${name}", import.meta.hot.data.was ?? "new");
      import.meta.hot.data.was = "old";
      import.meta.hot.dispose(() => log("dispose ${name}"));
      import.meta.hot.prune((data) => log("prune ${name}", data.was));`;
    const main = (imports) => `${imports}; import "./kept.js"; ${ACCEPT}`;
    await using page = await openSite(visit, {
      "main.js": main('import "./a.js"'),
      "a.js": `import "./b.js"; import "./kept.js"; ${pruned("a")}`,
      "b.js": pruned("b"),
      "kept.js": pruned("kept"),
    });
    await page.logs("b new", "kept new", "a new");
    await page.updates(
      { "main.js": main("") },
      ...["dispose a", "prune a old", "dispose b", "prune b old"],
    );
    await page.updates(
      { "main.js": main('import "./a.js"') },
      "b new",
      "a new",
    );
  });

  it("passes an update on when it is invalidated, up to a reload", async () => {
    const picky = (n) =>
      value(
        n,
        "import.meta.hot.accept((m) => m.n > 5 && import.meta.hot.invalidate())",
      );
    await using page = await openSite(visit, {
      "main.js": 'import "./view.js"',
      "view.js": `import { n } from "./a.js"; log("view", n);
        globalThis.giveUp = () => import.meta.hot.invalidate("asked to"); ${ACCEPT}`,
      "a.js": picky(1),
    });
    await page.logs("run 1", "view 1");
    await page.updates({ "a.js": picky(2) }, "run 2");
    await page.updates({ "a.js": picky(6) }, "run 6", "view 6");
    await page.tab.evaluate("setTimeout(giveUp)");
    await page.reloads({});
  });

  it("ends where modules in a cycle invalidate each other", async () => {
    const member = (name, other) =>
      `import "./${other}.js"; log("${name}"); import.meta.hot.accept(() => import.meta.hot.invalidate());`;
    await using page = await openSite(visit, {
      "main.js": `import "./a.js"; log("main"); ${ACCEPT}`,
      "a.js": member("a", "b"),
      "b.js": member("b", "a"),
    });
    await page.logs("b", "a", "main");
    await page.shows({ "b.js": member("B", "a") }, "lines.at(-1) === 'main'");
  });

  it("takes no first run for an update, and accepts only for all exports", async () => {
    const own = (n, names) =>
      `export const a = ${n}, b = 0; import.meta.hot.acceptExports(${names}); log("a", a);
      if (a === 1) import.meta.hot.invalidate();`;
    await using page = await openSite(visit, {
      "main.js": `import "./a.js"; log("main"); ${ACCEPT}`,
      "a.js": own(1, '["a", "b"]'),
    });
    await page.logs("a 1", "main");
    await page.updates({ "a.js": own(2, '"a"') }, "a 2");
    await page.updates({ "a.js": own(3, '"a"') }, "a 3", "main");
  });

  it("tells listeners of updates, until their module is replaced", async () => {
    const listening = (name) =>
      `${ACCEPT}
      const dropped = () => log("dropped");
      import.meta.hot.on("vite:beforeUpdate", dropped);
      import.meta.hot.off("vite:beforeUpdate", dropped);
      import.meta.hot.on("vite:beforeUpdate", (e) => log("${name} before", e.updates[0].path));
      import.meta.hot.on("vite:afterUpdate", () => log("${name} after"));`;
    await using page = await openSite(visit, { "main.js": listening("old") });
    await page.updates(
      { "main.js": listening("new") },
      ...["old before /main.js", "new after"],
    );
  });
});

describe("import.meta.hot in production", () => {
  const source = `
    log(typeof import.meta.hot);
    if (import.meta.hot) import.meta.hot.accept(() => log("marker"));
    import.meta.hot?.dispose(() => log("marker"));
    import.meta.hot && log("marker");`;
  for (const javascript of ["auto", "bundle", "iife", "importmap"]) {
    it(`is undefined, and its code is minified away: ${javascript}`, async () => {
      await using s = await site({ "main.ts": source }, {
        javascript,
        minify: true,
      });
      assert.deepEqual(logOf(s, "main.js"), ["undefined"]);
      assert.doesNotMatch(s.text("main.js"), /marker|hot|accept/);
    });
  }

  it("is so in a package too", async () => {
    await using s = await site({
      "main.js": 'import "p"',
      ...npmPackage("p", { type: "module" }, { "index.js": source }),
    }, { minify: true });
    assert.deepEqual(logOf(s, "main.js"), ["undefined"]);
    assert.doesNotMatch(s.text("main.js"), /marker|hot/);
  });
});
