import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { Darkroom } from "../mod.ts";
import { site } from "./support/site.ts";

describe("the targets option", () => {
  it("takes the oldest version of a browser that is named twice", async () => {
    for (
      const [targets, isLowered] of [
        [["chrome100", "Chrome 79"], true],
        [["chrome95", "chrome100"], false],
        [["safari13.1", "safari13", "safari16.4"], true],
        [["es2022", "es2019"], true],
      ]
    ) {
      await using s = await site({ "a.js": "log(a?.b)" }, {
        targets,
        minify: true,
      });
      assert.equal(!s.text("a.js").includes("?."), isLowered, String(targets));
    }
  });

  it("refuses an edition that cannot be lowered for", async () => {
    await using s = await site({ "a.js": "log(1)" }, { targets: "es2026" });
    s.assertClean();
    assert.throws(() => new Darkroom("a", { targets: "es2027" }), {
      name: "TypeError",
      message: /"es2015" to "es2026"/,
    });
  });
});
