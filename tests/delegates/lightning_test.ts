import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { Darkroom } from "../../mod.ts";
import { originOf } from "../support/maps.ts";
import { site } from "../support/site.ts";

describe("targets", () => {
  for (const minify of [false, true]) {
    it(`lower stylesheets and add prefixes (minify: ${minify})`, async () => {
      await using s = await site({
        "a.css":
          "/*! licence */\na {\n  user-select: none;\n  & b { inset: 0 }\n}",
      }, {
        targets: ["Safari 13.1", "ios14", "es2018"],
        minify,
        sourceMaps: true,
      });
      assert.match(
        s.text("a.css"),
        /licence[^]*-webkit-user-select[^]*a b ?\{\s*top/,
      );
      assert.equal(await originOf(s, "a.css", "a b"), "/a.css:4:2");
    });
  }

  it("warn of what cannot be lowered, and name a value they do not know", async () => {
    await using s = await site({ "a.js": "log(1n)" }, { targets: "es2017" });
    assert.match(s.darkroom.warnings[0].reason, /Big integer/);
    assert.throws(
      () => new Darkroom("a", { targets: "last 2 versions" }),
      /"targets" must be/,
    );
  });
});
