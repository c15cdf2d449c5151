// The oracle is Chromium itself, following the imports of the sources.
import assert from "node:assert/strict";
import { it } from "node:test";
import {
  describeInBrowser,
  withPage,
  withSources,
} from "../support/browser.ts";
import { random, range } from "../support/random.ts";
import { masked, PNG, site } from "../support/site.ts";

const PROPERTIES = ["top", "left", "right", "bottom", "background-image"];
const external = (css) => `url("data:text/css,${encodeURIComponent(css)}")`;

/** In each case `main.css` is the entry; `x.css` and `y.css` set `top`. */
const CASES = [
  '@import "x.css"; @import "y.css"; @import "x.css";',
  {
    "main.css": '@import "x.css"; @import "y.css"; @import "x.css";',
    "x.css": "@layer x{p{top:1px}}",
    "y.css": "@layer y{p{top:2px}}",
  },
  '@IMPORT URL( x.css );@i\\6d port/**/"\\79 .css"',
  '@import "x.css"; @import url("y.css',
  '@import "x.css"; @import url(y.css',
  '@import "x.css"; @import "y.css" (min-width: 1px',
  '@import "x.css"; @import "y.css" {}',
  '@import "x.css"; @import y.css; @import;',
  '@import "x.css"; @import url("y.css" more);',
  '@import "x.css" layer(); @import "y.css" layer(a b);',
  '@import "x.css" layer(a.b); @import "y.css" layer(a .b);',
  '@import "x.css" LAYER(a) SUPPORTS(display: grid) screen; @import "y.css" supports(a: b);',
  '@import "x.css" supports((top: 0) and (not (a: b))); @import "y.css" screen supports(top: 0);',
  '@import "x.css" print, nonsense(1), screen; @import "y.css" scope(body);',
  '@import "x.css" layer(b) print; @import "y.css" layer(a); @import "x.css" layer(b);',
  '@layer b, a; @import "x.css" layer(a); @import "y.css" layer(b);',
  '@import "x.css"; @layer a; @import "y.css";',
  '@unknown; ..a{} <!-- @import "x.css"; --> @charset "x"; @import "y.css";',
  '@layer {} @import "x.css";',
  '@import "main.css" layer(b); @import "#a"; @import ""; @layer a{p{top:5px}} @layer b{p{top:6px}}',
  `@import "x.css"; @import ${
    external("p{top:7px;left:7px}")
  }; @import "y.css" layer(a);`,
  {
    "main.css": '@import "x.css"; @import "z.css" layer(a) screen; p{left:1px}',
    "z.css": `@layer q; @import ${
      external("p{top:7px!important;left:7px}")
    } layer supports(top:0); p{right:3px}`,
  },
  {
    "main.css": '@import "x.css"; @import "z.css"; p{left:1px}',
    "z.css": "@namespace url(other); p{top:9px} *|p{right:9px}",
  },
  { "main.css": '@import "x.css"; @namespace url(other); p{top:9px}' },
  ...[
    "p{top:4px",
    "p{top:4px}/* open",
    'p{top:4px;content:"open',
    'p{top:4px;content:"a\\',
    "p{top:4px;b:url(open",
    "p{top:4px;b:a\\",
    "@media screen{p{top:calc(2px + (2px",
    "p{top:4px}a",
    "p{top:4px}@a",
    "@layer z",
    "} p{top:4px}",
    "@a };p{top:4px}",
    "p{top:4px;a:'bad\n}",
    "p{top:4px;a:[}",
    "color:red;p{top:4px}",
  ]
    .map((css) => ({
      "main.css":
        '@import "z.css" screen; @import "z.css" layer(l); p{left:1px}',
      "z.css": css,
    })),
  {
    "main.css": '@import "d/z.css"; p{background-image:var(--i)}',
    "d/z.css": "p{--i:url(p.png)}",
  },
  {
    "main.css": '@import "d/z.css"; p{background-image:var(--i)}',
    "d/z.css":
      '@property --i{syntax:"<url>|none";inherits:true;initial-value:none}p{--i:url(p.png)}',
  },
  {
    "main.css": '@import "d/z.css";',
    "d/z.css": "p{--i:url(p.png);background-image:var(--i)}",
  },
].map((each) => ({
  "x.css": "p{top:1px}",
  "y.css": "p{top:2px}",
  "p.png": PNG,
  "d/p.png": PNG,
  ...typeof each === "string" ? { "main.css": each } : each,
}));

