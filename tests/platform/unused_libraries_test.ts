import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { MODULE, run, THIS_RUNTIME } from "../support/programs.ts";
import { folder, packages } from "../support/site.ts";

const LIBRARIES = [
  "@tailwindcss/oxide",
  "postcss",
  "svelte",
  "tailwindcss",
  "vue",
];

/** Builds the load path, and prints the packages that the process has run. */
const PROGRAM = `
  import { createRequire } from "node:module";
  import { Darkroom } from "${MODULE}";
  const darkroom = new Darkroom("assets", JSON.parse(process.argv[2]));
  await darkroom.processOrThrow();
  await darkroom.close();
  const files = Object.keys(createRequire(import.meta.url).cache).join();
  const loaded = ${
  JSON.stringify(LIBRARIES)
}.filter((name) => files.includes("/node_modules/" + name + "/"));
  console.log(JSON.stringify(loaded));`;

const PLAIN = {
  "../package.json": "{}",
  "../postcss.config.mjs": "export default { plugins: [() => {}] };",
  "../main.js": PROGRAM,
  ...packages(...LIBRARIES),
  "app.ts":
    'import "./a.css"; import names from "./b.module.css"; console.log(names);',
  "a.css": '@import "./c.css"; /* @apply */',
  "b.module.css": ".b { top: 0 }",
  "c.css": "p { top: 0 }",
  "Unused.vue": "<template />",
  "Unused.svelte": "<p></p>",
};

async function loadedBy(files, options = {}) {
  const entries = Object.entries({ ...PLAIN, ...files });
  using root = folder(
    Object.fromEntries(
      entries.map(([name, value]) => [`assets/${name}`, value]),
    ),
  );
  const printed = await run([
    ...THIS_RUNTIME,
    "main.js",
    JSON.stringify(options),
  ], { cwd: root.dir });
  return JSON.parse(printed.trim().split("\n").at(-1));
}

describe("a library that is installed", () => {
  it("is not loaded by a site that does not use it", async () => {
    assert.deepEqual(await loadedBy({}), []);
    assert.deepEqual(await loadedBy({}, { dev: true }), []);
  });

  for (
    const [expected, files, options] of [
      [["@tailwindcss/oxide", "tailwindcss"], {
        "c.css": '@import "tailwindcss";',
      }],
      [["postcss"], {}, { postcss: true }],
      [["svelte"], { "more.js": 'import "./Unused.svelte";' }],
      // Vue's compiler is built on PostCSS.
      [["postcss", "vue"], { "more.js": 'import "./Unused.vue";' }],
    ]
  ) {
    it(`is loaded by one that does, and no other is: ${expected}`, async () => {
      assert.deepEqual(await loadedBy(files, options), expected);
    });
  }
});
