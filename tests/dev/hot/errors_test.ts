import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import assert from "node:assert/strict";
import { it } from "node:test";
import { describeInBrowser } from "../../support/browser.ts";
import { range } from "../../support/random.ts";
import { ACCEPT, openSite } from "./support.ts";

const FILES = {
  "main.js": `import { n } from "./leaf.ts"; log("view", n); ${ACCEPT}`,
  "leaf.ts": 'import "./check.ts"; export const n: number = 1;',
  "check.ts": `interface Unused {}

export function check(n: number) {
  if (n > 9) throw new RangeError("Too <b>many</b>");
  return n;
}
Object.assign(globalThis, { check });`,
};

/** Where a browser's tools would say that the first frame of `stack` is. */
async function sourceOf(stack) {
  const [, url, line, column] = /(http:[^\s)]+):(\d+):(\d+)/.exec(stack);
  const script = await (await fetch(url)).text();
  const mapUrl = new URL(/sourceMappingURL=(\S+)\n$/.exec(script)[1], url);
  const map = new TraceMap(await (await fetch(mapUrl)).json());
  const found = originalPositionFor(map, { line: +line, column: column - 1 });
  return `${found.source}:${found.line}`;
}

describeInBrowser("an update that throws", (visit) => {
  it("shows where in the source, and the next one mends it", async () => {
    await using page = await openSite(visit, FILES);
    await page.logs("view 1");
    page.s.write({
      "leaf.ts": "type T = 1;\n\nexport const n: T = (null as any).x;",
    });
    assert.match(await page.overlay(), /\/leaf.ts:3:\d+TypeError.*null as any/);

    await page.updates({ "leaf.ts": "export const n = 2" }, "view 2");
    await page.noOverlay();
  });

  it("shows a place in a module that the page loaded many edits ago", async () => {
    const leaf = (n) =>
      `import { check } from "./check.ts";${
        "\n".repeat(n)
      } export const n = check(${n})`;
    await using page = await openSite(visit, { ...FILES, "leaf.ts": leaf(1) });
    await page.logs("view 1");
    for (const n of [2, 3]) {
      await page.updates({ "leaf.ts": leaf(n) }, `view ${n}`);
    }
    page.s.write({ "leaf.ts": leaf(10) });
    assert.match(
      await page.overlay(),
      /\/check.ts:4:\d+RangeError: Too <b>many<\/b>/,
    );

    // The cause is in one module, and the cure in another.
    const lenient = FILES["check.ts"].replace("> 9", "> 99");
    await page.updates({ "check.ts": lenient }, "view 10");
    await page.noOverlay();
  });

  it("still accepts, though it threw before it could say so", async () => {
    await using page = await openSite(visit, {
      "main.js": `log(1); ${ACCEPT}`,
    });
    await page.logs("1");
    page.s.write({ "main.js": `await 0; throw "plain text"; ${ACCEPT}` });
    assert.match(await page.overlay(), /plain text/);
    await page.updates({ "main.js": `log(1); ${ACCEPT}` }, "1");
  });

  for (const isAsset of [false, true]) {
    it(`shows a patch that does not parse, and reloads for the next (HTML asset: ${isAsset})`, async () => {
      await using page = await openSite(visit, FILES, { isAsset });
      await page.logs("view 1");
      page.s.write({
        "leaf.ts": 'export { n } from "./new.js"',
        "new.js": "export const n = 2;\n/(/",
      });
      assert.match(await page.overlay(), /\/new.js:2:\d+SyntaxError/);
      await page.reloads({ "new.js": "export const n = 3" });
      await page.logs("view 3");
    });
  }

  it("is no update where Rolldown would find a syntax error", async () => {
    await using page = await openSite(visit, FILES, { javascript: "bundle" });
    await page.logs("view 1");
    const main = (more) => `${FILES["main.js"]}\n${more}`;
    page.s.write({ "main.js": main("function f() { let a; let a }") });
    assert.match(await page.overlay(), /\/main.js:2:27.*already been declared/);
    assert.equal(page.s.error().line, 2);
    await page.updates({ "main.js": main("") }, "view 1");
  });

  it("reloads a page whose entry never started", async () => {
    await using page = await openSite(visit, {
      "main.js": `import "//127.0.0.1:1/typo.js"; log("one"); ${ACCEPT}`,
    });
    await page.reloads({ "main.js": `log("two"); ${ACCEPT}` });
    await page.logs("two");
  });

  it("keeps no other callback from being called", async () => {
    const importer = (code) =>
      `import "./n.js"; import.meta.hot.accept("./n.js", () => { ${code} })`;
    await using page = await openSite(visit, {
      "main.js": 'import "./a.js"; import "./b.js"',
      "a.js": importer('throw new Error("from a")'),
      "b.js": importer('log("b")'),
      "n.js": "export default 1",
    });
    await page.updates({ "n.js": "export default 2" }, "b");
    assert.match(await page.overlay(), /\/a.js:1:\d+Error: from a/);
  });

  it("reloads a page whose first run threw, whoever accepts", async () => {
    const leaf = (body) => `export function run() { ${body} } ${ACCEPT}`;
    await using page = await openSite(visit, {
      "main.js": 'import { run } from "./leaf.js"; run(); log("main")',
      "leaf.js": leaf("throw 1"),
    });
    await page.reloads({ "leaf.js": leaf("") });
    await page.logs("main");
  });
});

describeInBrowser("a stack trace", (visit) => {
  it("maps to the sources, from a patch and from the page's first script", async () => {
    const failing = "try { check(10) } catch (error) { error.stack }";
    await using page = await openSite(visit, FILES);
    await page.logs("view 1");
    for (const n of range(3)) {
      const leaf = `import "./check.ts";${"\n".repeat(n + 1)}export const n = ${
        n + 2
      };
        Object.assign(globalThis, { trace: () => new Error().stack })`;
      await page.updates({ "leaf.ts": leaf }, `view ${n + 2}`);
    }
    // Lines that come before it in the bundle move `check` in every later one.
    await page.s.edit({ "check.ts": `type A = 1;\n${FILES["check.ts"]}` });
    assert.equal(
      await sourceOf(await page.tab.evaluate("trace()")),
      "/leaf.ts:5",
    );
    assert.equal(
      await sourceOf(await page.tab.evaluate(failing)),
      "/check.ts:4",
    );
  });
});
