import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { brotliCompressSync } from "node:zlib";
import { originOf } from "../../support/maps.ts";
import { site } from "../../support/site.ts";
import { STYLESHEETS } from "../../support/stylesheets.ts";

/** What counts in other browsers than Chromium, or only for the size. */
const WRITTEN = {
  "a { height: 100vh; height: 100dvh; }": "a{height:100vh;height:100dvh}",
  "@media (max-width: 500px) { a { top: 0.50em } }":
    "@media (max-width:500px){a{top:.5em}}",
  "a { *zoom: 1; top: 0px\\9; }": "a{*zoom: 1;top:0px\\9}",
  "a { --b: ; top: var(--b, ) !important }":
    "a{--b: ;top:var(--b, )!important}",
  "a { filter: alpha(opacity = 50.0) }": "a{filter:alpha(opacity = 50.0)}",
  "a > b , c :is( d + e ) { color: #AABBCC }": "a>b,c :is(d+e){color:#abc}",
  "@font-face { unicode-range: U+0.50, U+0-7F; }":
    "@font-face{unicode-range:U+0.50, U+0-7F}",
  "@layer a { } b { } b { }": "@layer a{}b{}b{}",
};

describe("the CSS minifier", () => {
  it("keeps fallbacks, hacks and old syntax", async () => {
    const sheets = Object.keys(WRITTEN);
    await using s = await site(
      Object.fromEntries(sheets.map((css, index) => [`${index}.css`, css])),
      { minify: true },
    );
    s.assertClean();
    assert.deepEqual(
      sheets.map((_, index) => s.text(`${index}.css`)),
      Object.values(WRITTEN),
    );
  });

  it("comes within 2% of Lightning CSS on Bootstrap, after brotli", async () => {
    const sizes = [];
    for (const css of [true, { minify: true }]) {
      await using s = await site({ "a.css": STYLESHEETS.Bootstrap }, {
        minify: { css },
      });
      assert.match(s.text("a.css"), /^\/\*!\n \* Bootstrap/);
      sizes.push(brotliCompressSync(s.text("a.css")).length);
    }
    assert.ok(sizes[0] <= sizes[1] * 1.02, String(sizes));
  });

  for (const targets of [[], ["safari13"]]) {
    it(`maps each rule and declaration (targets: ${targets})`, async () => {
      await using s = await site({
        "a.css":
          '@import "b.css";\n/*! One\n  two */\nh1 {\n  left: 0.50px;\n}',
        "b.css":
          "/* é😀 */\n@media print {\n  h2 ,\n  h3 { appearance: none }}",
      }, { minify: true, sourceMaps: true, targets });
      const origins = [];
      for (const text of ["h1", "left", "@media", "h2", "appearance"]) {
        origins.push(await originOf(s, "a.css", text));
      }
      assert.deepEqual(origins, [
        "/a.css:4:0",
        "/a.css:5:2",
        "/b.css:2:0",
        "/b.css:3:2",
        "/b.css:4:7",
      ]);
    });
  }

  it("takes blocks and brackets of any depth", async () => {
    const deep = `${"a{".repeat(50_000)}b:${"(".repeat(50_000)}`;
    await using s = await site({ "a.css": deep }, { minify: true });
    assert.ok(s.text("a.css").startsWith(deep));
  });
});
