import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { originOf } from "../../support/maps.ts";
import {
  installed,
  lineOf,
  masked,
  npmPackage,
  PNG,
  site,
} from "../../support/site.ts";
import { classesIn, fromCommandLine, IMPORT, PROJECT } from "./support.ts";

const SAME_AS_COMMAND_LINE = {
  "classes in server templates and in assets": {
    "app.css": IMPORT,
    "main.js": 'document.body.className = "flex 2xl:hover:-mt-3"',
    "../server.tsx": '<p class="text-red-500/50 w-[13px] [&>*]:underline" />',
    "../views/list.ejs": "<ul class='animate-spin <%= wide ? `px-9` : `` %>'>",
    "../views/card.pug": ".grid.gap-7",
  },
  "a theme, utilities and variants across files": {
    "app.css":
      `${IMPORT}@import "./theme.css"; p { @apply tab-wide dark:text-ink; }
      @import "./late.css" layer(components);`,
    "theme.css": `@theme { --color-ink: #123; --color-unused: red }
      @utility tab-wide { tab-size: 8 } @custom-variant dark (&:is(.dark *));`,
    "late.css":
      ".btn { margin: --spacing(3); color: theme(colors.red.500); @variant md { top: 0 } }",
    "other.css": "a { color: var(--color-lime-300); display: table }",
    "../a.html": '<i class="bg-ink md:tab-wide">',
  },
  "an entry that only reaches Tailwind through an import": {
    "app.css": '@import "./css/base.css"; @import "./css/parts.css";',
    "css/base.css": IMPORT,
    "css/parts.css": '@import "./button.css";',
    "css/button.css": "button { @apply p-3 font-bold }",
  },
  "@source, from the file that has it": {
    "app.css":
      '@import "tailwindcss" source(none); @import "./css/sources.css";',
    "css/sources.css":
      `@source "../../views/**/*.{ejs,eta}"; @source not "../../views/old";
      @source "../../node_modules/kit"; @source inline("{hover:,}z-{1..3}");`,
    "../views/a.eta": "p-1",
    "../views/b.txt": "p-2",
    "../views/old/c.ejs": "p-3",
    "../server.ts": "p-4",
    ...npmPackage("kit", {}, { "a.js": "p-5" }),
  },
  "a prefix, importance and another root": {
    "app.css": '@import "tailwindcss" prefix(tw) important source("../views");',
    "../views/a.html": "tw:p-1 p-2",
    "../b.html": "tw:p-3",
  },
  "typography and daisyUI": {
    "app.css": `${IMPORT}@plugin "@tailwindcss/typography";
      @plugin "daisyui" { themes: light --default, retro; logs: false }`,
    "../a.html": '<p class="prose lg:prose-xl btn btn-primary card loading">',
  },
  "the project's own plugin and config": {
    "app.css":
      `${IMPORT}@plugin "../lamp.mjs"; @config "../tailwind.config.cjs";`,
    "../lamp.mjs":
      'export default ({ addUtilities }) => addUtilities({ ".lamp": { color: "red" } });',
    "../tailwind.config.cjs":
      'module.exports = { content: ["./kept/*.txt"], theme: { extend: { colors: { ink: "#123" } } } };',
    "../.gitignore": "kept",
    "../kept/a.txt": "p-7",
    "../a.html": "lamp text-ink",
  },
  "@reference": {
    "app.css": '@reference "./main.css"; h1 { @apply text-ink text-2xl }',
    "main.css": `${IMPORT}@theme { --color-ink: #123 }`,
  },
};

