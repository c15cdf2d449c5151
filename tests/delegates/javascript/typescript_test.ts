import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { createContext, runInContext } from "node:vm";
import { DuplicateAssetError } from "../../../mod.ts";
import { describeInBrowser, withPage } from "../../support/browser.ts";
import { originOf } from "../../support/maps.ts";
import {
  installed,
  lineOf,
  masked,
  resultOf,
  site,
} from "../../support/site.ts";

const MODES = ["concat", "iife", "importmap", "bundle"];

describe("TypeScript", () => {
  it("takes the extension of its output, and answers to both names", async () => {
    await using s = await site({
      "app.ts": "",
      "types.d.ts": "declare const a: 1",
      "index.html":
        '<script src="app.ts"></script><script src="app.js"></script>',
    }, { entries: ["app.js", "index.html", /types/] });
    s.assertClean();
    assert.equal(masked(s.url("app.ts")), "/app-H.js");
    assert.equal(s.url("app.js"), s.url("app.ts"));
    assert.equal(s.text("index.html").split(s.url("app.ts")).length, 3);
    assert.throws(() => s.url("types.d.ts"), /not published/);
    await s.edit({ "app.js": "" });
    assert.ok(s.error() instanceof DuplicateAssetError);
    assert.deepEqual([s.error().path, s.asset("app.js").path], [
      "/app.ts",
      "/app.js",
    ]);
  });

  for (const javascript of MODES) {
    it(`reports and maps at its own lines in ${javascript} mode`, async () => {
      await using s = await site({
        "a.ts": 'type A = 1;\ninterface B {}\nconsole.log("marker" as string)',
        "syntax.ts": "type A = 1;\n\nlet é: = 1",
        "import.ts": 'type A = 1;\n\n\nimport "./gone"',
      }, { javascript, sourceMaps: true, minify: true });
      assert.deepEqual(s.darkroom.errors.map(lineOf), [
        "/import.ts:4",
        "/syntax.ts:3",
      ]);
      assert.equal(await originOf(s, "a.ts", "console"), "/a.ts:3:0");
    });
  }
});

describe("lowered classic scripts", () => {
  it("keep their private fields apart", async () => {
    await using s = await site({
      "a.js": "class A { #x = 1; get() { return this.#x } } const a = new A()",
      "b.js": "class B { #x = 2 }",
    }, { targets: "es2020" });
    const context = createContext();
    const results = [s.text("a.js"), s.text("b.js"), "a.get()"].map((code) =>
      runInContext(code, context)
    );
    assert.equal(results[2], 1);
  });
});

describe("define", () => {
  for (const javascript of ["concat", "bundle"]) {
    it(`is blamed for a string that is no code, in ${javascript} mode`, async () => {
      await using s = await site({ "a.js": "log(V)" }, {
        javascript,
        define: { V: "1.2.3" },
      });
      assert.match(s.error().fix, /"define" option/);
    });
  }

  it("substitutes constants, but no local name and no string", async () => {
    await using s = await site({
      "a.js":
        'globalThis.result = [DEBUG, app.name, import.meta.env.LIST, "DEBUG", ((DEBUG) => DEBUG)(1)]',
    }, {
      define: {
        "DEBUG": false,
        "app.name": '"x"',
        "import.meta.env.LIST": [1],
      },
    });
    assert.deepEqual(resultOf(s, "a.js"), [false, "x", [1], "DEBUG", 1]);
  });
});

describeInBrowser("compiled scripts", (visit) => {
  async function resultIn(files, options) {
    await using s = await site(files, { entries: /main/, ...options });
    s.assertClean();
    await using tab = await visit(
      withPage(s.darkroom, () => `<body>${s.darkroom.tags("main.js")}`),
    );
    return {
      result: await tab.until("globalThis.result"),
      text: s.text("main.js"),
    };
  }

  for (const javascript of MODES) {
    it(`import each other in ${javascript} mode`, async () => {
      const { result } = await resultIn({
        "main.ts":
          `import type { T } from "./gone"; import { type U, a } from "./a.ts"; import { V } from "./types";
          import { b } from "./b"; import { c } from "./c.js"; import { d } from "./d.mjs"; import { E } from "./e";
          import "./parts/*.js"; const v: V = 0; globalThis.result = [a, b, c, d, E.Five, order]`,
        "types.d.ts": "export type V = number",
        "a.ts": "export type U = 1; export const a: number = 1",
        "b.tsx": "export const b = 2 as const",
        "c.ts": "export const c = <number> 3",
        "d.mts": "export const d = 4",
        "e/index.ts": "export enum E { Five = 5 }",
        "parts/a.js": 'globalThis.order = "a"',
        "parts/B.ts": 'order += "B"',
        "parts/c.js": 'order += "c"',
      }, { javascript });
      assert.deepEqual(result, [1, 2, 3, 4, 5, "aBc"]);
    });

    it(`render JSX in ${javascript} mode`, async () => {
      const { result } = await resultIn({
        "main.jsx":
          `import "./h.js"; globalThis.result = <><b id="x">{1}</b></>`,
        "h.js": "globalThis.h = (...args) => args; globalThis.F = 'F'",
      }, { javascript, jsx: { pragma: "h", pragmaFrag: "F" } });
      assert.deepEqual(result, ["F", null, ["b", { id: "x" }, 1]]);
    });

    it(`are lowered for old browsers in ${javascript} mode`, async () => {
      const { result, text } = await resultIn({
        "main.js":
          `import { K } from "./k.js"; class L extends K { #y = { ...this.x }; get y() { return this.#y } }
          (async () => globalThis.result ??= [await new L().y?.a, VERSION])()`,
        "k.js": "export class K { x = { a: 1 } }",
      }, {
        javascript,
        minify: true,
        targets: ["chrome64", "safari12"],
        define: { VERSION: 2 },
      });
      assert.deepEqual(result, [1, 2]);
      const { parse } = await import("acorn");
      parse(text, { ecmaVersion: 2018, sourceType: "module" });
    });
  }

  for (const javascript of ["iife", "importmap", "bundle"]) {
    it(`use Preact's runtime in ${javascript} mode`, async () => {
      const { result } = await resultIn({
        "main.tsx":
          `import { render } from "preact"; render(<b>{1}</b>, document.body);
          globalThis.result = document.querySelector("b").outerHTML`,
        "preact.js": installed("preact/dist/preact.mjs"),
        "runtime.js": installed("preact/jsx-runtime/dist/jsxRuntime.mjs"),
      }, {
        javascript,
        jsx: "preact",
        imports: { "preact": "preact.js", "preact/jsx-runtime": "runtime.js" },
      });
      assert.equal(result, "<b>1</b>");
    });
  }
});
