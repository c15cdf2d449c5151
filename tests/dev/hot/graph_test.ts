import assert from "node:assert/strict";
import { it } from "node:test";
import { setTimeout } from "node:timers/promises";
import { describeInBrowser, withPage } from "../../support/browser.ts";
import { range } from "../../support/random.ts";
import { fileServer, mounted } from "../../support/server.ts";
import { folder, site } from "../../support/site.ts";
import { ACCEPT, openSite } from "./support.ts";

const value = (n) => `export const n = ${n};`;
const VIEW = `import { n } from "./leaf.js"; log("view", n); ${ACCEPT}`;
const FILES = { "main.js": VIEW, "leaf.js": value(1) };

describeInBrowser("a hot update", (visit) => {
  it("holds while a file is made, imported, renamed and dropped", async () => {
    await using page = await openSite(visit, FILES);
    await page.logs("view 1");
    // Until something imports it, the file is an entry that no page has.
    await page.s.edit({ "new.js": "export const n = 7" });
    await page.s.edit({
      "new.js": 'export { n } from "./deep/er.js"',
      "deep/er.js": value(8),
    });
    await page.updates({ "leaf.js": 'export * from "./new.js"' }, "view 8");
    await page.updates({ "deep/er.js": value(9) }, "view 9");
    await page.updates({
      "new.js": null,
      "renamed.js": value(10),
      "leaf.js": 'export * from "./renamed.js"',
    }, "view 10");
    await page.updates({ "leaf.js": value(11) }, "view 11");
  });

  it("brings a module that only another page or a lazy chunk had", async () => {
    await using page = await openSite(visit, {
      ...FILES,
      "admin.js": 'import a from "./a.js"; import("./lazy.js")',
      "a.js": 'import b from "./b.js"; export default b + 1',
      "b.js": "export default 20",
      "lazy.js": "export default 100",
    });
    await page.logs("view 1");
    await page.updates({
      "leaf.js":
        'import a from "./a.js"; import l from "./lazy.js"; export const n = a + l',
    }, "view 121");
  });

  it("takes files that are saved together in one step", async () => {
    await using page = await openSite(visit, {
      "main.js":
        `import a from "./a.js"; import b from "./b.js"; log(a, b); ${ACCEPT}`,
      "a.js": "export default 1",
      "b.js": "export default 1",
    });
    await page.logs("1 1");
    await page.updates({
      "a.js": "export default 2",
      "b.js": "export default 2",
    }, "2 2");
  });

  it("enters a cycle where a fresh load does", async () => {
    const base = (n) =>
      `import { Child } from "./child.js"; export class Base { n = ${n}; child = () => Child }`;
    await using page = await openSite(visit, {
      "main.js":
        `import { Child } from "./child.js"; log(new Child().n); ${ACCEPT}`,
      "child.js":
        'import { Base } from "./base.js"; export class Child extends Base {}',
      "base.js": base(1),
    });
    await page.logs("1");
    await page.updates({ "base.js": base(2) }, "2");
  });

  it("waits for a top-level await, also one that is new", async () => {
    const slow = (n) =>
      `await new Promise((resolve) => setTimeout(resolve, 100)); ${value(n)}`;
    await using page = await openSite(visit, FILES);
    await page.logs("view 1");
    await page.updates({ "leaf.js": slow(2) }, "view 2");
    await page.s.edit({ "leaf.js": slow(3) });
    await page.updates({ "leaf.js": value(4) }, "view 3", "view 4");
  });

  it("reaches lazy chunks, whether they are loaded, or not yet, or new", async () => {
    const main = (more) =>
      `globalThis.load = { a: () => import("./a.js"), b: () => import("./b.js"), ${more} }; ${ACCEPT}`;
    const lazy = (text) =>
      `import { n } from "./leaf.js"; log("${text}", n); ${ACCEPT}`;
    await using page = await openSite(visit, {
      "main.js": main(""),
      "a.js": lazy("a"),
      "b.js": lazy("b"),
      "leaf.js": value(1),
    });
    const load = (name) => page.tab.evaluate(`load.${name}().then(() => {})`);
    await load("a");
    await page.logs("a 1");
    await page.updates({ "leaf.js": value(2), "b.js": lazy("B") }, "a 2");
    await load("b");
    await page.logs("B 2");

    await page.shows(
      { "main.js": main('c: () => import("./c.js")'), "c.js": lazy("c") },
      "'c' in load",
    );
    await load("c");
    await page.logs("c 2");
  });

  for (const [javascript, runs] of [["auto", 1], ["iife", 2]]) {
    it(`runs a module of two entries as often as a load does: ${javascript}`, async () => {
      const entry = (name) => VIEW.replace("view", name);
      const leaf = (n) => `${value(n)} log("leaf")`;
      const expected = (n) =>
        runs === 1
          ? ["leaf", `a ${n}`, `b ${n}`]
          : ["leaf", `a ${n}`, "leaf", `b ${n}`];
      await using page = await openSite(
        visit,
        { "a.js": entry("a"), "b.js": entry("b"), "leaf.js": leaf(1) },
        { load: ["a.js", "b.js"], javascript },
      );
      await page.logs(...expected(1));
      await page.updates({ "leaf.js": leaf(2) }, ...expected(2));
    });
  }

  it("leaves a page alone that lacks the module, and reloads for a worker's", async () => {
    await using page = await openSite(visit, {
      ...FILES,
      "main.js":
        `${VIEW}; new Worker(new URL("./w.js", import.meta.url), { type: "module" })
        .onmessage = ({ data }) => log("worker", data)`,
      "w.js": 'import n from "./work.js"; postMessage(n)',
      "work.js": "export default 1",
      "other.js": 'import n from "./own.js"',
      "own.js": "export default 1",
    }, { isAsset: true });
    await page.logs("view 1", "worker 1");
    await page.s.edit({ "own.js": "export default 2" });
    await page.updates({ "leaf.js": value(2) }, "view 2", "worker 1");
    page.s.write({ "work.js": "export default 2" });
    await page.tab.until("globalThis.lines?.includes('worker 2')");
  });

  it("reloads for a worker that only a template starts", async () => {
    await using page = await openSite(visit, {
      ...FILES,
      "w.js": 'import n from "./work.js"; postMessage(n)',
      "work.js": "export default 1",
    }, {
      body: `<script nonce="n">new Worker("/w.js", { type: "module" })
        .onmessage = ({ data }) => globalThis.worked = data</script>`,
    });
    await page.tab.until("globalThis.worked === 1");
    await page.reloads({ "work.js": "export default 2" });
    await page.tab.until("globalThis.worked === 2");
  });

  it("runs no URL that only another page's module imports", async () => {
    const admin = (n) =>
      `import "data:text/javascript,log('admin ${n}')"; ${ACCEPT}`;
    await using page = await openSite(visit, {
      ...FILES,
      "admin.js": admin(1),
    });
    await page.logs("view 1");
    await page.s.edit({ "admin.js": admin(2) });
    await page.updates({ "leaf.js": value(2) }, "view 2");
  });

  it("keeps the imports of a lazy module that waits to run again", async () => {
    const view = (n) => `import "./store.js"; log("view ${n}"); export {}`;
    await using page = await openSite(visit, {
      "main.js":
        `globalThis.show = () => import("./view.js"); log("main"); ${ACCEPT}`,
      "view.js": view(1),
      "store.js": 'log("store"); export {}',
    });
    await page.tab.evaluate("show().then(() => {})");
    await page.logs("main", "store", "view 1");
    await page.updates({ "view.js": view(2) }, "main");
    await page.tab.evaluate("show().then(() => {})");
    await page.logs("view 2");
  });

  it("leaves a computed import() to start from the script's own URL", async () => {
    const main = (n) =>
      `const name = ["./plugin", "js"].join("."); import(name).then((m) => log(m.n, ${n})); ${ACCEPT}`;
    await using page = await openSite(visit, {
      "js/main.js": main(1),
      "js/plugin.js": value(7),
    }, { load: ["js/main.js"], javascript: "bundle" });
    await page.logs("7 1");
    await page.updates({ "js/main.js": main(2) }, "7 2");
  });

  for (const policy of ["script-src 'self'", undefined]) {
    it(`goes on for many edits, with the policy ${policy}`, async () => {
      await using s = await site({
        "index.html": '<script type="module" src="main.js"></script>',
        "main.js": ACCEPT,
      }, { dev: true, headers: { "content-security-policy": policy ?? null } });
      await using tab = await visit(s.darkroom.handler);
      await tab.evaluate("globalThis.seen = []");
      for (const n of range(55)) {
        s.write({ "main.js": `seen.push(${n}); ${ACCEPT}` });
        await tab.until(`seen.length > ${n}`);
        if (n === 40) assert.deepEqual(tab.problems, []);
      }
      assert.deepEqual(await tab.evaluate("seen"), range(55));
      assert.equal(tab.problems.length, policy ? 1 : 0);
      await s.darkroom.close();
    });
  }

  it("reaches every tab, and one that opened between two", async () => {
    await using page = await openSite(visit, FILES);
    await page.logs("view 1");
    await page.updates({ "leaf.js": value(2) }, "view 2");
    const others = [];
    for (const _ of range(7)) {
      others.push(await page.tab.context.newPage());
      await others.at(-1).goto(page.tab.origin);
    }
    await page.updates({ "leaf.js": value(3) }, "view 3");
    for (const other of others) {
      await other.waitForFunction(() => lines.length === 2, null, {
        polling: 20,
      });
      assert.deepEqual(await other.evaluate("lines"), ["view 2", "view 3"]);
    }
  });

  it("reaches an entry that was still on its way", async () => {
    await using s = await site(FILES, { dev: true });
    const old = s.url("main.js");
    const render = () =>
      `<script>lines = []; log = (...all) => lines.push(all.join(" "))</script>${
        s.darkroom.tags("main.js", { attributes: { async: true } })
      }`;
    await using tab = await visit(async (request) => {
      if (request.url.endsWith(old)) {
        await s.edit({ "leaf.js": value(2) });
        await setTimeout(300);
      }
      return withPage(s.darkroom, render)(request);
    });
    await tab.until("lines.length === 2");
    assert.deepEqual(await tab.evaluate("lines"), ["view 1", "view 2"]);
    await s.darkroom.close();
  });

  it("waits out a syntax error and a missing export, and an undone edit runs again", async () => {
    await using page = await openSite(visit, FILES);
    await page.logs("view 1");
    page.s.write({ "leaf.js": "export const n = = 2" });
    assert.match(await page.overlay(), /\/leaf.js:1:18/);
    await page.updates({ "leaf.js": value(2) }, "view 2");
    await page.noOverlay();

    page.s.write({ "leaf.js": "export const m = 3" });
    assert.match(await page.overlay(), /"\/leaf.js" does not export "n"/);
    await page.updates({ "leaf.js": value(1) }, "view 1");
    await page.updates({ "leaf.js": value(2) }, "view 2");
    await page.updates({ "leaf.js": value(1) }, "view 1");
    await page.noOverlay();
  });

  it("ends a burst of saves with the last", async () => {
    await using page = await openSite(visit, FILES);
    for (const n of range(150)) {
      page.s.write({ "leaf.js": value(n + 2) });
      await setTimeout(n % 10 === 0 ? 30 : 2);
    }
    await page.shows({}, "lines.at(-1) === 'view 151'");
    await page.built();
    await page.updates({}, ...await page.tab.evaluate("lines"));
    assert.deepEqual(page.tab.problems, []);
  });

  it("sends a patch as small as the edit", async () => {
    const many = range(300).map((
      n,
    ) => [`m${n}.js`, `export default "${"x".repeat(200)}"`]);
    await using page = await openSite(visit, {
      ...FILES,
      ...Object.fromEntries(many),
      "main.js": VIEW + many.map(([name]) => `import "./${name}";`).join(""),
    });
    await page.logs("view 1");
    page.takeRequests();
    await page.updates({ "leaf.js": value(2) }, "view 2");
    await page.built();
    const [patch, ...others] = page.takeRequests();
    const text = await (await fetch(page.tab.origin + patch)).text();
    assert.deepEqual([text.length < 500, others], [true, []]);
  });

  it("works below a base and a prefix, with a module from a URL", async () => {
    await using s = await site({
      "index.html":
        '<script>lines = []; log = (...all) => lines.push(all.join(" "))</script><script type="module" src="main.js"></script>',
      ...FILES,
    }, { dev: true, base: "/app", prefix: "/s" });
    await using tab = await visit(
      mounted("/app", s.darkroom.handler),
      "/app/s/",
    );
    await tab.until("lines.length === 1");
    s.write({
      "leaf.js": 'export * from "data:text/javascript,export const n = 2"',
    });
    await tab.until("lines.at(-1) === 'view 2'");
    s.write({
      "leaf.js":
        'import { m } from "data:text/javascript,export const m = 3"; export const n = m',
    });
    await tab.until("lines.at(-1) === 'view 3'");
    await s.darkroom.close();
  });

  it("leaves a dump that was made under dev working on its own", async () => {
    await using s = await site({
      "index.html": '<script type="module" src="main.js"></script>',
      "main.js": 'import("./leaf.js").then(({ n }) => globalThis.seen = n)',
      "leaf.js": value(1),
    }, { dev: true });
    using out = folder();
    await s.darkroom.dump(out.dir);
    await using tab = await visit(fileServer(out.dir));
    assert.deepEqual([await tab.until("globalThis.seen"), tab.problems], [
      1,
      [],
    ]);
  });
});
