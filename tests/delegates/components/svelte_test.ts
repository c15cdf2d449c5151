import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { openSite } from "../../dev/hot/support.ts";
import { describeInBrowser, pageFor, seenOn } from "../../support/browser.ts";
import { originOf } from "../../support/maps.ts";
import { lineOf, npmPackage, packages, PNG, site } from "../../support/site.ts";
import { IMPORT, PROJECT } from "../tailwind/support.ts";

const APP = {
  ...packages("svelte"),
  "main.js":
    'import { mount } from "svelte"; import App from "./App.svelte"; mount(App, { target: document.body });',
};

const order = (selector) =>
  `getComputedStyle(document.querySelector("${selector}")).order`;
const text = (selector) => `document.querySelector("${selector}")?.textContent`;

const FEATURES = {
  ...APP,
  ...PROJECT,
  ...npmPackage("kit", {
    type: "module",
    exports: { ".": { svelte: "./index.js" } },
  }, {
    "index.js": 'export { default as Kit } from "./Kit.svelte";',
    "Kit.svelte":
      '<script>import { box } from "./box.svelte.js";</script><i id="kit">{box.n}</i><img><style>i { order: 4 }</style>',
    "box.svelte.js": "export const box = $state({ n: 8 });",
  }),
  "index.html": pageFor(),
  "App.svelte": `<script lang="ts">
      import { Kit } from "kit";
      import Counter from "./parts/Counter.svelte";
      import { counter } from "./parts/Counter.svelte.js";
      import picture from "./parts/i.png";
      enum Rank { First = 3 }
      counter.n += Rank.First as number;
    </script>
    <b id="scoped"></b><q id="applied"></q><Counter /><Kit /><img id="picture" src={picture} alt="" />
    {#await import("./parts/Lazy.svelte") then { default: Lazy }}<Lazy />{/await}
    <style lang="scss">
      @use "./parts/ranks";
      b { order: ranks.$one; background: url(./parts/i.png) }
      :global(#applied) { order: 2 }
    </style>`,
  "theme.css": `${IMPORT}@theme { --order-third: 3 }`,
  "parts/_ranks.scss": "$one: 1;",
  "parts/i.png": PNG,
  "parts/Counter.svelte":
    `<script>import { counter } from "./Counter.svelte.ts";</script>
    <b id="unscoped">{counter.twice}</b><u id="themed"></u>
    <style>@reference "../theme.css"; u { @apply order-third; }</style>`,
  "parts/Counter.svelte.ts":
    "class Counter { n: number = $state(0); twice = $derived(this.n * 2) } export const counter = new Counter();",
  "parts/Lazy.svelte": '<s id="lazy"></s><style>s { order: 5 }</style>',
};

