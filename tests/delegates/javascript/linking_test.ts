import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { resultOf, site } from "../../support/site.ts";

const LAZY = {
  "main.js": 'import("./a.js"); import("./b.js"); export * from "./hen.js"',
  "a.js": 'import "./main.js"; "in a"',
  "b.js": '"in b"',
  "hen.js": 'import "./egg.js"',
  "egg.js": 'import "./hen.js"',
};

describe("iife", () => {
  it("reports at build time what a browser would on linking", async () => {
    for (
      const [code, message] of [
        [
          'import { colour } from "./a.js"',
          /1:10: "\/a.js" does not export "colour"[^]*Did you mean "color"/,
        ],
        ['export { gone } from "./a.js"', /does not export "gone"/],
        ['import d from "./star.js"', /does not export "default"/],
        [
          'import { color } from "./star.js"',
          /two exports named "color", from "\/a.js" and "\/b.js"/,
        ],
        ['export { loop } from "./main.js"', /does not export "loop"/],
        ['import "react"', /react\/index.js" is CommonJS[^]*"bundle"/],
        ['import "https://x.example/a.js"', /"importmap"/],
        ['import a from "./a.css"', /exports nothing[^]*"\?inline"/],
        ['import "./a.js" with { type: "json" }', /as type "json"/],
        ['import "./bad.json"', /^\/bad.json:2:9: The file is not valid JSON/],
        ['import("./gone.js")', /Cannot find "\/gone.js"/],
        [
          'import { color } from "./a.js"; let color',
          /"color" is already declared/,
        ],
        ["export let a; export { a }", /exported twice/],
        ["export { nothing }", /not declared/],
        ["return", /outside a function/],
        ["yield", /outside a generator/],
        ["new.target", /outside a function/],
      ]
    ) {
      await using s = await site({
        "main.js": code,
        "a.js": "export let color; export default 1",
        "b.js": "export let color",
        "star.js": 'export * from "./a.js"; export * from "./b.js"',
        "a.css": "",
        "bad.json": '{"a": [],\n "b": 1,}',
      }, { javascript: "iife", entries: "main.js" });
      assert.match(s.error().message, message);
    }
  });

  it("keeps what only a classic script would take for a comment", async () => {
    await using s = await site({
      "a.js": "let a = 0, b = 1; globalThis.result = [a<!--b, b]",
    }, { javascript: "iife" });
    assert.deepEqual(resultOf(s, "a.js"), [true, 0]);
  });

  it("warns of what it cannot follow", async () => {
    await using s = await site(
      {
        "main.js":
          'import a from "./a.js"; eval("a"); import("./" + a); import(a)',
        "a.js": "export default 1",
      },
      { javascript: "iife" },
    );
    assert.deepEqual(s.darkroom.warnings.map(({ column }) => column), [25, 36]);
  });

  it("keeps lazy code in chunks, whose URLs other edits leave alone", async () => {
    await using s = await site(LAZY, {
      javascript: "iife",
      entries: "main.js",
    });
    const chunks = () => s.text("main.js").match(/\/[ab]-\w+\.js/g);
    const before = chunks();
    assert.doesNotMatch(s.text("main.js"), /"in a"/);
    assert.match(await (await s.get(before[0])).text(), /"in a"/);
    await s.edit({ "a.js": '"changed"' });
    assert.deepEqual(chunks().map((url, index) => url === before[index]), [
      false,
      true,
    ]);
  });
});

describe("importmap", () => {
  it("changes only the URL of the file that was edited", async () => {
    await using s = await site(LAZY, {
      javascript: "importmap",
      entries: "main.js",
    });
    const paths = Object.keys(LAZY);
    const before = paths.map(s.url);
    await s.edit({ "a.js": "", "egg.js": 'import "./hen.js"; 1' });
    assert.deepEqual(
      paths.filter((path, index) => s.url(path) !== before[index]),
      ["a.js", "egg.js"],
    );
  });

  it("preloads static imports only, and maps them all", async () => {
    const imports = { remote: "https://x.example/r.js" };
    await using s = await site(
      { ...LAZY, "egg.js": 'import "remote"' },
      { javascript: "importmap", entries: "main.js", imports },
    );
    const tags = s.darkroom.tags("main.js");
    assert.deepEqual(
      tags.match(/(?<=modulepreload" href=")[^"]+/g),
      ["hen.js", "egg.js"].map(s.url),
    );
    assert.deepEqual(JSON.parse(/\{.*\}/.exec(tags)).imports, {
      ...imports,
      ...Object.fromEntries(
        Object.keys(LAZY).map((path) => [`/${path}`, s.url(path)]),
      ),
    });
  });

  it("leaves a classic script classic", async () => {
    await using s = await site(
      {
        "old.js": "with (Math) var n = 010",
        "index.html": "<script src=old.js></script>",
      },
      { javascript: "importmap", minify: true },
    );
    assert.match(s.text("old.js"), /var n=8/);
    assert.doesNotMatch(s.text("index.html"), /module|importmap/);
  });
});
