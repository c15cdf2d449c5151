import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { describeInBrowser, pageFor, seenOn } from "../../support/browser.ts";
import { logOf, packages, site } from "../../support/site.ts";
import { IMPORT, PROJECT } from "./support.ts";

const RULES = `@reference "./app.css";
  .card { @apply animate-spin dark:order-1 group-data-open:z-2 }
  :global(.dark) .other { top: 0 }`;

const MODULES = {
  "a file": {
    "names.js": 'export { default } from "./a.module.css";',
    "a.module.css": RULES,
  },
  "a file that imports its rules": {
    "names.js": 'export { default } from "./a.module.css";',
    "a.module.css": '@import "./rules.css";',
    "rules.css": RULES,
  },
  "a Vue component": {
    ...packages("vue"),
    "names.js":
      'import A from "./A.vue"; export default A.__cssModules.$style;',
    "A.vue": `<template><p /></template><style module>${RULES}</style>`,
  },
};

describeInBrowser("Tailwind in a CSS Module", (visit) => {
  for (const [title, files] of Object.entries(MODULES)) {
    it(`has its animations, and its variants see the page's classes, in ${title}`, async () => {
      await using s = await site({
        ...PROJECT,
        ...files,
        "app.css": `${IMPORT}@custom-variant dark (&:where(.dark, .dark *));
          .dark { color-scheme: dark }`,
        "index.html": pageFor(),
        "main.js": `import names from "./names.js";
          document.body.className = "dark group";
          document.body.dataset.open = "";
          const p = document.querySelector("p");
          p.className = names.card;
          const { order, zIndex } = getComputedStyle(p);
          globalThis.seen = [order, zIndex, p.getAnimations().length, names.group, names.card === "card"];`,
      }, { entries: "index.html" });
      s.assertClean();
      assert.deepEqual(await seenOn(visit, s), ["1", "2", 1, "group", false]);
    });
  }
});

describe("Tailwind in a CSS Module", () => {
  it("leaves it to PostCSS to put a composes in its place", async () => {
    const unwrap = {
      postcssPlugin: "unwrap",
      AtRule: { always: (rule) => void rule.replaceWith(rule.nodes) },
    };
    await using s = await site({
      ...PROJECT,
      "app.css": IMPORT,
      "main.js": 'import { a } from "./a.module.css"; log(a);',
      "a.module.css": `@reference "./app.css";
        .b { @apply order-1 } .a { top: 0; @always { composes: b } }`,
    }, { postcss: [unwrap], javascript: "iife" });
    s.assertClean();
    assert.match(logOf(s, "main.js")[0], /^a_\w{8} b_\w{8}$/);
  });
});
