// Mutates real input. `FUZZ_ROUNDS=2000` makes a long run of it.
import assert from "node:assert/strict";
import * as fs from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { describe, it } from "node:test";
import * as acorn from "acorn";
import { AssetError } from "../mod.ts";
import { random, range } from "./support/random.ts";
import { PNG, ROOT, site } from "./support/site.ts";

const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 3);
const MODES = ["iife", "importmap", "concat"];
const read = (path) => fs.readFileSync(join(ROOT, path), "utf8");

const SAMPLES = {
  js: [
    read("node_modules/three/src/loaders/FileLoader.js"),
    read("node_modules/lodash-es/template.js"),
    read("node_modules/preact/dist/preact.mjs"),
    read("examples/htx/assets/baths.js"),
    'import d, { a as b } from "./m.js"; import * as n from "./m.js"; import all from "./m.*"; export * from "./m.js";\n' +
    'export default async function* (x = b) { yield await import("./m.js"), new URL("./p.png", import.meta.url), `${{ d }}` }\n' +
    "export class K extends n.a { static #p = /[/]/g; get [b]() { for (const b of d) new b } }\n//# sourceMappingURL=data:,{}",
  ].map((code) =>
    code.replace(/\/\*\*[^]*?\*\//g, "").replace(/from '.*?'/g, 'from "./m.js"')
  ),
  css: [
    read("node_modules/bootstrap/dist/css/bootstrap-reboot.css"),
    read("examples/site/css/base.css"),
    '@charset "utf-8"; @layer a, b; @import url(m.css) layer(a) supports(top: 0) print; @import "m.css"; @namespace s url(x);\n' +
    '@property --i { syntax: "<url>" } p { --i: url("p.png"); mask: image-set("p.png?asset-content=utf8" 1x) } /*# sourceMappingURL=x */',
  ],
  "module.css": [
    '@import "m.css" layer(a); @value w: 2px; @value x from "./m.css"; .a, :local(.b) { composes: c d from "./m.css", e from global; top: w }\n' +
    ':global { .f :local .g:not(#h, [i=".j"]) { animation: k 1s, global(l) } } @keyframes :local(k) { 1.5% {} } :export { m: w }',
    ".a { top: 0 } .b { composes: a; composes: global(c); &:hover .d { mask: url(p.png) } } @scope (.a) to (:global(.b)) { .\\31 0 {} }",
  ],
  html: [
    read("examples/site/index.html"),
    '<base href="/"><meta charset=latin1><link rel=stylesheet href="m.css?asset-content=displace"><style>@import "m.css"</style>\n' +
    '<script type=module integrity=x src=m.js></script><script type=module>import "./m.js"</script><img srcset="p.png 1x,p.png" style="a:url(p&#46;png)">\n' +
    '<iframe srcdoc="<img src=&quot;p.png&quot;>"></iframe><svg><use href="p.png#a"/><![CDATA[<]]></svg><script src="m.js?asset-content=displace"></script>',
  ],
  htx: [
    read("examples/htx/assets/baths.htx"),
    '<template><p a="`${1}`" htx-key=${k}>if (a) {\n  text &amp; ${`${"}"}`} <!-- c -->\n  more\n<htx-content>\\$</htx-content>}<svg><g/></svg><img src=p.png></template>',
  ],
  "jst.ejs": [
    "<% for (const n of items) { -%>\n<%= typeof n %><%- { n, m } %><%# c %><%% <%_ } _%>",
  ],
};
const TOKENS = String
  .raw`" ' ${"` ${"} { } ( ) [ ] < > / \ /* */ // <!-- --> </ <% %> & # ? * = => , ; : . @ url( import export
  default async await class \u{ &#x <script> <svg> @import @layer`.split(/\s+/)
  .concat("\n", "\r", "\0", " ", "\u2028", "😀");

function mutate(r, sample) {
  let text = sample;
  for (const _ of range(1 + r.below(3))) {
    const [at, from, length] = [
      r.below(text.length + 1),
      r.below(text.length + 1),
      r.below(12),
    ];
    const inserted = r.pick([
      "",
      r.pick(TOKENS),
      r.pick(TOKENS),
      text.slice(from, from + length * 3),
    ]);
    text = text.slice(0, at) + inserted +
      (r.chance(0.05) ? "" : text.slice(r.chance(0.5) ? at : at + length));
  }
  return text.toWellFormed();
}

function parses(code) {
  try {
    return Boolean(
      acorn.parse(code, { ecmaVersion: "latest", sourceType: "module" }),
    );
  } catch {
    return false;
  }
}

async function expectOnlyAssetErrors(files, javascript) {
  await using s = await site(
    {
      ...files,
      "m.js": "export const a = 1; export default 2",
      "m.css": "m{}",
      "p.png": PNG,
    },
    { javascript, sourceMaps: true },
  );
  for (const { path, cause, reason } of s.darkroom.errors) {
    const input = `${reason} in ${javascript} mode: ${
      JSON.stringify(files[path.slice(1)])
    }`;
    // Anything else that a scanner throws is wrapped, and shows as a cause.
    assert.ok(
      cause === undefined || cause instanceof AssetError,
      `${cause?.stack}\n${input}`,
    );
    assert.doesNotMatch(reason, /Two rules/, input);
    if (path.endsWith(".js") && /^(Unexpected|Unterminated)/.test(reason)) {
      assert.ok(!parses(files[path.slice(1)]), input);
    }
  }
  for (const [name, text] of Object.entries(files)) {
    const isSound = name.endsWith(".js") && javascript === "iife" &&
      s.asset(name).errors.length === 0;
    if (isSound && parses(text)) {
      assert.ok(parses(s.text(name)), JSON.stringify(text));
    }
  }
}

/** What long runs have found. */
const FINDS = {
  "comment.js": "f(a<!--b)",
  "await.js": "export const a = await/($^)/",
  "twice.html": '<script integrity=x href="p.png" src=m.js></script>',
};

describe("a scanner", () => {
  it("copes with what long runs have found", async () => {
    for (const mode of MODES) await expectOnlyAssetErrors(FINDS, mode);
  });

  for (const [extension, samples] of Object.entries(SAMPLES)) {
    it(`ends, and throws only asset errors, on mutated .${extension}`, async () => {
      for (const seed of range(ROUNDS)) {
        const r = random(seed);
        const files = range(100).map((
          n,
        ) => [`${n}.${extension}`, mutate(r, r.pick(samples))]);
        await expectOnlyAssetErrors(
          Object.fromEntries(files),
          MODES[seed % MODES.length],
        );
      }
    });
  }
});
