import assert from "node:assert/strict";
import { it } from "node:test";
import { Hono } from "hono";
import { secureHeaders } from "hono/secure-headers";
import { describeInBrowser } from "../support/browser.ts";
import { installCopy } from "../support/copy.ts";
import { RUNTIMES, start } from "../support/programs.ts";
import { folder, site } from "../support/site.ts";

const ODD = '<i onclick="x">\'.js';

/** The raw, minified and brotli size of each entry, by its path. */
async function sizesOn({ page }) {
  const rows = await page.$$eval(
    "tr:has(.bar)",
    (all) =>
      all.map((row) => [...row.cells].map((cell) => cell.textContent.trim())),
  );
  return Object.fromEntries(rows.map(([path, , ...sizes]) => [path, sizes]));
}

describeInBrowser("the overview", (visit) => {
  it("shows sizes, contents, importers and duplicates", async () => {
    await using s = await site({
      "a.js": `import "./big.js"; import ${JSON.stringify(`./${ODD}`)}`,
      "b.js": `import "./big.js"; /* ${"b".repeat(60)} */`,
      "big.js": `/* ${"x".repeat(2000)} */ log("${"y".repeat(1000)}")`,
      [ODD]: `log("${"z".repeat(1000)}")`,
    }, { dev: true, entries: ["a.js", "b.js"] });
    await using tab = await visit(s.darkroom.handler, "/~darkroom/");
    const rows = await tab.page.$$eval(
      "tr",
      (all) =>
        all.map((row) => [...row.cells].map((cell) => cell.textContent.trim())),
    );
    const [, , raw, minified, brotli] = rows.find(([name]) => name === "/b.js");
    assert.deepEqual([raw, minified], ["3.1 kB", "1.0 kB"]);
    assert.match(brotli, /^\d\d B$/);
    assert.ok(rows.some((row) => row.join() === "/big.js,/a.js/b.js,3.0 kB"));
    assert.ok(rows.some((row) => row.join() === `/${ODD},,/a.js,1.0 kB`));
    const areas = await tab.page.$$eval(
      "#bundle-0 .map div",
      (all) => all.map((tile) => tile.offsetWidth * tile.offsetHeight),
    );
    assert.equal(Math.round(areas[0] / areas[1]), 3);
    assert.deepEqual([await tab.page.$("[onclick]"), tab.problems], [null, []]);
  });

  it("looks the same behind the app's Content Security Policy", async () => {
    await using s = await site({
      "a.js": 'import "./lib/b.js"; log("a")',
      "lib/b.js": `log("${"b".repeat(50)}")`,
      "c.css": "p { top: 0 }",
    }, { dev: true, entries: ["a.js", "c.css"], prefix: "/static" });
    const app = new Hono()
      .use(secureHeaders({ contentSecurityPolicy: { defaultSrc: ["'self'"] } }))
      .use((c) => s.darkroom.handler(c.req.raw));

    const pictures = [];
    for (const handler of [s.darkroom.handler, app.fetch]) {
      await using tab = await visit(handler, "/static/~darkroom/");
      assert.equal(await tab.style(".map div", "position"), "absolute");
      assert.deepEqual(tab.problems, []);
      pictures.push(await tab.page.screenshot({ caret: "initial" }));
    }
    assert.ok(pictures[0].equals(pictures[1]));
  });

  it("has true sizes, marked as unminified, with no minifier installed", async () => {
    const script = `/* ${"x".repeat(500)} */ globalThis.a = 1;\n`;
    using root = folder({
      "assets/index.html":
        '<link rel=stylesheet href=b.css><script src=a.js></script><script type=module>import "./m.js"</script>',
      "assets/plain.html": "<script src=a.js></script>",
      "assets/a.js": script,
      "assets/m.js": "export const m = 1;",
      "assets/b.css": "p  {  top: 0  }\n",
      "main.ts": `
        import { Darkroom } from "@darkroom/darkroom";
        const { handler } = new Darkroom("assets", { dev: true });
        console.log(Bun.serve({ hostname: "127.0.0.1", port: 0, fetch: handler }).url.origin);`,
    });
    installCopy(root);
    await using program = start([...RUNTIMES.bun, "main.ts"], {
      cwd: root.dir,
    });
    const [, origin] = await program.printed(/(http:\S+)\n/);
    await using tab = await visit(origin, "/~darkroom/");

    const sizes = await sizesOn(tab);
    assert.deepEqual(sizes["/a.js"].slice(0, 2), [
      `${script.length} B`,
      "unminified",
    ]);
    assert.deepEqual(sizes["/b.css"].slice(0, 2), ["16 B", "8 B"]);
    assert.equal(sizes["/plain.html"][1], "unminified");
    const total = Object.values(sizes)
      .reduce((sum, [, , brotli]) => sum + parseInt(brotli), 0);
    const summary = (await tab.page.locator("p").allTextContents()).join("\n");
    assert.match(summary, new RegExp(`assets, ${total} B over the wire`));
    assert.match(summary, /counts \d assets unminified[^]*bun add rolldown/);
    assert.deepEqual([await tab.page.$("pre"), tab.problems], [null, []]);
  });

  it("takes raw sizes from production, and says what the total lacks", async () => {
    const files = { "a.js": "log(1)", "broken.css": '@import "gone.css";' };
    await using production = await site(files);
    await using s = await site(files, { dev: true });
    await using tab = await visit(s.darkroom.handler, "/~darkroom/");

    const sizes = await sizesOn(tab);
    assert.equal(sizes["/a.js"][0], `${production.text("a.js").length} B`);
    assert.deepEqual(sizes["/broken.css"], ["–", "–", "–"]);
    assert.match(
      await tab.page.textContent("body"),
      /leaves out 1 asset with errors/,
    );
    assert.match(await tab.page.textContent(".card pre"), /gone.css/);
  });
});
