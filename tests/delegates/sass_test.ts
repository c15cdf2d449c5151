import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { Darkroom } from "../../mod.ts";
import { originOf } from "../support/maps.ts";
import {
  folder,
  lineOf,
  masked,
  npmPackage,
  PNG,
  site,
} from "../support/site.ts";

const compact = (css) => masked(css).replace(/\s/g, "");

describe("Sass", () => {
  it("loads across load paths, in both syntaxes", async () => {
    using root = folder({
      "app/css/main.scss":
        '@use "colours"; @use "lib"; @import "../plain"; a { color: colours.$red }',
      "vendor/css/_colours.sass": "$red: #f00",
      "vendor/lib/_index.scss": "b { top: 0 }",
      "vendor/plain.css": "i { top: 0 }",
    });
    await using darkroom = new Darkroom([
      root.path("app"),
      root.path("vendor"),
    ]);
    await darkroom.processOrThrow();
    assert.equal(
      compact(darkroom.asset("/css/main.css").text),
      "b{top:0;}i{top:0;}a{color:#f00;}",
    );
    assert.equal(
      darkroom.assetPath("css/main.scss"),
      darkroom.assetPath("css/main.css"),
    );
    assert.throws(
      () => darkroom.assetPath("css/_colours.sass"),
      /not published/,
    );
  });

  it("resolves url() from the file that wrote it, in packages too", async () => {
    await using s = await site({
      "main.scss":
        '@use "parts/a";\n@use "kit";\n@use "../node_modules/kit/scss/more";\np { @include a.m; top: url(p.png); right: a.$u }',
      "parts/_a.scss": "@mixin m {\n  left: url(p.png);\n}\n$u: url(q.png);",
      "p.png": PNG,
      "parts/p.png": PNG,
      "parts/q.png": PNG,
      ...npmPackage("kit", { sass: "scss/main.scss" }, {
        "scss/main.scss":
          '$dir: "../fonts"; k { top: url("#{$dir}/f.woff2?v=1") }',
        "scss/_more.scss": "m { top: 0 }",
        "fonts/f.woff2": PNG,
      }),
    }, { entries: "main.css", sourceMaps: true });
    s.assertClean();
    assert.equal(
      compact(s.text("main.css")).split("/*")[0],
      'k{top:url("/~npm/kit/fonts/f-H.woff2?v=1");}m{top:0;}p{left:url(/parts/p-H.png);top:url(/p-H.png);right:url(/parts/q-H.png);}',
    );
    assert.equal(await originOf(s, "main.css", "left"), "/parts/_a.scss:2:2");
    assert.equal(
      await originOf(s, "main.css", "k {"),
      "/node_modules/kit/scss/main.scss:1:18",
    );
  });

  it("rebuilds when what it read changes or is shadowed, with a cache too", async () => {
    using cache = folder();
    await using s = await site({
      "css/a.scss": '@use "b";',
      "_b.scss": "b{top:1px}",
    }, { cache: cache.dir });
    await s.edit({ "_b.scss": "b{top:2px}" });
    assert.match(s.text("css/a.css"), /2px/);
    await s.edit({ "css/_b.scss": "b{top:3px}" });
    assert.match(s.text("css/a.css"), /3px/);
    await using cached = new Darkroom(s.dir, { cache: cache.dir });
    await cached.processOrThrow();
    s.write({ "css/_b.scss": "b{top:4px}" });
    await using changed = new Darkroom(s.dir, { cache: cache.dir });
    await changed.processOrThrow();
    assert.match(
      cached.asset("/css/a.css").text + changed.asset("/css/a.css").text,
      /3px[^]*4px/,
    );
  });

  it("reports at the line of a partial, and reads nothing outside", async () => {
    await using s = await site({
      "a.scss": '@use "b";',
      "_b.scss": "b {\n  top: $gone;\n}",
      "c.scss": '@warn "careful";',
      "out.scss": '\n@use "../secret";',
      "../_secret.scss": "s{top:0}",
    });
    await s.edit({ "file.scss": `@use "file://${s.root.path("secret")}";` });
    assert.deepEqual(s.darkroom.errors.map(lineOf), [
      "/_b.scss:2",
      "/file.scss:1",
      "/out.scss:2",
    ]);
    assert.equal(s.darkroom.errors[0].sourceLine, "  top: $gone;");
    assert.deepEqual(s.darkroom.warnings.map(({ reason }) => reason), [
      "careful",
    ]);
  });
});
