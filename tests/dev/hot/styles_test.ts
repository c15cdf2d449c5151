import assert from "node:assert/strict";
import { it } from "node:test";
import { describeInBrowser } from "../../support/browser.ts";
import { range } from "../../support/random.ts";
import { ACCEPT, openSite } from "./support.ts";

const has = (property, value) =>
  `getComputedStyle(document.querySelector("p")).${property} === "${value}"`;
const imports = (...names) =>
  names.map((name) => `import "./${name}.css";`).join("");

describeInBrowser("a stylesheet that a script imports", (visit) => {
  for (const isAsset of [false, true]) {
    it(`comes, moves and goes with its import, and no script runs again (HTML asset: ${isAsset})`, async () => {
      const main = (...names) =>
        `${imports(...names)} import n from "./n.js"; log("main")`;
      await using page = await openSite(visit, {
        "main.js": main(),
        "n.js": "export default 1",
        "a.css": "p { top: 1px }",
        "b.css": "p { top: 2px }",
      }, { isAsset });
      await page.logs("main");
      await page.shows({ "main.js": main("a") }, has("top", "1px"));
      await page.shows({ "main.js": main("a", "b") }, has("top", "2px"));
      await page.shows({ "main.js": main("b", "a") }, has("top", "1px"));
      await page.shows({ "a.css": "p { top: 3px }" }, has("top", "3px"));
      await page.shows(
        { "main.js": main() },
        `${has("top", "auto")} && document.styleSheets.length === 0`,
      );
      await page.logs();
    });
  }

  it("swaps in a lazy chunk, whether that is loaded or not, and goes with it", async () => {
    const main = (names) =>
      `globalThis.load = { ${
        names.map((n) => `${n}: () => import("./${n}.js")`)
      } }; ${ACCEPT}`;
    await using page = await openSite(visit, {
      "main.js": main(["x", "y"]),
      "x.js": imports("base", "x") + "export {}",
      "y.js": imports("base", "y") + "export {}",
      "base.css": "p { top: 0px; left: 0px }",
      "x.css": "p { top: 1px }",
      "y.css": "p { left: 1px }",
      "more.css": "p { top: 9px }",
    });
    await page.tab.evaluate("load.x().then(() => {})");
    await page.shows(
      { "x.css": "p { top: 2px }", "y.css": "p { left: 2px }" },
      has("top", "2px"),
    );
    await page.tab.evaluate("load.y().then(() => {})");
    await page.tab.until(`${has("left", "2px")} && ${has("top", "2px")}`);

    await page.shows(
      { "x.js": imports("base", "x", "more") + "export {}" },
      has("top", "9px"),
    );
    await page.shows(
      { "main.js": main(["y"]) },
      `${has("top", "0px")} && ${has("left", "2px")}`,
    );
    assert.deepEqual(page.tab.problems, []);
  });

  it("is sent with few of the others, in an order that holds", async () => {
    const names = range(400).map((n) => `s${n}`);
    await using page = await openSite(visit, {
      "main.js": imports(...names),
      ...Object.fromEntries(
        names.map((name, n) => [`${name}.css`, `p { order: ${n} }\n`]),
      ),
    });
    await page.tab.until(has("order", "399"));
    page.takeRequests();
    await page.shows(
      { "s300.css": "p { order: 1; top: 1px }" },
      has("top", "1px"),
    );
    const [url] = page.takeRequests();
    const sent = await (await fetch(page.tab.origin + url)).text();
    assert.match(sent, /top: 1px/);
    assert.ok(sent.split("order").length < 200);

    await page.shows(
      { "main.js": imports(...names.slice(0, 150)) },
      has("order", "149"),
    );
    await page.shows(
      { "main.js": imports(...names.toReversed()) },
      has("order", "0"),
    );
  });

  it("has the old version or the new apply at every moment, and never both", async () => {
    await using page = await openSite(visit, { "a.css": "p { order: 1 }" }, {
      load: ["a.css"],
    });
    await page.tab.evaluate(`{
      const p = document.querySelector("p"), states = globalThis.states = new Set();
      const look = () => states.add(getComputedStyle(p).order + " " + getComputedStyle(p).opacity);
      new MutationObserver(look).observe(document, { subtree: true, childList: true, attributes: true });
      document.addEventListener("load", look, true);
      setInterval(look);
    }`);
    await page.shows({ "a.css": "p { opacity: 0.5 }" }, 'states.has("0 0.5")');
    assert.deepEqual(await page.tab.evaluate("[...states]"), ["1 1", "0 0.5"]);
  });
});