describeInBrowser("a Svelte component", (visit) => {
  for (const options of [{}, { dev: true }, { minify: true }]) {
    it(`has TypeScript, runes, styles and packages, with ${JSON.stringify(options)}`, async () => {
      await using s = await site(FEATURES, options);
      s.assertClean();
      const ids = "scoped applied themed kit lazy unscoped".split(" ");
      const seen = await seenOn(visit, s, {
        until:
          `document.querySelector("#lazy") && document.querySelector("#picture").naturalWidth &&
          [[${ids.map((id) => order(`#${id}`))}].join(""), ${
            text("#unscoped")
          }, ${text("#kit")}]`,
      });
      assert.deepEqual(seen, ["123450", "6", "8"]);
    });
  }

  it("keeps its state through edits of its styles, and its parent's through any", async () => {
    const counter = ({ label = "a", rules = "button { order: 1 }" }) => ({
      "Counter.svelte": `<script>let n = $state(0);</script>
<button onclick={() => n++}>${label}{n}</button><i></i>
<style>${rules}</style>`,
    });
    await using page = await openSite(visit, {
      ...APP,
      ...counter({}),
      "App.svelte":
        `<script>import Counter from "./Counter.svelte"; let n = $state(0);</script>
        <button id="parent" onclick={() => n++}>{n}</button><main><Counter /></main>`,
    });
    const { tab } = page;
    await tab.page.click("#parent");
    await tab.page.click("main button");

    await page.shows(
      counter({ rules: "i { order: 2 }" }),
      `${order("i")} === "2"`,
    );
    await page.built();
    assert.equal(await tab.evaluate(text("main button")), "a1");

    await page.shows(
      counter({ label: "b" }),
      `${text("main button")} === "b0"`,
    );
    page.s.write({ "Counter.svelte": "\n{#if a}" });
    assert.match(await page.overlay(), /Counter.svelte:2/);
    await page.shows(
      counter({ label: "c" }),
      `${text("main button")} === "c0"`,
    );
    assert.equal(await tab.evaluate(text("#parent")), "1");
  });
});

describe("a Svelte component", () => {
  it("has source maps", async () => {
    await using s = await site({
      ...APP,
      "App.svelte": `<style lang="scss">
$a: 1px;
p { top: $a }
</style>
<script lang="ts">
const shout = (): string => "loud".repeat(2);
</script>
<p>{shout()}</p>`,
    }, { sourceMaps: true });
    assert.equal(await originOf(s, "main.js", '"loud"'), "/App.svelte:6:28");
    assert.equal(
      await originOf(s, "App.svelte~style.css", "top"),
      "/App.svelte:3:4",
    );
  });

  for (
    const [title, component, line, message] of [
      [
        "an unknown language",
        '<p></p>\n<style lang="less">p {}</style>',
        2,
        /lang="less"/,
      ],
      ["an open block", "\n{#if a}", 2, /left open/],
      [
        "bad TypeScript",
        '<script lang="ts">\n\nconst a: = 1</script>',
        3,
        /Unexpected token/,
      ],
      [
        "a missing import",
        '<script>\nimport "./nope.js"</script>',
        2,
        /nope.js/,
      ],
      [
        "bad Sass",
        '<p></p>\n<style lang="scss">\np { top: $nope }</style>',
        3,
        /Undefined variable/,
      ],
      [
        "an error after Sass",
        '<style lang="scss">p { a { top: 0 } }</style>\n{#if a}',
        2,
        /left open/,
      ],
    ]
  ) {
    it(`reports ${title} at its place`, async () => {
      await using s = await site({ ...APP, "App.svelte": component });
      assert.equal(lineOf(s.error()), `/App.svelte:${line}`);
      assert.match(s.error().reason, message);
    });
  }

  it("has Svelte's warnings, and none of our making", async () => {
    await using s = await site({
      ...APP,
      "App.svelte": "text\n<style>\np { top: 0 }</style>",
    }, { dev: true });
    assert.deepEqual(s.darkroom.warnings.map(lineOf), ["/App.svelte:3"]);
  });

  it("follows the project's config, as that is edited", async () => {
    const config = (word) => ({
      "../svelte.config.mjs": `export default {
        compilerOptions: { warningFilter: () => false },
        preprocess: [
          false,
          { name: "vite-preprocess", markup() { throw new Error("needs Vite") } },
          { markup: ({ content }) => ({ code: content.replace("WORD", "${word}") }) },
        ],
      };`,
    });
    await using s = await site({
      ...APP,
      ...config("developer"),
      "App.svelte": "<img>WORD",
    });
    s.assertClean();
    assert.match(s.text("main.js"), /<img\/>developer/);
    await s.edit(config("fixer"));
    assert.match(s.text("main.js"), /<img\/>fixer/);
  });

  it("leaves text that only looks like its style, and warns of a style that it injects", async () => {
    await using s = await site({
      ...APP,
      "App.svelte":
        "<script>const html = `\n<style>p{top:0}</style>`;</script>{@html html}",
    }, { dev: true });
    assert.match(s.text("main.js"), /p\{top:0\}<\/style>/);
    await s.edit({
      "App.svelte":
        '<svelte:options css="injected" /><p></p>\n<style>p { mask: url(./i.png) }</style>',
    });
    assert.deepEqual(s.darkroom.warnings.map(lineOf), ["/App.svelte:2"]);
  });
});
