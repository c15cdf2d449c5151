import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { describeInBrowser, withPage } from "../support/browser.ts";
import { npmPackage } from "../support/site.ts";
import {
  contentOf,
  COUNTER,
  counter,
  FRAMEWORKS,
  islandSite,
  policyFor,
  takeEvents,
} from "./support.ts";

const nonce = "n";
const TEXTS =
  "[...document.querySelectorAll('button')].map((b) => b.textContent).join()";
const styleIs = (name, property, value) =>
  `getComputedStyle(document.querySelector("[name=${name}]")).${property} === "${value}"`;

describeInBrowser("islands under dev", (visit) => {
  async function open(s, render) {
    const tab = await visit(withPage(s.darkroom, render, policyFor(nonce)));
    await tab.evaluate("globalThis.isFirstLoad = true");
    return tab;
  }
  const twoCounters = (s) =>
    ["a", "b"].map((name) => s.darkroom.island(COUNTER, { name }, { nonce }))
      .join("");

  for (const framework of Object.keys(FRAMEWORKS)) {
    it(`take an edit in place, and on the server (${framework})`, async () => {
      await using s = await islandSite({}, { framework, dev: true });
      await using tab = await open(s, () => twoCounters(s));
      await takeEvents(tab, 2);
      await tab.page.click("[name=a]");

      s.write({ [COUNTER]: counter(framework, "Clicks") });
      await tab.until(`${TEXTS} === "Clicks 1,Clicks 0"`);
      assert.equal(await tab.evaluate("isFirstLoad"), true);

      await s.darkroom.process();
      assert.match(s.darkroom.island(COUNTER), /Clicks (?:<!-- -->)?0/);
      await tab.page.reload();
      assert.deepEqual(await takeEvents(tab, 2), ["mount a", "mount b"]);
      assert.deepEqual(tab.problems.filter((p) => !p.endsWith("/events")), []);
    });
  }

  it("come back after an edit that throws", async () => {
    await using s = await islandSite({}, { dev: true });
    await using tab = await open(s, () => twoCounters(s));
    await takeEvents(tab, 2);
    s.write({ [COUNTER]: counter("react", "{oops}") });
    await tab.until(`${TEXTS} === ""`);
    s.write({ [COUNTER]: counter("react", "Mended") });
    await tab.until(`${TEXTS} === "Mended 0,Mended 0"`);
    assert.equal(await tab.evaluate("isFirstLoad"), true);
  });

  it("take edits of their styles, each keeping its own", async () => {
    await using s = await islandSite({}, { dev: true });
    await using tab = await open(s, () => twoCounters(s));
    await takeEvents(tab, 2);
    await tab.page.click("[name=b]");

    s.write({
      "islands/Counter.module.css": ".button { color: rgb(4, 5, 6) }",
    });
    await tab.until(styleIs("b", "color", "rgb(4, 5, 6)"));
    s.write({
      "more.css": "button { opacity: 0.5 }",
      [COUNTER]: `import "../more.css";\n${counter()}`,
    });
    await tab.until(styleIs("b", "opacity", "0.5"));

    await tab.evaluate("document.querySelector('body > slot').remove()");
    await tab.until(styleIs("b", "opacity", "0.5"));
    await tab.until(styleIs("b", "color", "rgb(4, 5, 6)"));
    s.write({ [COUNTER]: counter() });
    await tab.until(styleIs("b", "opacity", "1"));
    assert.equal(await tab.evaluate(TEXTS), "Count 1");
    assert.equal(await tab.evaluate("isFirstLoad"), true);
    assert.deepEqual(tab.problems, []);
  });

  for (const framework of Object.keys(FRAMEWORKS)) {
    it(`show an edit that came before they were due (${framework})`, async () => {
      await using s = await islandSite({ "page.css": "" }, {
        framework,
        dev: true,
      });
      await using tab = await open(
        s,
        () =>
          s.darkroom.tags("page.css", { nonce }) + "<br>".repeat(200) +
          s.darkroom.island(COUNTER, {}, { nonce, when: "visible" }),
      );
      await s.edit({ [COUNTER]: counter(framework, "Clicks") });
      // A page takes changes in order, so with this one it has the first whole.
      s.write({ "page.css": "button { order: 1 }" });
      await tab.until(styleIs("counter", "order", "1"));
      assert.equal(await tab.evaluate(TEXTS), "Count 0");

      await tab.evaluate("document.querySelector('button').scrollIntoView()");
      await tab.until(`${TEXTS} === "Clicks 0"`);
      assert.equal(await tab.evaluate("isFirstLoad"), true);
      assert.deepEqual(tab.problems, []);
    });
  }

  it("show why one never built, and appear once it does", async () => {
    await using s = await islandSite({ [COUNTER]: "export default <" }, {
      dev: true,
    });
    await using tab = await open(s, () => twoCounters(s));
    assert.match(
      await tab.until(
        "document.querySelector('darkroom-overlay')?.shadowRoot.textContent",
      ),
      /Counter\.tsx:1/,
    );
    s.write({ [COUNTER]: counter() });
    await tab.until(`${TEXTS} === "Count 0,Count 0"`);
  });
});

describe("islands under dev, on the server", () => {
  const render = (s, path) => contentOf(s.darkroom.island(path));

  it("are new in the request that follows a save", async () => {
    await using s = await islandSite({
      "word.ts": 'export default "one";',
      "islands/A.tsx":
        'import word from "../word.ts"; export default () => <p>{word}</p>;',
    }, { dev: true });
    assert.equal(render(s, "islands/A.tsx"), "<p>one</p>");
    s.write({ "word.ts": 'export default "two";' });
    assert.equal(
      await s.darkroom.respond(new Request("http://x/page")),
      undefined,
    );
    assert.equal(render(s, "islands/A.tsx"), "<p>two</p>");

    await s.edit({ "islands/B.tsx": "export default () => <b />;" });
    assert.equal(render(s, "islands/B.tsx"), "<b></b>");
    await s.edit({ "islands/B.tsx": null });
    assert.throws(() => render(s, "islands/B.tsx"), /Cannot find the island/);
  });

  it("leave their packages running through an edit", async () => {
    const island = (word) =>
      `import { next } from "tally"; export default () => <p>{"${word}" + next()}</p>;`;
    await using s = await islandSite({
      ...npmPackage("tally", {}, {
        "index.js": "let n = 0; exports.next = () => ++n;",
      }),
      "islands/A.tsx": island("a"),
    }, { dev: true });
    assert.equal(render(s, "islands/A.tsx"), "<p>a1</p>");
    await s.edit({ "islands/A.tsx": island("b") });
    assert.equal(render(s, "islands/A.tsx"), "<p>b2</p>");
  });
});