describe("Tailwind", () => {
  for (const [title, files] of Object.entries(SAME_AS_COMMAND_LINE)) {
    it(`gives what its command line does for ${title}`, async () => {
      await using s = await site({ ...PROJECT, ...files });
      s.assertClean();
      const expected = await fromCommandLine(s, "app.css");
      assert.equal(s.text("app.css").trim(), expected.trim());
    });
  }

  it("versions each url() from the file that wrote it", async () => {
    await using s = await site({
      ...PROJECT,
      ...npmPackage("face", { style: "index.css" }, {
        "index.css": "@font-face { src: local(a),\n url(./f.woff2) }",
        "f.woff2": "font",
      }),
      "app.css":
        `${IMPORT}@import "face"; @import "./parts/a.css"; p { @apply hero; mask: url(i.png) }`,
      "parts/a.css": `@utility hero { background: url(./i.png?x#y) }
        @theme { --background-image-grain: url("./grain.png") }`,
      "i.png": PNG,
      "parts/i.png": PNG,
      "parts/grain.png": PNG,
      "../a.html": "bg-grain bg-[url(/i.png)]",
    });
    s.assertClean();
    const urls = masked(s.text("app.css")).match(
      /(?<=url\("?)\/[^")]+(?="?\);|"?\),|\)\s)/g,
    );
    assert.deepEqual(urls.sort(), [
      "/i-H.png",
      "/i-H.png",
      "/parts/grain-H.png",
      "/parts/i-H.png?x#y",
      "/~npm/face/f-H.woff2",
    ]);
  });

  it("keeps the imports that plain CSS has here: globs, Sass, url() and remote", async () => {
    await using s = await site({
      ...PROJECT,
      "app.css": `${IMPORT}@import "./parts/*.css"; @import url(./b.scss);
        @import "//fonts.example/a.css" screen;`,
      "parts/1.css": ".one { @apply block }",
      "parts/2.css": ".two { @apply flex }",
      "b.scss": "$c: red; .three { &-b { color: $c; @apply grid } }",
    });
    s.assertClean();
    assert.deepEqual(classesIn(s, ["one", "two", "three-b"]), [
      "one",
      "two",
      "three-b",
    ]);
    const css = s.text("app.css");
    assert.doesNotMatch(css, /@apply/);
    assert.ok(css.indexOf("fonts.example") < css.indexOf("{"));
  });

  it("publishes an imported file, unless that needs its importer", async () => {
    await using s = await site({
      ...PROJECT,
      "z.css": `${IMPORT}@import "./button.css"; @import "./plain.css";`,
      "button.css": "button { @apply p-3 }",
      "plain.css": "p { top: 0 }",
    });
    s.assertClean();
    assert.equal(s.text("plain.css"), "p { top: 0 }");
    assert.throws(
      () => s.url("button.css"),
      /part of the stylesheet "\/z.css"/,
    );

    await s.edit({
      "z.css": `${IMPORT}@import "./button.css"; p { @apply nope }`,
    });
    assert.equal(s.error().path, "/z.css");
  });

  it("maps rules to where they were written", async () => {
    await using s = await site({
      ...PROJECT,
      "app.css": `${IMPORT}@import "./a.css";\n\n.own { top: 1px }`,
      "a.css": "\n.part {\n  @apply p-1;\n  left: 2px;\n}",
    }, { sourceMaps: true });
    assert.equal(await originOf(s, "app.css", ".own"), "/app.css:4:0");
    assert.equal(await originOf(s, "app.css", "left: 2px"), "/a.css:4:2");
  });

  for (
    const [title, files, place, message] of [
      [
        "an unknown class",
        { "a.css": "\np { @apply p-1 bg-nope }" },
        "/a.css:2",
        /bg-nope/,
      ],
      [
        "a missing import",
        { "a.css": '\n\n@import "./b.css";' },
        "/a.css:3",
        /Cannot find "\.\/b.css"/,
      ],
      [
        "an open block",
        { "a.css": "\np { top: 0" },
        "/a.css:2",
        /Missing closing }/,
      ],
      [
        "a missing plugin",
        { "a.css": '\n@plugin "./x.js";' },
        "/a.css:2",
        /Cannot find "\.\/x.js"/,
      ],
      [
        "a plugin that is not installed",
        { "a.css": '@plugin "absent";' },
        "/app.css:undefined",
        /Install it.*absent/,
      ],
    ]
  ) {
    it(`reports ${title} at its place`, async () => {
      const app = { "app.css": `${IMPORT}@import "./a.css";` };
      await using s = await site({ ...PROJECT, ...app, ...files }, {
        entries: "app.css",
      });
      assert.equal(lineOf(s.error()), place);
      assert.match(s.error().message, message);
    });
  }

  it("advises @reference where a stylesheet lacks the theme", async () => {
    await using s = await site({ ...PROJECT, "a.css": "p { @apply p-1 }" });
    assert.match(s.error().fix, /@reference/);
  });

  it("leaves alone what only looks like it", async () => {
    const css =
      '/* @apply x */ p { content: "@tailwind base"; @apply --mixin; }';
    await using s = await site({ ...PROJECT, "a.css": css });
    s.assertClean();
    assert.equal(s.text("a.css"), css);
  });

  for (const name of ["tailwindcss", "tailwindcss-3"]) {
    it(`warns of the directives of version 3, with ${name} installed`, async () => {
      const css = "\n@tailwind base;\n@tailwind utilities;\np { @apply p-1 }";
      await using s = await site({
        "../node_modules/tailwindcss": installed(name),
        "a.css": css,
      });
      assert.equal(s.text("a.css"), css);
      assert.deepEqual(s.darkroom.warnings.map(lineOf), ["/a.css:2"]);
      assert.match(s.darkroom.warnings[0].fix, /"postcss" option/);
    });
  }

  it("passes over the import that closes a cycle", async () => {
    await using s = await site({
      ...PROJECT,
      "app.css": `${IMPORT}@import "./b.css"; @import "./c.css";`,
      "b.css": '@import "./c.css"; .b { top: 0 }',
      "c.css": '@import "./b.css"; .c { top: 0 }',
    });
    assert.deepEqual(classesIn(s, ["b", "c"]), ["b", "c"]);
  });

  it("leaves a package's stray directive alone", async () => {
    await using s = await site({
      ...PROJECT,
      ...npmPackage("kit", {}, { "k.css": ".k { @apply nope }" }),
      "main.js": 'import "kit/k.css";',
    });
    s.assertClean();
  });

  it("warns of what would reach a browser in vain", async () => {
    await using s = await site({
      ...PROJECT,
      "app.css": `${IMPORT}@import "./a.css" layer(base);`,
      "a.css": '\n@import "https://fonts.example/a.css";',
      "index.html":
        '<style type="text/tailwindcss">p { @apply p-1 }</style>\n\n<style>p { @apply p-1 }</style>',
    });
    assert.deepEqual(s.darkroom.warnings.map(lineOf), [
      "/a.css:2",
      "/index.html:3",
    ]);
  });
});
