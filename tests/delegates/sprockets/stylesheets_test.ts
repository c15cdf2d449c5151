import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { originOf } from "../../support/maps.ts";
import {
  folder,
  lineOf,
  masked,
  npmPackage,
  PNG,
  site,
} from "../../support/site.ts";
import { rails } from "./support.ts";

const ENTRY = { entries: "app.css" };

/** The classes that a stylesheet has rules for, in order. */
function classesOf(s, path = "app.css") {
  return s.text(path).match(/(?<=^\.)[\w-]+/gm).join(" ");
}

describe("the directives of a stylesheet", () => {
  it("join each file once, where it is first required", async () => {
    await using s = await rails({
      "app.css":
        "/*\n *= require a\n *= require_self\n *= require_tree ./t\n *= require a\n *= stub t/gone\n */\n.app { top: 0 } /* open",
      "a.css": "// Note\n//= require reset\n.a { top: 0 }",
      "reset.css": '@charset "utf-8";\n.reset { top: 0 }',
      "t/_b.css.scss": "//= require reset\n.b { top: 0 }",
      "t/c.sass": ".c\n  top: 0",
      "t/gone.css": "/*= require ./too */\n.gone { top: 0 }",
      "t/too.css": ".too { top: 0 }",
      "t/script.js": "",
    }, ENTRY);
    s.assertClean();
    assert.equal(classesOf(s), "reset a app b c");
    assert.doesNotMatch(s.text("app.css"), /require|@charset|\/\//);
    assert.match(s.text("app.css"), /open\*\/\n/);
  });

  it("compile each required Sass file on its own", async () => {
    await using s = await rails({
      "app.css.scss": "//= require colors\n\n.app { color: $ink }",
      "colors.scss": "$ink: red;",
    }, ENTRY);
    assert.match(
      s.error().message,
      /^\/app.css.scss:3:15: .*Undefined variable/,
    );
  });

  it("apply to a file that is imported, under its conditions", async () => {
    await using s = await rails({
      "app.css": '@import "print.css" print;\n.app { top: 0 }',
      "print.css": "/*= require a */\n.print { top: 0 }",
      "a.css": '@import "print.css";\n.a { top: 0 }',
    }, ENTRY);
    assert.match(
      s.text("app.css"),
      /^@media print {\n[^@]*\.a {[^@]*\.print {[^@]*}\n}\n\.app/,
    );
  });

  it("keep a remote @import working in a later file", async () => {
    await using s = await rails({
      "app.css": "/*= require a\n *= require b */",
      "a.css": ".a { top: 0 }",
      "b.css": '@import "https://fonts.example/b.css";\n.b { top: 0 }',
    }, ENTRY);
    const [, first] = /^@import "(.*)";\n@import "https:.*";\n\.b/.exec(
      s.text("app.css"),
    );
    assert.match(await (await s.get(first)).text(), /\.a {/);
  });

  it("count in a first Sass import, and get a warning in any other", async () => {
    await using s = await rails({
      "app.scss": '@import "first";\n@import "second";\n@import "third";',
      "first.css": "/*\n *= require a\n */\n.first { top: 0 }",
      "second.css": "/*\n *= require b\n */",
      "third.css": "//= require b\n",
      "a.css": ".a { top: 0 }",
      "b.css": ".b { top: 0 }",
    }, ENTRY);
    assert.equal(classesOf(s), "a first");
    assert.deepEqual(s.darkroom.warnings.map(lineOf).sort(), [
      "/second.css:2",
      "/third.css:1",
    ]);
  });

  it("survive PostCSS, minifying and source maps", async () => {
    const postcss = [{
      postcssPlugin: "clean",
      Comment: (comment) => void comment.remove(),
    }];
    await using s = await rails({
      "app.css": "/*= require a */\n//= require b\n.app { top: 0 }",
      "a.scss": "// Note\n.a { top: 0 }",
      "b.css": "//= require a\n",
    }, { ...ENTRY, postcss, minify: true, sourceMaps: true });
    s.assertClean();
    assert.match(s.text("app.css"), /^\.a{top:0}\.app{top:0}/);
    assert.equal(await originOf(s, "app.css", ".a{"), "/a.scss:2:0");
    assert.equal(await originOf(s, "app.css", ".app"), "/app.css:3:0");
  });

  it("fail at their line in Sass", async () => {
    await using s = await rails({
      "app.scss": "// Note\n//= require nope\n.a { top: 0 }",
    });
    assert.equal(lineOf(s.error()), "/app.scss:2");
  });
});

const MEDIA = {
  "logo.png": PNG,
  "icons/a b.png": PNG,
  "f.eot": "font",
  "f.svg": "<svg/>",
  "data.bin": "x",
  "print.css": "",
  "lib.js": "",
};

const VALUES = {
  'image-url("logo.png")': 'url("/static/logo-H.png")',
  "image_url('icons/a b.png')": 'url("/static/icons/a%20b-H.png")',
  'asset-url("logo.png", image)': 'url("/static/logo-H.png")',
  'asset-url("data.bin")': 'url("/static/data-H.bin")',
  'font-url("f.eot?#iefix")': 'url("/static/f-H.eot?#iefix")',
  'font-url("f.svg?v=#{1 + 1}##{id}")': 'url("/static/f-H.svg?v=2#id")',
  'url(font-path("f.eot"))': 'url("/static/f-H.eot")',
  'url(font-path("f.eot") + "?#iefix")': 'url("/static/f-H.eot?#iefix")',
  "url(\"#{font-path('f.eot')}?#iefix\")": 'url("/static/f-H.eot?#iefix")',
  'image-path("logo.png")': '"/static/logo-H.png"',
  'image-set(image-path("logo.png") 1x)': 'image-set("/static/logo-H.png" 1x)',
  'image-url("../logo.png")': 'url("/static/logo-H.png")',
  'stylesheet-path("print")': '"/static/print-H.css"',
  'javascript-url("lib")': 'url("/static/lib-H.js")',
  'image-url("https://cdn.example/a.png")': 'url("https://cdn.example/a.png")',
  'asset-data-url("data.bin")':
    'url("data:application/octet-stream;base64,eA==")',
  'image-url("lib/dot.png")': 'url("/static/~npm/lib/dot-H.png")',
  "url(logo.png)": "url(/static/logo-H.png)",
};

describe("the helpers of Sass", () => {
  for (const [value, expected] of Object.entries(VALUES)) {
    it(`give ${expected} for ${value}`, async () => {
      await using s = await rails({
        ...MEDIA,
        ...npmPackage("lib", {}, { "dot.png": PNG }),
        "css/app.scss": `a { b: ${value} }`,
      }, { entries: "css/app.css", prefix: "/static" });
      s.assertClean();
      const text = s.text("css/app.css");
      assert.equal(masked(text), `a {\n  b: ${expected};\n}\n`);
      const [url] = /\/static[^?#")]*/.exec(text) ?? [];
      if (url) assert.equal((await s.get(url)).status, 200);
    });
  }

  it("work in the mixins of other files, in imported CSS and in CSS Modules", async () => {
    await using s = await rails({
      ...MEDIA,
      "lib/_icons.scss":
        '$unused: image-url("nope.png");\n@mixin icon($name) { b: image-url("#{$name}.png") }',
      "lib/old.css": "i { b: image-url('logo.png') }",
      "app.scss":
        '@use "lib/icons";\n@import "lib/old";\na { @include icons.icon(logo); --c: #{image-url("logo.png")} }',
      "a.module.scss": '.a { b: image-url("logo.png") }',
      "app.js": 'import names from "./a.module.scss"; log(names);',
    }, { entries: ["app.css", "app.js"] });
    s.assertClean();
    assert.equal(
      s.text("app.css").split(`url("${s.url("logo.png")}")`).length,
      4,
    );
    const [, sheet] = /href="(.*?)"/.exec(s.darkroom.tags("app.js"));
    assert.ok((await (await s.get(sheet)).text()).includes(s.url("logo.png")));
  });

  it("fail where a missing file is named, until it is there", async () => {
    await using s = await rails({
      "_part.scss": 'a {\n  b: image-url("late.png") }',
      "app.scss": '@use "part";',
    });
    assert.match(
      s.error().message,
      /^\/_part.scss:2:\d+: Cannot find "late.png"/,
    );
    await s.edit({ "late.png": PNG });
    assert.ok(s.text("app.css").includes(s.url("late.png")));
  });

  it("find a file where Rails has it in public/", async () => {
    using root = folder({ "images/old.png": PNG });
    await using s = await rails(
      { "app.scss": 'a { b: image-url("old.png") }' },
      { public: root.dir },
    );
    assert.match(s.text("app.css"), /url\("\/images\/old.png"\)/);
  });

  it("follow a changed image while Sass comes from the cache", async () => {
    using cache = folder();
    const files = {
      "app.scss": '@import "parts/*";',
      "parts/a.scss": '.a { b: image-url("a.svg") }',
      "a.svg": "<svg/>",
    };
    await using s = await rails(files, { ...ENTRY, cache: cache.dir });
    const restart = async (edits) => {
      s.write(edits);
      // Registering a type forgets all but the cache.
      s.darkroom.register(".x", "text/plain");
      await s.edit({});
    };
    await restart({ "a.svg": "<svg></svg>" });
    assert.ok(s.text("app.css").includes(s.url("a.svg")));
    await restart({ "parts/b.scss": ".b { top: 0 }" });
    assert.equal(classesOf(s), "a b");
  });

  it("get a warning where Sass does not run them", async () => {
    await using s = await rails({
      "a.css": 'a {\n b: image-url("a.png") }',
      "b.scss": 'a { --b: image-url("a.png") }',
    });
    const [inCss, inSass] = s.darkroom.warnings;
    assert.match(inCss.message, /^\/a.css:2:5: [^]*extension \.scss/);
    assert.match(inSass.message, /^\/b.scss:1:[^]*#{…}/);
  });
});

describe("a Sass import under the option", () => {
  it("takes globs, in Rails' order and in one scope", async () => {
    await using s = await rails({
      "app.scss": '$top: 0;\n@import "parts/all";\n@import "flat/*";',
      "parts/_all.scss": '@import "**/*";',
      "parts/b.css": ".b { top: 0 }",
      "parts/a/_z.css.scss": ".z { top: $top }",
      "parts/a b.sass": ".a\n  top: $top",
      "flat/c.scss": ".c { top: $top }",
      "flat/deep/d.scss": ".d { top: 0 }",
    }, ENTRY);
    s.assertClean();
    assert.equal(classesOf(s), "a z b c");

    await s.edit({ "flat/e.scss.erb": "" });
    assert.match(s.error().reason, /"\/flat\/e.scss.erb": ERB is not run/);
    await s.edit({ "flat": null });
    assert.match(
      s.darkroom.warnings[0].reason,
      /No stylesheet matches "flat\/\*"/,
    );
  });

  it("still finds packages, and places errors", async () => {
    await using s = await rails({
      ...npmPackage("lib", { sass: "scss/all.scss" }, {
        "scss/all.scss": '@use "part";',
        "scss/_part.scss": ".lib { top: 0 }",
      }),
      "app.scss": '@use "lib";\n@use "./parts";',
      "parts/_index.scss": '@use "../theme.css";',
      "theme.css": ".theme { top: 0 }",
    }, ENTRY);
    assert.equal(classesOf(s), "lib theme");
    await s.edit({ "parts/_index.scss": '\n@use "nope";' });
    assert.equal(lineOf(s.error()), "/parts/_index.scss:2");
  });

  it("reports each kind of deprecation once", async () => {
    await using s = await rails({
      "app.scss": "$a: 4;\na { b: $a / 2;\n c: $a / 4 }",
    });
    assert.deepEqual(s.darkroom.warnings.map(lineOf), ["/app.scss:2"]);
  });
});

describe("a stylesheet without the option", () => {
  const WARNED = {
    "a.css":
      "/*\n *= require b\n *= require_tree .\n */\na { b: image-url('a.png') }",
    "a.scss": "// Note\n//= require b\na { top: 0 }",
    "b.scss": "a {\n b: font_url('a.eot'); c: asset-data-url('a.png') }",
    "c.scss": "a {\n b: url(font-path('a.eot')) }",
  };
  for (const [name, text] of Object.entries(WARNED)) {
    it(`gets one warning for ${JSON.stringify(text)}`, async () => {
      await using s = await site({ [name]: text });
      assert.deepEqual(s.darkroom.warnings.map(lineOf), [`/${name}:2`]);
      assert.match(s.darkroom.warnings[0].fix, /"sprockets: true"/);
      if (name === "a.css") assert.equal(s.text(name), text);
    });
  }

  it("may have a function of that name, or mention one", async () => {
    await using s = await site({
      "a.css.scss":
        '@function image-url($a) { @return $a }\n/* font-url(a) */ a { b: image-url(c); content: "asset-url(a)" }',
    });
    s.assertClean();
    assert.match(s.url("a.css.scss"), /^\/a\.css-\w+\.css$/);
  });
});
