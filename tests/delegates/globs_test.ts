import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { lineOf, resultOf, site } from "../support/site.ts";

describe("a glob import", () => {
  it("gives default exports in alphabetical order, and sees a new file", async () => {
    await using s = await site({
      "main.js":
        'globalThis.result = [all, deep];\nimport all from "./init/*"\nimport deep from "./**/*.json"',
      "init/b.js": 'export default "b"',
      "init/Z é.ts": 'export default "Z"',
      "init/types.d.ts": "",
      "init/notes.txt": "",
      "init/sub/c.json": "1",
    }, { javascript: "iife", entries: "main.js" });
    assert.deepEqual(resultOf(s, "main.js"), [["b", "Z"], [1]]);
    await s.edit({ "init/a.js": 'export default "a"', "init/b.js": null });
    assert.deepEqual(resultOf(s, "main.js")[0], ["a", "Z"]);
  });

  it("joins stylesheets, each under the conditions", async () => {
    await using s = await site({
      "blocks/all.css": '@import "./*.css" print;',
      "blocks/b.scss": "b{top:1px+1px}",
      "blocks/a.css": "a{}",
      "blocks/_partial.scss": "i{top:0}",
    });
    assert.equal(
      s.text("blocks/all.css").replace(/\s/g, ""),
      "@mediaprint{a{}}@mediaprint{b{top:2px;}}",
    );
  });

  it("warns of no match, and refuses a named import", async () => {
    await using s = await site({
      "a.js": '\nimport "./none/*.js"',
      "b.js": '\n\nimport { x } from "./a*"',
    }, { javascript: "iife" });
    assert.deepEqual(s.darkroom.warnings.map(lineOf), ["/a.js:2"]);
    assert.equal(lineOf(s.error()), "/b.js:3");
  });
});
