// How a page or a worker loads a script wins over the mode.
import assert from "node:assert/strict";
import { it } from "node:test";
import { describeInBrowser, pageFor, seenOn } from "../../support/browser.ts";
import { installed, lineOf, npmPackage, site } from "../../support/site.ts";

const MODES = ["auto", "concat", "iife", "importmap", "bundle"];

describeInBrowser("how a script is loaded", (visit) => {
  for (const javascript of MODES) {
    const options = { javascript, entries: "index.html" };

    it(`keeps a classic one classic, in ${javascript} mode`, async () => {
      await using s = await site({
        "index.html":
          `<script src="vendor/jquery.min.js"></script><script src="sloppy.js"></script>
          <script nomodule src="old.js"></script><script nomodule src="legacy.js"></script>
          <script>const now = [typeof jQuery, sloppy]</script><script type="module" src="main.js"></script>`,
        "vendor/jquery.min.js": installed("jquery/dist/jquery.min.js"),
        "sloppy.js":
          'with (Math) var sloppy = abs(-010); function load() { return import("./part.js") }',
        "old.js": "globalThis.ranOld = true",
        "legacy.js": 'import part from "./part.js"; globalThis.ranOld = part',
        "part.js": 'export default "part"',
        "main.js":
          `const answer = (worker) => new Promise((resolve) => worker.onmessage = ({ data }) => resolve(data));
          globalThis.seen = [...now, globalThis.ranOld ?? null, (await load()).default,
            await answer(new Worker(new URL("./classic.js", import.meta.url))),
            await answer(new Worker(new URL("./imports.js", import.meta.url), { name: "w" }))]`,
        "classic.js":
          'var own = 1; importScripts("data:text/javascript,own++"); postMessage(own)',
        "imports.js":
          'import part from "./part.js"; importScripts(); postMessage(part)',
      }, options);
      assert.deepEqual(await seenOn(visit, s), [
        "function",
        8,
        null,
        "part",
        2,
        "part",
      ]);
      assert.doesNotMatch(s.text("index.html"), /nomodule[^>]*type=/);
    });

    it(`runs a module once for two tags and an inline import, in ${javascript} mode`, async () => {
      await using s = await site({
        "index.html":
          `<script type="module" src="a.js"></script><script type="module" src="b.js"></script>
          <script type="module">import { n, add } from "./u"; add(); globalThis.seen = [n, runs]</script>`,
        "a.js": 'import { add } from "./u.js"; add()',
        "b.js": 'import { add } from "./u.js"; add()',
        "u.js":
          "export let n = 0; export const add = () => n++; globalThis.runs = (globalThis.runs ?? 0) + 1",
      }, options);
      assert.deepEqual(await seenOn(visit, s), [3, 1]);
    });

    it(`follows a page's own import map, in ${javascript} mode`, async () => {
      const imports = {
        "lib": "./v/lib.js",
        "more/": "./v/more/",
        "remote": "data:text/javascript,export default 5",
      };
      await using s = await site({
        "index.html": `<script type="importmap">${
          JSON.stringify({ imports }, null, 1)
        }</script>
          <script type="module" src="main.js"></script>
          <script type="module">import { list } from "lib"; import "more/x.js"; globalThis.seen = [...list, (await import("l" + "ib")).list.length]</script>`,
        "main.js":
          'import { list } from "lib"; import remote from "remote"; import "more/x.js"; list.push(remote)',
        "v/lib.js": "export const list = []",
        "v/more/x.js": 'import { list } from "lib"; list.push("x")',
      }, options);
      assert.deepEqual(await seenOn(visit, s), ["x", 5, 2]);
    });
  }

  it("keeps one scope under a module's tag, for files that rely on it", async () => {
    await using s = await site({
      "index.html":
        '<script type="module" src="a.js"></script><script type="module" src="b.js"></script>',
      "a.js": 'import "./util.js"; globalThis.seen = [helper()]',
      "b.js": 'import { helper } from "./util.js"; seen.push(helper())',
      "util.js": "function helper() { return 1 }",
    });
    assert.deepEqual(await seenOn(visit, s), [1, 1]);
  });

  it("bundles packages into a classic worker, and follows a page that only a script names", async () => {
    await using s = await site({
      "index.html": pageFor(),
      "main.js":
        `new Worker(new URL("./w.js", import.meta.url)).onmessage = ({ data }) => {
        const frame = Object.assign(document.createElement("iframe"), { src: new URL("./frame.html", import.meta.url) });
        document.body.appendChild(frame).onload = () => globalThis.seen = [data, frame.contentWindow.own];
      }`,
      "w.js":
        'import n from "kit"; import("./late.js").then((late) => postMessage(n + late.n))',
      "late.js": "export const n = 1",
      "frame.html": '<script src="frame.js"></script>',
      "frame.js": "var own = 2",
      ...npmPackage("kit", {}, { "index.js": "module.exports = 7" }),
    }, { javascript: "bundle", entries: "index.html" });
    assert.deepEqual(await seenOn(visit, s), [8, 2]);
  });

  for (const javascript of ["auto", "iife", "importmap", "bundle"]) {
    it(`lets an optional import fail when it runs, in ${javascript} mode`, async () => {
      await using s = await site({
        "index.html": pageFor(),
        "main.js": `const seen = [(await import("./d.json")).default];
          try { await import("absent") } catch (error) { seen.push(error.name) }
          await import("gone").catch((error) => seen.push(error.name));
          globalThis.seen = seen`,
        "d.json": "1",
      }, { javascript });
      assert.deepEqual(s.darkroom.warnings.map(lineOf), [
        "/main.js:2",
        "/main.js:3",
      ]);
      assert.deepEqual(await seenOn(visit, s), [1, "TypeError", "TypeError"]);
      await s.edit({
        "main.js": 'export default () => import("absent"); await 0',
      });
      assert.match(s.error().fix, /install it/);
    });
  }

  for (const javascript of ["iife", "importmap"]) {
    it(`resolves a package of modules, and refuses CommonJS, in ${javascript} mode`, async () => {
      await using s = await site({
        "index.html": pageFor(),
        "main.js":
          'import { chunk } from "npm:lodash-es@4/array.js"; import mode from "kit"; globalThis.seen = [chunk([1, 2], 1), mode]',
        ...npmPackage("kit", {}, {
          "index.js": "export default process.env.NODE_ENV",
          "old.js": "module.exports = 1",
        }),
      }, { javascript });
      assert.deepEqual(await seenOn(visit, s), [[[1], [2]], "production"]);
      await s.edit({ "main.js": 'import "kit/old.js"' });
      assert.match(
        s.error().message,
        /is CommonJS[^]*Remove the "javascript" option/,
      );
    });
  }
});
