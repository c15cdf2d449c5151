// The inputs that are mutated. None names a package by `npm:` or `jsr:`, as Deno
// would try to download whatever became of that name.
import * as fs from "node:fs";
import { join } from "node:path";
import { npmPackage, packages, PNG, ROOT } from "../support/site.ts";

const read = (path) => fs.readFileSync(join(ROOT, path), "utf8");

/** The files that the samples name. */
export const NEIGHBOURS = {
  "m.js": "export const a = 1, Cache = 2, Loader = 3; export default 4",
  "m.css": "m{}",
  "p.png": PNG,
  "i.svg": '<?xml version="1.0"?><svg class="a"/>',
  "lib/a.js": "globalThis.a = 1",
  "lib/b.css": "b{}",
  "lib/c.json": "[]",
};

const SCRIPTS = [
  read("node_modules/three/src/loaders/FileLoader.js"),
  read("node_modules/lodash-es/template.js"),
  read("node_modules/preact/dist/preact.mjs"),
  read("examples/htx/assets/baths.js"),
  'import d, { a as b } from "./m.js"; import * as n from "./m.js"; import all from "./m.*"; export * from "./m.js";\n' +
  'export default async function* (x = b) { yield await import("./m.js"), new URL("./p.png", import.meta.url), `${{ d }}` }\n' +
  "export class K extends n.a { static #p = /[/]/g; get [b]() { for (const b of d) new b } }\n//# sourceMappingURL=data:,{}",
].map((code) =>
  code.replace(/\/\*\*[^]*?\*\//g, "").replace(/from '.*?'/g, 'from "./m.js"')
);

const SCRIPTS_THAT_NAME_FILES = [
  'export const a = import.meta.glob(["./lib/**/*.{js,json}", "!**/[b-d]?.@(js|ts)", "/lib/!(b).js"], { eager: true })',
  'import.meta.glob("./lib/[a-c]*.js", { import: "default", query: { raw: true } }); import.meta.glob("/lib/+(a|c).*", { query: "?url" })',
  "import(`./lib/${a}.js`); import(/* @vite-ignore */ `./lib/${a}`); new URL(`./lib/${b}.css?x`, import.meta.url)",
  'if (import.meta.env.DEV) import.meta.hot?.accept("./m.js"); f(import.meta.env, import.meta.env?.A, process.env.NODE_ENV, FLAG)',
  'new Worker("lib/a.js", { type: "module" }); fetch("/lib/c.json?a#b"); new SharedWorker(new URL("./m.js", import.meta.url));\n' +
  'navigator.serviceWorker.register("/lib/a.js", { scope: "/lib/" }); audioWorklet.addModule("m.js"); importScripts("lib/a.js", "/lib/a.js")',
  'const files = ["/p.png", other]; addEventListener("install", () => cache.addAll([...files, `lib/c.json`]))',
  'oninstall = () => cache.addAll(["/p.png", /* a */ "m.css", `lib/c.json`])',
  'import "./m.css"; import u from "./p.png?url"; import t from "./m.css?raw"; import j from "./lib/c.json" with { type: "json" }; import "./lib/*.js"',
];

export const STYLESHEETS = [
  read("node_modules/bootstrap/dist/css/bootstrap-reboot.css"),
  read("examples/site/css/base.css"),
  '@charset "utf-8"; @layer a, b; @import url(m.css) layer(a) supports(top: 0) print; @import "m.css"; @namespace s url(x);\n' +
  '@property --i { syntax: "<url>" } p { --i: url("p.png"); mask: image-set("p.png?asset-content=utf8" 1x) } /*# sourceMappingURL=x */',
  '@import "lib/*.css"; @import "https://example.test/a.css" screen; @font-face { src: url(p.png?#iefix) format("a"); unicode-range: U+0-7F }',
];

export const MODERN_STYLESHEETS = [
  "/*! licence */ a > b , c:is( d + e ) [f = 'g' i] { margin: 0px -0.50em !important ; color : #FF0000; top: calc( 1.0px + 2% ) ; --v: { a : b } ; }",
  ".a { user-select: none; inset: 0; & > .b, .c & { color: lab(50% 1 2) } @media (width <= 40em) { margin-inline: 1px 2px } top: 0 }",
  ":root { color-scheme: light dark; --c: oklch(0.5 0.1 20); color: light-dark(#ffffff, color-mix(in srgb, red 10%, var(--c, ))) }",
  "@supports (user-select: none) and selector(:dir(rtl)) { ::file-selector-button, :not(a, b)::placeholder { *zoom: 1 } } @keyframes k { 0.0% { rotate: 1deg } }",
  "@container a (1px < width) and style(--a: b) { .\\31 /**/ a/**/b:nth-child( 2n + 1 ) { font: 1.50em/1 'a', b; filter: progid:a(b=1) } } @layer a , b ;",
];

export const PAGES = [
  read("examples/site/index.html"),
  '<base href="/"><meta charset=latin1><link rel=stylesheet href="m.css?asset-content=displace"><style>@import "m.css"</style>\n' +
  '<script type=module integrity=x src=m.js></script><script type=module>import "./m.js"</script><img srcset="p.png 1x,p.png" style="a:url(p&#46;png)">\n' +
  '<iframe srcdoc="<img src=&quot;p.png&quot;>"></iframe><svg><use href="p.png#a"/><![CDATA[<]]></svg><script src="m.js?asset-content=displace"></script>',
  '<script type=importmap>{ "imports": { "m": "./m.js", "lib/": "/lib/" }, "scopes": { "/lib/": { "m": "/m.js" } } }</script>\n' +
  '<script type=module>import { a } from "m"; await import("lib/a.js"); new URL("p.png", import.meta.url)</script><script>fetch("lib/c.json")</script>',
  '<meta http-equiv=refresh content="1; url=/p.png"><meta property=og:image content="https://example.test/p.png"><link rel=preload as=image imagesrcset="p.png 2x">\n' +
  '<a href="/lib/c.json?a#b" onclick="open(\'p.png?asset-path\')" data-src=p.png data-srcset="p.png 1w"><img class=b alt=c src="i.svg?asset-content=displace"><object data=p.png></object><form action=/lib/></form>',
];

export const PAGES_TO_MINIFY = [
  "<!doctype html>\n<html>\n <head>\n  <title> a  b </title> <!-- c -->\n </head>\n <body  a = 'b'  c >\n <pre>\n\n a <!-- d -->\n</pre> &am<!-- e -->p; <br  /> <textarea>\n <!-- f --></textarea>",
  "<!doctype html><table> <!-- a --> <tr> b <!-- c --> <td>d  e</table><select> <!-- f --> <option>g</select><template> <b> <p> </b> </template><!--[if a]> <![endif]-->",
  "<html><svg> <title>a</title> <foreignObject> <p> <!-- b --> </foreignObject> <g  c=d /> </svg> <math> <mi> e </math> <noscript> <!-- f --> </noscript><listing><!-- g -->\n",
];

export const IMAGES = [
  '<?xml version="1.0" encoding="latin1"?><?xml-stylesheet href="m.css"?>\n<!DOCTYPE svg [ <!ENTITY a "b"> <!-- c --> ]>\n<svg  a="b" >\n <g> <!-- d --> </g>\n <text> e <tspan /> </text>\n</svg>',
  '<svg> <style><![CDATA[ @import "m.css"; a { fill: url(p.png) } ]]></style> <image xlink:href="p.png" /> <a href=\'/m.css\'> <use href="#a" fill="url(&quot;p.png#b&quot;)"/> </a> </svg>',
];

const MANIFEST = JSON.stringify({
  start_url: "/lib/c.json?a",
  scope: "/",
  icons: [{ src: "p.png", sizes: [1.5e3, true, null] }],
  shortcuts: [{ url: "m.css", icons: [{ src: "/p.png?asset-content" }] }],
});

/** A path after "source" could have Tailwind scan folders outside the site. */
const scansOnlyItsSite = (css) => !/source[^]*(?:\/|\.\.)/.test(css);

/**
 * By name: the `extension` and `samples` of a kind of file, the `options` and
 * further `files` that it needs, and a `count` for each round if it is slow.
 */
export const SUBJECTS = {
  "scripts": { extension: "js", samples: SCRIPTS },
  "scripts that name files": {
    extension: "js",
    samples: SCRIPTS_THAT_NAME_FILES,
    options: {
      prefix: "/static",
      define: { "import.meta.env.A": "1", FLAG: "2" },
    },
  },
  "stylesheets": { extension: "css", samples: STYLESHEETS },
  "stylesheets for older browsers": {
    extension: "css",
    samples: MODERN_STYLESHEETS,
    options: { targets: ["chrome80", "safari13"], minify: { css: true } },
  },
  "CSS Modules": {
    extension: "module.css",
    samples: [
      '@import "m.css" layer(a); @value w: 2px; @value v from "./n.module.css"; .a, :local(.b) { composes: n n from "./n.module.css", e from global; top: w }\n' +
      ':global { .f :local .g:not(#h, [i=".j"]) { animation: k 1s, global(l) } } @keyframes :local(k) { 1.5% {} } :export { m: w }',
      ".a { top: 0 } .b { composes: a; composes: global(c); &:hover .d { mask: url(p.png) } } @scope (.a) to (:global(.b)) { .\\31 0 {} }",
      '@value v as u, w from "./n.module.css"; @value q: (min-width: u); @media q { .a { animation-name: "k"; top: w } } .b { composes: n from "./n.module.css" }',
    ],
    files: { "n.module.css": "@value v: 1px; @value w: v; .n {}" },
  },
  "Tailwind's directives": {
    extension: "css",
    samples: [
      '@import url(m.css) layer(a); @import "lib/*.css"; @theme { --color-a: red; --spacing: 1px } @tailwind utilities source(none); @source inline("p-{1,2}"); @source not "lib";',
      '@theme { --spacing: 1px } @tailwind utilities source("lib"); @source "*.{js,css}";',
      '@reference "./theme.css"; @utility b-* { top: --value(integer) } @custom-variant c (&:hover); a { @apply p-1 c:b-2; mask: url(p.png); top: --spacing(2) }',
    ],
    files: {
      ...packages("tailwindcss"),
      "../package.json": "{}",
      "theme.css":
        "@theme { --spacing: 1px } @tailwind utilities source(none);",
    },
    accepts: scansOnlyItsSite,
    count: 4,
  },
  "Sprockets' directives in scripts": {
    extension: "js",
    samples: [
      "// a\n//= require lib/a\n//= require_self\n//= require_tree ./lib\n//= stub 'lib/a.js'\n//= link \"p.png\"\nvar a",
      "/* a\n *= require kit\n *= require_directory ./lib\n *= link_tree ./lib .css\n *= link_directory ./lib/../lib text/*\n *= depend_on lib/c\\.json */ 'use strict'",
      "#= require ./lib/a\n###\n= depend_on_asset p.png\n= depend_on_directory ./lib\n###\n",
    ],
    files: npmPackage("kit", { main: "a" }, { "a.js": "var kit" }),
    options: { sprockets: true },
  },
  "Sprockets' directives in stylesheets": {
    extension: "css",
    samples: [
      '/*\n *= require m\n *= require_self\n *= require_tree ./lib\n */\n//= stub lib/b\n@import "m.css"; a { mask: url(p.png), image-url("p.png") }',
    ],
    options: { sprockets: true },
  },
  "Sass with Sprockets' helpers": {
    extension: "scss",
    samples: [
      '//= require m\n@import "lib/*", "m"; a { b: image-url("p.png?#c"); d: asset-path("./p.png"); e: asset-data-url("p.png"); f: stylesheet-url("m") }',
    ],
    options: { sprockets: true },
    count: 4,
  },
  "pages": {
    extension: "html",
    samples: PAGES,
    options: { base: "/app" },
  },
  "images": { extension: "svg", samples: IMAGES, options: { base: "/app" } },
  "XML": { extension: "xml", samples: IMAGES, options: { base: "/app" } },
  "web manifests": {
    extension: "manifest.json",
    samples: [MANIFEST],
    options: { base: "/app" },
  },
  "HTX templates": {
    extension: "htx",
    samples: [
      read("examples/htx/assets/baths.htx"),
      '<template><p a="`${1}`" htx-key=${k}>if (a) {\n  text &amp; ${`${"}"}`} <!-- c -->\n  more\n<htx-content>\\$</htx-content>}<svg><g/></svg><img src=p.png></template>',
    ],
  },
  "EJS templates": {
    extension: "jst.ejs",
    samples: [
      "<% for (const n of items) { -%>\n<%= typeof n %><%- { n, m } %><%# c %><%% <%_ } _%>",
    ],
  },
  "Vue components": {
    extension: "vue",
    samples: [
      '<script setup lang="ts">const { a } = defineProps<{ a: 1 }>()</script><template><img src="./p.png" srcset="/p.png 2x" :a="a"></template>\n' +
      '<style scoped>a { top: v-bind(a); mask: url(p.png) }</style><style module="b">.c {}</style>',
      '<template><a/></template><style scoped>@import "./m.css"; a :deep(b) { top: v-bind("c.d") }</style>',
      '<script src="./m.js"></script><template lang="html"><a href="/b">{{ c }}</a></template><style src="./m.css"></style><docs>d</docs>',
    ],
    files: packages("vue"),
    options: {
      javascript: "bundle",
      imports: { vue: "https://example.test/vue.js" },
    },
    isImported: true,
    count: 4,
  },
  "Svelte components": {
    extension: "svelte",
    samples: [
      '<script lang="ts">import m from "./m.js"; enum A { b }</script><p class="c">{m}{A.b}</p><style lang="css">.c { mask: url(p.png) }</style>',
    ],
    files: packages("svelte"),
    options: {
      javascript: "bundle",
      imports: { "svelte/": "https://example.test/" },
    },
    isImported: true,
    count: 4,
  },
};
