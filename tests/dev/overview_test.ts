import assert from "node:assert/strict";
import { it } from "node:test";
import { describeInBrowser } from "../support/browser.ts";
import { site } from "../support/site.ts";

const ODD = '<i onclick="x">\'.js';

describeInBrowser("the overview", (visit) => {
  it("shows sizes, contents, importers and duplicates", async () => {
    await using s = await site({
      "a.js": `import "./big.js"; import ${JSON.stringify(`./${ODD}`)}`,
      "b.js": 'import "./big.js"',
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
});
