import assert from "node:assert/strict";
import { describe, it } from "node:test";
import autoprefixer from "autoprefixer";
import { delegates } from "../../mod.ts";
import { originOf } from "../support/maps.ts";
import {
  installed,
  lineOf,
  masked,
  packages,
  PNG,
  site,
} from "../support/site.ts";
import { classesIn, IMPORT, PROJECT } from "./tailwind/support.ts";

const prefixer = autoprefixer({ overrideBrowserslist: "safari 14" });
const plugin = (visitors) => ({ postcssPlugin: "test", ...visitors });
const setting = (value) =>
  `{ plugins: [{ postcssPlugin: "set", Declaration: { top(d) { d.value = "${value}" } } }] }`;

describe("the postcss option", () => {
  it("runs plugins once on a stylesheet with its imports, after Sass", async () => {
    let runs = 0;
    await using s = await site({
      "app.css":
        '@layer a; @import "./parts/a.scss" layer(a) print; @import "https://x.example/a.css";\np { top: 0 }',
      "parts/a.scss":
        "$v: none;\na {\n  user-select: $v; background: url(i.png) }",
      "parts/i.png": PNG,
    }, {
      postcss: [prefixer, plugin({ Once: () => void runs++ })],
      sourceMaps: true,
    });
    s.assertClean();
    const css = masked(s.text("app.css")).replace(/\s+/g, " ");
    assert.match(
      css,
      /^@layer a; @import "https:.*@media print \{ @layer a \{ a \{ -webkit-user-select: none;.*url\(\/parts\/i-H.png\)/,
    );
    assert.equal(
      await originOf(s, "app.css", "-webkit-user-select"),
      "/parts/a.scss:3:2",
    );
    assert.equal(await originOf(s, "app.css", "top: 0"), "/app.css:2:4");
    assert.equal(runs, 1);
  });

  it("places warnings and errors in the file that they concern", async () => {
    const strict = plugin({
      Declaration: {
        left: (node, { result }) => void node.warn(result, "No left"),
        right(node) {
          throw node.error("No right");
        },
        bottom() {
          throw new TypeError("A slip");
        },
      },
    });
    await using s = await site(
      { "app.css": '@import "./a.css";', "a.css": "\n\np { left: 0 }" },
      { postcss: [strict], entries: "app.css" },
    );
    assert.deepEqual(s.darkroom.warnings.map(lineOf), ["/a.css:3"]);
    for (
      const [css, place, message] of [
        ["\np { right: 0 }", "/a.css:2", /No right[^]*plugin "test"/],
        ["\np { top: 0 ", "/a.css:2", /Unclosed block/],
        ['\n@import "./b.css";', "/a.css:2", /Cannot find/],
        ["p { bottom: 0 }", "/app.css:undefined", /A slip/],
      ]
    ) {
      await s.edit({ "a.css": css });
      assert.equal(lineOf(s.error()), place);
      assert.match(s.error().message, message);
    }
  });

  it("runs again when a file or a folder that a plugin names changes", async () => {
    let runs = 0;
    const reader = plugin({
      Once(_, { result }) {
        const dir = result.opts.from.replace(/assets.a\.css$/, "");
        runs++;
        result.messages.push(
          { type: "dependency", file: `${dir}tokens.json` },
          {
            type: "dir-dependency",
            dir: `${dir}views`,
            glob: "**/*.{ejs,eta}",
          },
        );
      },
    });
    await using s = await site({
      "a.css": "",
      "../tokens.json": "1",
      "../views/a.txt": "",
    }, { postcss: [reader] });
    for (
      const [edit, more] of [
        [{ "../views/a.txt": "x" }, 0],
        [{ "../tokens.json": "2" }, 1],
        [{ "../views/deep/a.eta": "" }, 1],
        [{ "../views/deep/a.eta": "x" }, 1],
      ]
    ) {
      await s.edit({});
      const before = runs;
      await s.edit(edit);
      assert.deepEqual([edit, runs - before], [edit, more]);
    }
  });

  for (
    const [name, config] of Object.entries({
      "postcss.config.mjs": (value) =>
        `/** @type {object} */ export default ${setting(value)};`,
      "postcss.config.js": (value) => `module.exports = ${setting(value)};`,
      "postcss.config.ts": (value) =>
        `export default (_: object) => (${setting(value)});`,
    })
  ) {
    it(`reads ${name}, and again after an edit`, async () => {
      await using s = await site(
        {
          "../package.json": "{}",
          [`../${name}`]: config("1px"),
          "a.css": "p { top: 0 }",
        },
        { postcss: true },
      );
      assert.equal(s.text("a.css"), "p { top: 1px }");
      await s.edit({ [`../${name}`]: config("2px") });
      assert.equal(s.text("a.css"), "p { top: 2px }");
    });
  }

  it("says what is wrong with a config", async () => {
    await using s = await site({ "../package.json": "{}", "a.css": "" }, {
      postcss: true,
    });
    assert.match(s.error().message, /no postcss.config.js/);
    await s.edit({ "../.postcssrc": "{" });
    assert.match(s.error().message, /\.postcssrc: .*not valid JSON/);
    await s.edit({
      "../.postcssrc": '{ "plugins": { "absent": {}, "off": false } }',
    });
    assert.match(s.error().message, /Install it.*absent/);
    await s.edit({ "../postcss.config.mjs": "export default nope;" });
    assert.match(s.error().message, /postcss.config.mjs: Cannot run.*nope/);
  });

  it("runs Tailwind 3, whose layers may be in other files", async () => {
    await using s = await site({
      "../package.json": "{}",
      "../node_modules/tailwindcss": installed("tailwindcss-3"),
      ...packages("autoprefixer", "postcss"),
      "../postcss.config.cjs": `module.exports = { plugins: {
        tailwindcss: { content: [__dirname + "/views/**/*.{html,ejs}"] },
        autoprefixer: { overrideBrowserslist: "safari 14" },
      } };`,
      "app.css":
        '@import "tailwindcss/components"; @import "./button.css"; @tailwind utilities;',
      "button.css": "@layer components { .button { @apply p-2 } }",
      "../views/a.html": "button select-none",
    }, { postcss: true });
    s.assertClean();
    assert.match(s.text("app.css"), /padding: 0.5rem[^]*-webkit-user-select/);
    await s.edit({ "../views/b.ejs": "p-7" });
    assert.deepEqual(classesIn(s, ["button", "p-7"]), ["button", "p-7"]);
  });

  it("follows Tailwind 4, and passes over that one's plugin", async () => {
    await using s = await site({
      ...PROJECT,
      "../postcss.config.mjs":
        `export default { plugins: ["@tailwindcss/postcss", ...${
          setting("1px")
        }.plugins] };`,
      "app.css": IMPORT,
      "../a.html": "top-9",
    }, { postcss: true });
    s.assertClean();
    assert.match(s.text("app.css"), /\.top-9 \{\s+top: 1px/);
  });

  it("is not served from the cache for other plugins", async () => {
    await using first = await site({ "a.css": "p { user-select: none }" });
    const cache = first.root.path("cache");
    const texts = [];
    for (const postcss of [[plugin({})], [prefixer]]) {
      await using s = await site({ "a.css": first.text("a.css") }, {
        postcss,
        cache,
      });
      texts.push(s.text("a.css").includes("-webkit-"));
    }
    assert.deepEqual(texts, [false, true]);
  });

  it("inlines a file as plugins and its delegate leave it", async () => {
    await using s = await site({
      "app.css": '@import "./b.css";',
      "b.css": "b { color: INK; top: GAP } /* open",
    }, {
      postcss: [plugin({})],
      plugins: [{ transform: (code) => code.replace("INK", "red") }],
      setUp: (darkroom) =>
        darkroom.register(".css", {
          extends: delegates.css,
          parse: { gap: { pattern: /GAP/, handler: () => "1px" } },
        }),
    });
    assert.match(s.text("app.css"), /b \{ color: red; top: 1px \}/);
  });

  it("keeps a file with a namespace apart, and publishes files that import each other", async () => {
    await using s = await site({
      "a.css": '@import "./b.css"; @import "./svg.css"; a {}',
      "b.css": '@import "./a.css"; b {}',
      "svg.css": "@namespace url(http://www.w3.org/2000/svg); text {}",
    }, { postcss: [plugin({})] });
    s.assertClean();
    for (const name of ["a.css", "b.css"]) {
      assert.match(s.text(name), /^@import "[^]*[ab] \{\}[^]*[ab] \{\}/);
    }
  });
});
