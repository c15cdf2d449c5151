import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { transform } from "lightningcss";
import { openSite } from "../../dev/hot/support.ts";
import { describeInBrowser, pageFor, seenOn } from "../../support/browser.ts";
import { originOf } from "../../support/maps.ts";
import {
  lineOf,
  logOf,
  masked,
  npmPackage,
  PNG,
  site,
} from "../../support/site.ts";

const MAIN = 'import names from "./a.module.css"; log(JSON.stringify(names));';
const withoutHash = (text) => text.replace(/_[\da-f]{8}\b/g, "_H");

/** The rules and the names that a module comes to. */
async function compiled(css, files) {
  await using s = await site(
    { "main.js": MAIN, "a.module.css": css, ...files },
    { javascript: "iife" },
  );
  s.assertClean();
  const [, url] = /href="(.*?)"/.exec(s.darkroom.tags("main.js"));
  return {
    css: withoutHash(masked(await (await s.get(url)).text())),
    names: JSON.parse(withoutHash(logOf(s, "main.js")[0])),
  };
}

const normalised = (css, options) =>
  transform({
    filename: "a.css",
    code: new TextEncoder().encode(css),
    minify: true,
    ...options,
  });

describe("a CSS Module", () => {
  for (
    const css of [
      ".a, #b > p.c-d:not(.e, [x='.f'])::after { content: '.g'; width: 1.5em }",
      ".a :global(.b .c) .d, :global(#e):hover, .f:is(:global(.g), .h) { top: 0 }",
      ":local(.a) { top: 0; .b & { top: 1px } &.c { top: 2px } }",
      ".a { animation: 1s spin } @keyframes spin { 50.5% { top: 0 } } .b { animation-name: spin }",
      "@media (min-width: 1.5em) { @supports (top: 0) { .a { color: #fff } } }",
      "@scope (.a) to (.b) { .c { top: 0 } }",
      String.raw`.sm\:a, .\31 0, .é { top: 0 }`,
    ]
  ) {
    it(`is scoped as Lightning CSS does it: ${css}`, async () => {
      const expected = normalised(css, {
        cssModules: { pattern: "[local]_H" },
      });
      const actual = await compiled(css);
      assert.equal(String(normalised(actual.css).code), String(expected.code));
      assert.deepEqual(
        actual.names,
        Object.fromEntries(
          Object.entries(expected.exports).map((
            [key, { name }],
          ) => [key, name]),
        ),
      );
    });
  }

  for (
    const [css, expected] of [
      [
        ":global .a .b, .c :global .d :local .e { top: 0 }",
        ".a .b,.c_H .d .e_H{top:0}",
      ],
      [
        ":global { .a { top: 0 } } .b { :global { .c { top: 0 } } }",
        ".a{top:0}.b_H{&{& .c{top:0}}}",
      ],
      [
        "@keyframes end { to { top: 0 } } .a { animation: var(--b, var(--c, end)) steps(2, end), :local(end), global(end) }",
        "@keyframes end_H{to{top:0}}.a_H{animation:var(--b,var(--c,end_H)) steps(2, end), end_H, end}",
      ],
      [
        "@keyframes k { to { top: 0 } } .a { animation: var(--b); --b: var(--c, var(--b)); --c: k 1s; --area: k }",
        "@keyframes k_H{to{top:0}}.a_H{animation:var(--b);--b:var(--c,var(--b));--c:k_H 1s;--area:k}",
      ],
      [
        "@keyframes --k { to { top: 0 } } .a { animation: --k var(--k) } .b { --k: 1s }",
        "@keyframes --k_H{to{top:0}}.a_H{animation:--k_H var(--k)}.b_H{--k:1s}",
      ],
      [
        "@keyframes :global(a) { to { top: 0 } } .b { animation-name: a, elsewhere }",
        "@keyframes a{to{top:0}}.b_H{animation-name:a,elsewhere}",
      ],
    ]
  ) {
    it(`leaves global what says so: ${css}`, async () => {
      assert.equal(
        String(normalised((await compiled(css)).css).code),
        expected,
      );
    });
  }

  it("composes from itself, from other files and from global", async () => {
    const { css, names } = await compiled(
      `.a { composes: b; composes: g from global; top: 1px }
      .b { composes: x-y from "./parts/b.module.scss"; composes: p from "./plain.css" }`,
      {
        "parts/b.module.scss":
          ".z { top: 3px } .x { &-y { composes: z; top: url(i.png) } }",
        "parts/i.png": PNG,
        "plain.css": ".p { top: 4px }",
      },
    );
    assert.deepEqual(names, {
      a: "a_H b_H x-y_H z_H p_H g",
      b: "b_H x-y_H z_H p_H",
    });
    assert.deepEqual(css.match(/(?<=top: )[^\s;]+/g), [
      "3px",
      "url(/parts/i-H.png)",
      "4px",
      "1px",
    ]);
  });

  it("exports @value and :export, and scopes what it imports", async () => {
    const { css, names } = await compiled(
      `@import "./b.css"; @value small, ink as dark from "./values.css"; @value gap: 2px;
      @media small { .a { margin: gap; color: dark } } :export { wide: 90em }`,
      {
        "values.css": "@value small: (max-width: 9em); @value ink: #123;",
        "b.css": ".b { top: 0 }",
      },
    );
    assert.equal(
      String(normalised(css).code),
      ".b_H{top:0}@media (width<=9em){.a_H{color:#123;margin:2px}}",
    );
    assert.deepEqual(names, {
      a: "a_H",
      b: "b_H",
      small: "(max-width: 9em)",
      dark: "#123",
      gap: "2px",
      wide: "90em",
    });
  });

  it("has names that go by its path alone", async () => {
    const files = (rules) => ({
      "main.js":
        'import { a } from "./a.module.css"; import { a as b } from "./b/a.module.css"; log(a + " " + b);',
      "a.module.css": `.a { ${rules} }`,
      "b/a.module.css": `.a { ${rules} }`,
    });
    await using first = await site(files("top: 0"), { javascript: "iife" });
    await using second = await site(files("left: 0"), {
      javascript: "iife",
      minify: true,
    });
    const [names] = logOf(first, "main.js");
    assert.deepEqual(logOf(second, "main.js"), [names]);
    assert.equal(new Set(names.split(" ")).size, 2);
  });

  it("is plain CSS to a page, and no entry if only scripts import it", async () => {
    await using s = await site({
      "main.js": MAIN,
      "a.module.css": ".a {}",
      "system.module.css": ".b { top: 0 }",
    });
    assert.equal(s.text("system.module.css"), ".b { top: 0 }");
    assert.throws(() => s.url("a.module.css"), /part of the module/);
  });

  it("has a source map", async () => {
    await using s = await site(
      {
        "main.js": MAIN.replace(".css", ".scss"),
        "a.module.scss": "$a: 1px;\n.a {\n  top: $a }",
      },
      { sourceMaps: true },
    );
    assert.equal(
      await originOf(s, "a.module.scss~scoped.css", "top"),
      "/a.module.scss:3:2",
    );
  });

  for (
    const [css, message] of [
      [".a { composes: nope }", /no class "nope"/],
      [".a p { composes: b } .b {}", /one local class/],
      ['.a { composes: b from "./nope.css" }', /Cannot find/],
      ['.a { composes: nope from "./b.module.css" }', /nope/],
      ['.a { composes: c from "./c.module.css" }', /compose from one another/],
      ['@value nope from "./b.module.css";', /no @value "nope"/],
    ]
  ) {
    it(`reports at its place: ${css}`, async () => {
      await using s = await site({
        "main.js": MAIN,
        "a.module.css": `\n${css}`,
        "b.module.css": ".b {}",
        "c.module.css": '.c { composes: a from "./a.module.css" }',
      }, { entries: "main.js" });
      assert.equal(lineOf(s.error()), "/a.module.css:2");
      assert.match(s.error().message, message);
    });
  }

  it("takes a value from Sass, before or after it is defined, and no comment for a rule", async () => {
    const { css, names } = await compiled(
      ':local .a { top: gap; compose-with: b from "./b.module.scss" } @value gap from "./b.module.scss";',
      {
        "b.module.scss":
          '$n: 2px; @value gap: #{$n * 2}; .b { left: 0; /* composes: a from "./a.module.css"; */ }',
      },
    );
    assert.match(css, /top: 4px/);
    assert.deepEqual(names, { a: "a_H b_H", gap: "4px" });
  });

  it("may compose from many files that do the same, 2^40 ways", async () => {
    const rules = (n) =>
      `.c { top: 0 } ${
        [1, 2].map((step) =>
          `@value v${step} from "./${
            n + step
          }.module.css"; .d${step} { composes: c from "./${
            n + step
          }.module.css" }`
        ).join(" ")
      }`;
    const files = Array.from(
      { length: 62 },
      (
        _,
        n,
      ) => [
        `${n}.module.css`,
        n < 60 ? rules(n) : "@value v1: 1; @value v2: 2; .c {}",
      ],
    );
    const { names } = await compiled(rules(-1), Object.fromEntries(files));
    assert.deepEqual([names.v2, names.d1], ["2", "d1_H c_H"]);
  });

  it("fails for a late import of nothing only once a script imports it", async () => {
    await using s = await site({
      "a.module.css": '.a {}\n@import "./nope.css";',
    });
    assert.deepEqual(s.darkroom.errors, []);
    await s.edit({ "main.js": MAIN });
    assert.equal(lineOf(s.error()), "/a.module.css:2");
  });
});

const ORDER = 'getComputedStyle(document.querySelector("p")).order';

describeInBrowser("stylesheets that scripts take values from", (visit) => {
  const MODES = [{}, { dev: true }, { javascript: "iife" }, {
    javascript: "bundle",
    minify: true,
  }];

  for (const options of MODES) {
    it(`modules apply, lazily and from packages, with ${JSON.stringify(options)}`, async () => {
      await using s = await site({
        "index.html": pageFor(),
        "main.js":
          `import { a, "b-c" as b } from "./a.module.css"; import kit from "kit";
          const p = document.querySelector("p"), orders = [];
          const look = (name) => { p.className = name; orders.push(${ORDER}); };
          [a, b, "a", kit].forEach(look);
          import("./lazy.module.css").then((lazy) => { look(lazy.default.a); globalThis.seen = orders; });`,
        "a.module.css": ".a { order: 1 } .b-c { composes: a; order: 2 }",
        "lazy.module.css": ".a { order: 4 }",
        ...npmPackage("kit", { type: "module" }, {
          "index.js": 'import s from "./k.module.css"; export default s.a;',
          "k.module.css": ".a { order: 3 }",
        }),
      }, options);
      assert.deepEqual(await seenOn(visit, s), ["1", "2", "0", "3", "4"]);
    });
  }

  for (const options of [...MODES, { javascript: "importmap" }]) {
    it(`with { type: "css" } gives a CSSStyleSheet, with ${JSON.stringify(options)}`, async () => {
      await using s = await site({
        "index.html": pageFor(),
        "main.js": `import sheet from "./css/a.css" with { type: "css" }
          import kit from "kit";
          import("./b.module.css", { with: { type: "css" } }).then(({ default: lazy }) => {
            globalThis.seen = [undefined, sheet, kit, lazy].map((each) => {
              document.adoptedStyleSheets = each ? [each] : [];
              return ${ORDER};
            }).concat(/css.i-\\w+\\.png/.test(sheet.cssRules[1].cssText));
          });`,
        "css/a.css": "p { order: 1 } b { background: url(i.png) }",
        "css/i.png": PNG,
        "b.module.css": "p, .a { order: 3 }",
        ...npmPackage("kit", { type: "module" }, {
          "index.js":
            'import s from "./k.css" with { type: "css" }; export default s;',
          "k.css": "p { order: 2 }",
        }),
      }, options);
      assert.deepEqual(await seenOn(visit, s), ["0", "1", "2", "3", true]);
    });
  }

  it("an edit of a module runs no script, unless its names change", async () => {
    await using page = await openSite(visit, {
      "main.js": `import names from "./a.module.css"; import.meta.hot.accept();
        document.querySelector("p").className = Object.values(names).join(" "); log(Object.keys(names));`,
      "a.module.css": ".a { order: 1 }",
    });
    await page.logs("a");
    await page.shows({ "a.module.css": ".a { order: 2 }" }, `${ORDER} === "2"`);
    await page.updates({ "a.module.css": ".a {} .b { order: 3 }" }, "a,b");
    await page.tab.until(`${ORDER} === "3"`);
  });
});
