import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import { minify as terser } from "terser";
import { describeInBrowser, withPage } from "../support/browser.ts";
import { mapOf, originOf } from "../support/maps.ts";
import { digest, PNG, site } from "../support/site.ts";

const FILES = {
  "app.js":
    '#!/bin/x\nimport { fail } from "./lib/util.js";\n\n  markApp("é"); globalThis.go = () => fail();',
  "lib/util.js":
    "// util\nexport function fail() {\n  throw new RangeError('from util');\n}\nmarkUtil() // end",
  "app.css":
    '/*! Licence\n two lines */\n@import "lib/base.css" screen;\n\n.app { background: url(p.png) } .after { top: 0 }',
  "lib/base.css": "/* é */\n\n  .base { color: red }",
  "p.png": PNG,
};

describe("source maps", () => {
  for (const javascript of ["concat", "iife", "importmap"]) {
    for (const minify of [false, true]) {
      it(`lead to the sources in ${javascript} mode (minify: ${minify})`, async () => {
        await using s = await site(FILES, {
          javascript,
          minify,
          sourceMaps: true,
          prefix: "/s",
        });
        const util = javascript === "importmap" ? "lib/util.js" : "app.js";
        assert.equal(await originOf(s, "app.js", "markApp"), "/app.js:4:2");
        assert.equal(await originOf(s, util, "markUtil"), "/lib/util.js:5:0");
        assert.equal(
          await originOf(s, "app.css", ".base"),
          "/lib/base.css:3:2",
        );
        assert.equal(await originOf(s, "app.css", ".after"), "/app.css:5:32");
        for (const path of ["app.js", "app.css"]) {
          const map = await mapOf(s, path);
          assert.deepEqual(
            map.sourcesContent,
            map.sources.map((name) => FILES[name.slice(1)]),
          );
          assert.ok(!JSON.stringify(map).includes(s.root.dir));
          assert.equal(s.text(path).split("sourceMappingURL").length, 2);
        }
      });
    }
  }

  for (const inline of [false, true]) {
    it(`take in a vendor's own map (inline: ${inline})`, async () => {
      const source =
        "// one\n// two\nfunction vendor() {\n    markVendor(1);\n}";
      const sourceMap = {
        includeSources: true,
        url: inline ? "inline" : "v.js.map",
      };
      const { code, map } = await terser(
        { "/home/somebody/src/v.js": source },
        { sourceMap },
      );
      await using s = await site(
        {
          "app.js": 'import "./lib/v.js";',
          "lib/v.js": code,
          "lib/v.js.map": map,
        },
        { sourceMaps: true, minify: true },
      );
      assert.equal(await originOf(s, "app.js", "markVendor"), "/lib/v.js:4:4");
      assert.deepEqual((await mapOf(s, "app.js")).sourcesContent, [source]);
    });
  }

  it("give a script a new URL when only its map changes", async () => {
    const map = (name) =>
      JSON.stringify({ version: 3, sources: [name], mappings: "AAAA" });
    await using s = await site(
      { "w.js": "w()\n//# sourceMappingURL=w.js.map", "w.js.map": map("a.ts") },
      { sourceMaps: true },
    );
    const before = s.url("w.js");
    await s.edit({ "w.js.map": map("b.ts") });
    assert.notEqual(s.url("w.js"), before);
    assert.equal(
      s.asset("w.js").integrity,
      `sha384-${digest("sha384", s.text("w.js"), "base64")}`,
    );
  });

  it("drop the comment of a map that was not shipped, and warn of a bad one", async () => {
    await using s = await site({
      "a.js": "a()\n//# sourceMappingURL=a.js.map",
      "a.css": "a{}\n/*# sourceMappingURL=a.css.map */",
    });
    s.assertClean();
    assert.deepEqual([s.text("a.js"), s.text("a.css")], ["a()\n", "a{}\n"]);
    await using bad = await site({
      "a.js": "a()\n//# sourceMappingURL=a.map",
      "a.map": "{",
    }, { sourceMaps: true });
    assert.match(
      bad.darkroom.warnings[0].message,
      /^\/a.js:2:1: Cannot use the source map/,
    );
    assert.equal(await originOf(bad, "a.js", "a()"), "/a.js:1:0");
  });
});

describeInBrowser("source maps", (visit) => {
  it("lead from a thrown error to its line", async () => {
    await using s = await site(FILES, {
      javascript: "iife",
      minify: true,
      sourceMaps: true,
    });
    const stubs = "<script>markApp = markUtil = () => {}</script>";
    await using tab = await visit(
      withPage(s.darkroom, () => stubs + s.darkroom.tags("app.js")),
    );
    const stack = await tab.evaluate(
      "try { go() } catch (error) { error.stack }",
    );
    const [, line, column] = /app-\w+\.js:(\d+):(\d+)/.exec(stack);
    const map = new TraceMap(await mapOf(s, "app.js"));
    const origin = originalPositionFor(map, {
      line: +line,
      column: column - 1,
    });
    assert.deepEqual([origin.source, origin.line], ["/lib/util.js", 3]);
  });
});