function generatedCase(seed) {
  const r = random(seed);
  const names = ["main", "a", "b", "c", "d"].slice(0, 3 + r.below(3));
  let value = 0;
  const layer = () => r.pick(["x", "y", "z", "x.y"]);
  const rule = () =>
    `p{${r.pick(PROPERTIES.slice(0, 4))}:${++value}px${
      r.chance(0.3) ? "!important" : ""
    }}`;
  const conditions = () =>
    [
      r.pick(["", "", "", "layer", `layer(${layer()})`]),
      r.pick(["", "", "", "", "supports(top:0)", "supports(a:b)"]),
      r.pick(["", "", "", "", "screen", "print"]),
    ].join(" ");
  const target = (index) =>
    r.chance(0.08) ? external(rule()) : `"${
      r.pick(
        r.chance(0.2) || index === names.length - 1
          ? names
          : names.slice(index + 1),
      )
    }.css"`;
  const block = () =>
    r.pick([
      rule(),
      rule(),
      `@layer ${layer()}{${rule()}}`,
      `@layer{${rule()}}`,
      `@media screen{@layer ${layer()}{${rule()}}}`,
      `@layer ${layer()};`,
    ]);
  return Object.fromEntries(names.map((name, index) => [
    `${name}.css`,
    [
      r.chance(0.2) ? `@layer ${layer()}, ${layer()};` : "",
      ...range((index ? 0 : 2) + r.below(3)).map(() =>
        `@import ${target(index)} ${conditions()};`
      ),
      ...r.times(3, block),
    ].join("\n"),
  ]));
}

describeInBrowser("a bundled stylesheet", (visit) => {
  async function compare(cases, options) {
    const files = Object.fromEntries(
      cases.flatMap((files, index) =>
        Object.entries(files).map(([name, css]) => [`${index}/${name}`, css])
      ),
    );
    await using s = await site(files, { entries: /main/, ...options });
    assert.deepEqual(s.darkroom.errors, []);
    await using tab = await visit(
      withSources(files, withPage(s.darkroom, () => "<p>")),
    );
    const styleWith = (href) =>
      tab.evaluate(async ([href, properties]) => {
        const link = Object.assign(document.createElement("link"), {
          rel: "stylesheet",
          href,
        });
        await new Promise((done) =>
          document.head.append(
            Object.assign(link, { onload: done, onerror: done }),
          )
        );
        const style = getComputedStyle(document.querySelector("p"));
        const values = properties.map((name) => style.getPropertyValue(name));
        link.remove();
        return values.join();
      }, [href, PROPERTIES]);
    for (const [index, sources] of cases.entries()) {
      const native = (await styleWith(`/raw/${index}/main.css`)).replace(
        "/raw",
        "",
      );
      const bundled = masked(await styleWith(s.url(`${index}/main.css`)))
        .replace("-H", "");
      assert.equal(
        bundled,
        native,
        JSON.stringify(
          { sources, native, bundled, css: s.text(`${index}/main.css`) },
          null,
          1,
        ),
      );
    }
  }

  it("applies as its sources do, in written cases", () => compare(CASES));

  it("applies as its sources do, lowered and minified", () =>
    compare([...CASES, ...range(20).map(generatedCase)], {
      minify: true,
      targets: "safari13",
    }));

  it("applies as its sources do, in generated graphs", () =>
    compare(range(80).map(generatedCase)));
});
