// While an entry is broken, the server has its last good build, and a page may
// have later code than that.
import assert from "node:assert/strict";
import { it } from "node:test";
import { describeInBrowser } from "../../support/browser.ts";
import { ACCEPT, openSite } from "./support.ts";

const BROKEN = "export const n = = 2";
const view = (name) =>
  `import { n } from "./leaf.js"; log("${name}", n); ${ACCEPT}`;
const value = (n) => `export const n = ${n}`;
const TOP = "getComputedStyle(document.querySelector('p')).top";

/** Saves `second` the moment that pages hear of `first`, so before it is built. */
async function saveTwice({ s }, first, second) {
  const events = (await s.get("/~darkroom/events")).body.getReader();
  const decoder = new TextDecoder();
  async function nextMessage() {
    let text = "";
    while (!text.startsWith("data:")) {
      text = decoder.decode((await events.read()).value);
    }
  }

  await nextMessage();
  s.write(first);
  await nextMessage();
  s.write(second);
  await events.cancel();
}

/** Gives a page the time to take whatever it has been sent. */
async function afterOverlay(page) {
  await page.overlay();
  await page.tab.evaluate("new Promise((done) => setTimeout(done, 200))");
}

describeInBrowser("a save that breaks an entry", (visit) => {
  for (const mended of [1, 2, 3]) {
    it(`undoes no edit just before it, and every page gets the mending (to version ${mended})`, async () => {
      await using page = await openSite(visit, {
        "main.js": view("view"),
        "leaf.js": value(1),
      });
      await page.logs("view 1");
      await saveTwice(page, { "leaf.js": value(2) }, { "leaf.js": BROKEN });
      await afterOverlay(page);
      await page.logs("view 2");

      await using late = await visit(page.tab.origin);
      await late.until("lines.at(-1) === 'view 1'");
      const expected = mended === 2 ? [] : [`view ${mended}`];
      await page.updates({ "leaf.js": value(mended) }, ...expected);
      await late.until(`lines.at(-1) === 'view ${mended}'`);
    });
  }

  for (const load of ["a.css", "main.js"]) {
    it(`undoes no edit of a stylesheet just before it (loaded by ${load})`, async () => {
      await using page = await openSite(visit, {
        "main.js": 'import "./a.css"',
        "a.css": "p { top: 1px }",
      }, { load: [load], entries: [load] });
      await saveTwice(page, { "a.css": "p { top: 2px }" }, {
        "a.css": '@import "./missing.css";',
      });
      await afterOverlay(page);
      assert.equal(await page.tab.evaluate(TOP), "2px");

      await page.shows({ "a.css": "p { top: 1px }" }, `${TOP} === "1px"`);
    });
  }

  it("undoes no edit that came through another entry, which a later page gets too", async () => {
    await using page = await openSite(visit, {
      "a.js": view("a"),
      "b.js": view("b"),
      "leaf.js": value(1),
    }, { load: ["a.js"], entries: ["a.js", "b.js"] });
    await page.logs("a 1");
    await page.s.edit({ "a.js": BROKEN });
    await page.updates({
      "leaf.js": 'export { n } from "./new.js"',
      "new.js": value(2),
    }, "a 2");
    await page.s.edit({ "b.js": BROKEN });
    await afterOverlay(page);
    await page.logs();

    await using late = await visit(page.tab.origin);
    await late.until("lines.at(-1) === 'a 1'");
    page.s.write({ "a.js": view("a") });
    await late.until("lines.at(-1) === 'a 2'");
  });
});
