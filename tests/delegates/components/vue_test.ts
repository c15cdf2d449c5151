import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { Darkroom, delegates } from "../../../mod.ts";
import { openSite } from "../../dev/hot/support.ts";
import { describeInBrowser, pageFor, seenOn } from "../../support/browser.ts";
import { originOf } from "../../support/maps.ts";
import { lineOf, npmPackage, packages, PNG, site } from "../../support/site.ts";
import { IMPORT, PROJECT } from "../tailwind/support.ts";

const MAIN = `import { createApp } from "vue"; import App from "./App.vue";
  createApp(App).mount(document.body.appendChild(document.createElement("div")));`;
const APP = { ...packages("vue"), "main.js": MAIN };

const order = (selector) =>
  `getComputedStyle(document.querySelector("${selector}")).order`;
const text = (selector) => `document.querySelector("${selector}")?.textContent`;

const FEATURES = {
  ...APP,
  ...PROJECT,
  ...npmPackage("kit", { type: "module", sideEffects: false }, {
    "index.js": 'export { default as Kit } from "./Kit.vue";',
    "Kit.vue":
      '<template><i id="kit" /></template><style scoped>i { order: 8 }</style>',
  }),
  "../tsconfig.json":
    '{ "compilerOptions": { "paths": { "@/*": ["./assets/*"] } } }',
  "index.html": pageFor(),
  "App.vue": `<script setup lang="ts">
      import { defineAsyncComponent, ref } from "vue";
      import { Kit } from "kit";
      import Options from "@/parts/Options.vue";
      import Typed from "./parts/Typed.vue";
      import Apart from "./parts/Apart.vue";
      const Lazy = defineAsyncComponent(() => import("./parts/Lazy.vue"));
      enum Rank { First = 3 }
      const rank = ref<number>(Rank.First);
    </script>
    <template>
      <b id="scoped" /><u id="bound" /><s id="module" :class="$style.a" /><q id="applied" />
      <Options /><Typed :label="(rank as number).toFixed(1)" wide /><Kit /><Apart /><Lazy />
      <img src="./parts/i.png"><img src="@/parts/i.png"><img src="/parts/i.png">
      <video id="route" preload="none" src="/videos/1" />
    </template>
    <style scoped lang="scss">
      @use "./parts/ranks";
      b { order: ranks.$one; background: url(./parts/i.png) }
      :deep(em) { order: 2 }
      u { order: v-bind(rank) }
    </style>
    <style module>.a { order: 4 }</style>
    <style scoped>@reference "./theme.css"; q { @apply order-fifth }</style>`,
  "theme.css": `${IMPORT}@theme { --order-fifth: 5 }`,
  "parts/_ranks.scss": "$one: 1;",
  "parts/i.png": PNG,
  "parts/Options.vue":
    `<template><div><b id="unscoped">{{ n }}</b><em id="deep" /></div></template>
    <script>export default { data: () => ({ n: 6 }) }</script>`,
  "parts/Options.js": "",
  "parts/types.ts": "export interface Props { label: string; wide?: boolean }",
  "parts/Typed.vue":
    `<script setup lang="ts">import type { Props } from "./types"; defineProps<Props>();</script>
    <template><p id="typed">{{ label }} {{ wide }}</p></template>`,
  "parts/Apart.vue":
    '<template src="./apart.html" /><script src="./apart.ts" lang="ts" /><style scoped src="./apart.css" />',
  "parts/apart.html": '<kbd id="apart">{{ n }}</kbd>',
  "parts/apart.ts": "export default { data: (): object => ({ n: 7 }) };",
  "parts/apart.css": "b, kbd { order: 7 }",
  "parts/Lazy.vue":
    '<template><a id="lazy" /></template><style>#lazy { order: 9 }</style>',
};

