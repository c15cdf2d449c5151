import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { runInNewContext } from "node:vm";
import { AssetSyntaxError } from "../../../mod.ts";
import { site } from "../../support/site.ts";

async function logOf(files) {
  await using s = await site(files, { entries: "main.js" });
  s.assertClean();
  const log = [];
  runInNewContext(s.text("main.js"), { log: (value) => void log.push(value) });
  return log;
}

describe("concat", () => {
  it("puts each import first and once: nested, cyclic, relative, from the root", async () => {
    const log = await logOf({
      "main.js": 'log("main")\nimport "./d/a.js"; import "/b.js"',
      "d/a.js": 'import "../b.js"; import "./c.js"; log("a")',
      "b.js": 'import "/main.js"; log("b")',
      "d/c.js": 'import "b.js"; log("c")',
    });
    assert.deepEqual(log, ["b", "c", "a", "main"]);
  });

  it("drops export keywords, and shares plain named imports", async () => {
    const log = await logOf({
      "main.js":
        'import { a, größe, C, late } from "./lib.js"; log([a, größe(), C.name, late].join())',
      "lib.js":
        "export const a = 1; export function größe() { return 2 }\nexport default class C {}\nlet late = 3; export { late }",
    });
    assert.deepEqual(log, ["1,2,C,3"]);
    assert.deepEqual(
      await logOf({
        "main.js": "log(1)\nexport default log(2)\n;[3].map(log)",
      }),
      [1, 2, 3],
    );
  });

  it("is not misled by comments, strings, templates or regular expressions", async () => {
    const code = [
      '/** @type {import("./tips.js").Tip} */',
      '// import "./a.js"',
      `log("write import z from './z.js' first");`,
      'log(`\nimport "./b.js"\n${`${"}"}`}`);',
      'if (log) /import ".\\/c.js"[/"]/.test(1);',
      "log(4 / 2 + \"/ import './d.js'\"); log({ import: 1 }.import)",
    ].join("\n");
    await using s = await site({ "tips.js": code });
    assert.equal(s.text("tips.js"), code);
  });

  it("never merges statements", async () => {
    const log = await logOf({
      "main.js":
        'import "./first.js"; import "./second.js"\nlog(2)\nimport "./third.js"\n[3].forEach(log)',
      "first.js": "globalThis.n = 1 // end",
      "second.js": "[1].forEach(log)",
      "third.js": "#!/usr/bin/env deno\n(log)",
    });
    assert.deepEqual(log, [1, 2, 3]);
  });

  it("lets no file make the others strict", async () => {
    const probe = "log(function () { return this === undefined }())";
    const files = {
      "main.js": `import "./a.js"; ${probe}`,
      "a.js": '"use strict"',
    };
    assert.deepEqual(await logOf(files), [false]);
    assert.deepEqual(
      await logOf({ ...files, "main.js": `"use strict"; ${files["main.js"]}` }),
      [true],
    );
  });

  it("names the mode for what one scope cannot honour", async () => {
    for (
      const code of [
        'import { a as b } from "./a.js"',
        'import a from "./a.js"',
        'import * as a from "./a.js"',
        'import { renamed } from "./a.js"',
        'export { a } from "./a.js"',
        'export * from "./a.js"',
        'import("./a.js")',
        'import "https://x.example/a.js"',
        "await f()",
        "import.meta.url",
      ]
    ) {
      await using s = await site({
        "main.js": `\n${code}`,
        "a.js": "export let a; export { a as renamed }",
      }, { javascript: "concat" });
      assert.match(
        s.error().message,
        /^\/main.js:2:\d+: .*"concat" mode[^]*"(iife|importmap)"/,
      );
    }
  });

  it("reports names that collide, or that nobody declares", async () => {
    await using s = await site({
      "one.js": 'import "./a.js"; const shared = 2',
      "two.js": 'import { shraed } from "./a.js"; function f() {} var v',
      "a.js": "let shared; function f() {} var v",
    }, { javascript: "concat" });
    assert.match(
      s.darkroom.errors[0].message,
      /^\/one.js:1:24: "shared" is also declared in "\/a.js"/,
    );
    assert.equal(s.darkroom.errors[1].fix, 'Did you mean "shared"?');
    assert.deepEqual(
      s.darkroom.warnings.map(({ reason }) => reason.slice(0, 3)),
      ['"f"'],
    );
  });

  it("reports a syntax error with its line", async () => {
    await using s = await site({ "main.js": "f(1,\n  2 3)" });
    assert.ok(s.error() instanceof AssetSyntaxError);
    assert.match(s.error().message, /^\/main.js:2:5: Unexpected "3"/);
  });
});