describeInBrowser("a Vue component", (visit) => {
  for (
    const options of [{}, { dev: true }, { minify: true, prefix: "/static" }]
  ) {
    it(`has TypeScript, styles of each kind and assets, with ${JSON.stringify(options)}`, async () => {
      await using s = await site(FEATURES, options);
      s.assertClean();
      const ids = "scoped deep bound module applied unscoped apart kit lazy"
        .split(" ");
      const seen = await seenOn(visit, s, {
        path: `${options.prefix ?? ""}/index.html`,
        until:
          `document.querySelector("#lazy") && [...document.images].every((i) => i.naturalWidth) && [
          [${ids.map((id) => order(`#${id}`))}].join(""),
          ${text("#typed")}, ${text("#unscoped")}, ${text("#apart")},
          document.querySelector("#route").getAttribute("src")]`,
      });
      assert.deepEqual(seen, ["123450789", "3.0 true", "6", "7", "/videos/1"]);
    });
  }

  it("has the styles of a custom element in its shadow root", async () => {
    await using s = await site({
      ...APP,
      "index.html": pageFor(),
      "main.js":
        `import { defineCustomElement } from "vue"; import A from "./A.ce.vue";
        customElements.define("x-a", defineCustomElement(A));
        const { shadowRoot } = document.body.appendChild(document.createElement("x-a"));
        globalThis.seen = [shadowRoot, document].map((root) => getComputedStyle(root.querySelector("p")).order);`,
      "A.ce.vue": "<template><p /></template><style>p { order: 1 }</style>",
    });
    assert.deepEqual(await seenOn(visit, s), ["1", "0"]);
  });

  it("styles its slot's content from another file", async () => {
    const frame = (style) => `<template><div><slot /></div></template>${style}`;
    await using s = await site({
      ...APP,
      "index.html": pageFor(),
      "App.vue":
        `<script setup>import A from "./A.vue"; import B from "./B.vue";</script>
        <template><A><b /></A><B><i /></B><u /></template>`,
      "A.vue": frame('<style scoped src="./slots.scss" />'),
      "B.vue": frame('<style scoped lang="scss">@use "./slots";</style>'),
      "slots.scss": ":slotted(*) { order: 1 }",
    });
    const until = `[${["b", "i", "u"].map(order)}].join("")`;
    assert.equal(await seenOn(visit, s, { until }), "110");
  });

  it("may have an apostrophe in its name, and in a URL", async () => {
    await using s = await site({
      ...APP,
      "index.html": pageFor(),
      "main.js": MAIN.replace("App.vue", "It's.vue"),
      "It's.vue":
        `<script setup>const a = 1;</script><template><img src="./it's.png"><video preload="none" src="/it's" /></template>`,
      "it's.png": PNG,
    });
    const until = "document.images[0].naturalWidth";
    assert.equal(await seenOn(visit, s, { until }), 1);
  });

  it("keeps its state through edits of its template and styles, and its parent's through any", async () => {
    const counter = (
      { label = "a", rank = 1, logic = "step", note = "", more = "" },
    ) => ({
      "Counter.vue":
        `<script setup lang="ts">import { ref } from "vue"; import { step } from "./step";
        ${note} const n = ref(0), by: number = ${logic}; log("setup");</script>
        <template><button @click="n += by">${label}{{ n }}</button></template>
        <style scoped lang="scss">@use "./base"; button { order: ${rank} + base.$n }</style>${more}`,
    });
    await using page = await openSite(visit, {
      ...APP,
      ...counter({}),
      "step.ts": "export const step = 1;",
      "_base.scss": "$n: 0;",
      "App.vue":
        `<script setup>import { ref } from "vue"; import Counter from "./Counter.vue"; const n = ref(0);</script>
        <template><h1 @click="n++">{{ n }}</h1><Counter /></template>`,
    });
    const { tab } = page;
    await page.logs("setup");
    await tab.page.click("h1");
    await tab.page.click("button");

    await page.shows(counter({ label: "b" }), `${text("button")} === "b1"`);
    await page.shows(
      counter({ label: "b", rank: 2 }),
      `${order("button")} === "2"`,
    );
    await page.shows(
      { "_base.scss": "$n: 10;" },
      `${order("button")} === "12"`,
    );
    await page.shows(
      counter({ label: "c", note: "/* why */" }),
      `${text("button")} === "c1"`,
    );
    await page.logs();

    await page.updates(counter({ logic: "step * 2" }), "setup");
    await page.updates({ "step.ts": "export const step = 5;" }, "setup");
    await tab.page.click("button");
    assert.deepEqual(await tab.evaluate(`[${text("button")}, ${text("h1")}]`), [
      "a10",
      "1",
    ]);

    page.s.write({ "Counter.vue": "<template>\n<button></template>" });
    assert.match(await page.overlay(), /Counter.vue:2/);
    const more = "<style>h1 { order: 7 }</style>";
    await page.shows(
      counter({ label: "d", more }),
      `${text("button")} === "d0" && ${order("h1")} === "7"`,
    );
    await page.noOverlay();
    await page.shows(counter({ label: "d" }), `${order("h1")} === "0"`);
    assert.equal(await tab.evaluate(text("h1")), "1");
  });

  it("takes a changed import that is saved together with its template", async () => {
    const app = (label) => ({
      "App.vue":
        `<script setup>import { v } from "./v.js"; const n = v;</script><template><h1>${label}{{ n }}</h1></template>`,
    });
    await using page = await openSite(visit, {
      ...APP,
      ...app("a"),
      "v.js": "export const v = 1",
    });
    await page.shows(
      { ...app("b"), "v.js": "export const v = 2" },
      `${text("h1")} === "b2"`,
    );
  });
});

describe("a Vue component", () => {
  const MAPPED = {
    ...APP,
    "App.vue": `<template>
  <p>{{ shout() }}</p>
</template>
<script setup lang="ts">
const shout = (): string => "loud".repeat(2);
</script>
<style scoped lang="scss">
$a: 1px;
p { top: $a }
</style>`,
  };

  for (const options of [{ dev: true }, { sourceMaps: true }]) {
    it(`has source maps, also from the cache, with ${JSON.stringify(options)}`, async () => {
      await using first = await site({});
      for (const _ of ["compiled", "cached"]) {
        await using s = await site(MAPPED, {
          ...options,
          cache: first.root.path("cache"),
        });
        assert.equal(await originOf(s, "main.js", '"loud"'), "/App.vue:5:28");
        assert.equal(
          await originOf(s, "App.vue~0.scoped.scss", "top"),
          "/App.vue:9:4",
        );
      }
    });
  }

  for (const dev of [false, true]) {
    for (
      const [title, component, line, message] of [
        [
          "an open element",
          "<template>\n<p>\n</template>",
          2,
          /missing end tag/,
        ],
        [
          "a bad expression",
          "<script setup>1</script><template>\n\n{{ 1 + }}</template>",
          3,
          /parsing JavaScript/,
        ],
        [
          "a bad directive",
          "<script setup>1</script><template>\n<p v-else /></template>",
          2,
          /v-else/,
        ],
        [
          "bad TypeScript",
          '<template />\n<script setup lang="ts">\nconst a: = 1</script>',
          3,
          /Unexpected token/,
        ],
        [
          "a misused macro",
          "<script setup>\n\ndefineProps(); defineProps()</script>",
          3,
          /duplicate defineProps/,
        ],
        [
          "a missing import",
          '<script setup>\nimport "./nope.js"</script>',
          2,
          /nope.js/,
        ],
        [
          "a missing picture",
          '<script setup>1</script><template>\n\n<img src="./nope.png"></template>',
          3,
          /nope.png/,
        ],
        [
          "bad Sass",
          '<template><p /></template>\n<style lang="scss">\np { top: $nope }</style>',
          3,
          /Undefined variable/,
        ],
        [
          "bad CSS",
          "<template><p /></template>\n<style scoped>\n\np { top: 0 </style>",
          4,
          /Unclosed block/,
        ],
        [
          "an unknown language",
          '<template><p /></template>\n<style lang="less">p {}</style>',
          2,
          /lang="less"/,
        ],
      ]
    ) {
      it(`reports ${title} at its place, with dev: ${dev}`, async () => {
        await using s = await site({ ...APP, "App.vue": component }, { dev });
        assert.equal(lineOf(s.error()), `/App.vue:${line}`);
        assert.match(s.error().reason, message);
      });
    }
  }

  for (
    const style of [
      '<style src="./far.css" />',
      '<style scoped src="./far.css" />',
      '<style>@import "./far.css";</style>',
      '<style lang="scss">@use "./far.css";</style>',
    ]
  ) {
    it(`warns of a v-bind() that gets no value, with ${style}`, async () => {
      await using s = await site({
        ...APP,
        "App.vue":
          `<script setup>const set = 1, unset = 2;</script><template><p /></template>
          ${style}<style>p { order: v-bind('set') }</style>`,
        "far.css":
          "/* v-bind(note) */ p { opacity: v-bind(set);\nz-index: v-bind(unset) }",
      });
      assert.deepEqual(s.darkroom.warnings.map(lineOf), ["/far.css:2"]);
    });
  }

  it("leaves to bundling an unscoped import that cannot be inlined", async () => {
    const delegate = {
      contentType: "text/css",
      import: { pattern: /need '(?<path>.*?)'/ },
    };
    await using s = await site({
      ...APP,
      "App.vue": '<template><p /></template><style>@import "./a.need";</style>',
      "a.need": "need 'b.css'\np { top: 0 }",
      "b.css": "i { left: 0 }",
    }, { setUp: (darkroom) => darkroom.register(".need", delegate) });
    s.assertClean();
    assert.match(s.text("App.vue~0.css"), /left: 0[^]*top: 0/);
  });

  it("follows an edit of the types that its props come from", async () => {
    const props = (name) => ({
      "types.ts": `export interface Props { ${name}: string }`,
    });
    await using s = await site({
      ...APP,
      ...props("first"),
      "App.vue":
        '<script setup lang="ts">import type { Props } from "./types"; defineProps<Props>();</script>',
    });
    await s.edit(props("renamedProp"));
    assert.match(s.text("main.js"), /renamedProp: \{/);
  });

  it("gives the same bytes in any folder", async () => {
    await using first = await site(FEATURES);
    await using second = await site(FEATURES);
    assert.equal(first.url("index.html"), second.url("index.html"));
  });

  it("is suggested to an import that leaves out its extension", async () => {
    await using s = await site({
      ...APP,
      "main.js": 'import "./App";',
      "App.vue": "<template />",
    });
    assert.equal(s.error().fix, 'Did you mean "/App.vue"?');
  });

  it("names the version that it needs", async () => {
    await using s = await site({
      "main.js": 'import "./App.vue";',
      "App.vue": "<template />",
      ...npmPackage("vue", { version: "2.7.16" }, {}),
    });
    assert.match(s.error().message, /version 3 of "vue", and 2.7.16[^]*vue@3/);
  });

  it("is no entry, so a stray one needs no library", async () => {
    await using s = await site({ "Old.vue": "<template" });
    await using darkroom = new Darkroom(s.dir, {
      libraries: { "vue/compiler-sfc": assert.fail },
    });
    await darkroom.processOrThrow();
  });

  it("ships no comment, and takes no script for a route's URL", async () => {
    await using s = await site({
      ...APP,
      "App.vue":
        '<template><!-- private --><video src="/intro"><source src="./a.vtt"></video></template>',
      "intro.js": "export default 5;",
      "a.vtt": "WEBVTT",
    });
    assert.doesNotMatch(s.text("main.js"), / private /);
    assert.match(s.text("main.js"), /"\/intro"/);
    assert.ok(s.text("main.js").includes(s.url("a.vtt")));
  });

  it("has a template in another language compiled by that one's delegate", async () => {
    await using s = await site({
      ...APP,
      "App.vue":
        '<script setup>1</script>\n<template lang="pug">h1 Developer</template>',
    });
    assert.equal(lineOf(s.error()), "/App.vue:2");
    assert.match(s.error().fix, /register a delegate for ".pug"/);

    const handler = ({ content }) =>
      content.replace(/(\w+) (.*)/, "<$1>$2</$1>");
    s.darkroom.register(".pug", {
      compile: { delegate: delegates.html, handler },
    });
    await s.edit({});
    assert.match(s.text("main.js"), /"h1", null, "Developer"/);
  });
});
