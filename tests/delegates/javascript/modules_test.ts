// The oracle is Chromium itself, running the sources as ES modules.
import assert from "node:assert/strict";
import { it } from "node:test";
import {
  describeInBrowser,
  withPage,
  withSources,
} from "../../support/browser.ts";
import { range } from "../../support/random.ts";
import { installed, masked, PNG, site } from "../../support/site.ts";
import { generatedCase, WRITTEN } from "./module_cases.ts";

/** Runs in the page: gives the log of `tags` in a frame of their own. */
async function logOfFrame([tags, expectedLength = 0]) {
  const frame = document.body.appendChild(document.createElement("iframe"));
  const loaded = new Promise((resolve) => frame.onload = resolve);
  frame.srcdoc = `<script>
    var lines = [], finished;
    var log = (...values) => void lines.push(JSON.stringify(values));
    var attempt = (f) => { try { log(f()) } catch (error) { log(error.name) } };
    onerror = (...[, , , , error]) => !log("uncaught", String(error));
  </script>${tags}<script type="module">
    window.settled = import(document.querySelector("script[type=module][src]")?.src ?? "data:text/javascript,")
  </script>`;
  await loaded;
  const { contentWindow: inside } = frame;
  // A classic script gives no sign of its end, so wait until its log is still.
  const limit = Date.now() + 5000;
  for (
    let length;
    length !== (length = inside.lines.length) ||
    length < expectedLength && Date.now() < limit;
  ) {
    await Promise.allSettled([inside.settled, inside.finished]);
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
  const lines = [...inside.lines];
  frame.remove();
  return lines;
}

describeInBrowser("ES modules", (visit) => {
  async function compare(cases, options) {
    const files = Object.fromEntries(
      cases.flatMap((files, index) =>
        Object.entries(files).map(([name, code]) => [`${index}/${name}`, code])
      ),
    );
    await using s = await site(files, { entries: /main/, ...options });
    s.assertClean();
    await using tab = await visit(
      withSources(files, withPage(s.darkroom, () => "<body>")),
    );
    for (const [index, sources] of cases.entries()) {
      const native = await tab.evaluate(
        logOfFrame,
        [`<script type="module" src="/raw/${index}/main.js"></script>`],
      );
      assert.ok(native.length > 0);
      assert.ok(!native.join().includes("SyntaxError"), native.join());
      const ours = await tab.evaluate(
        logOfFrame,
        [s.darkroom.tags(`${index}/main.js`), native.length],
      );
      // A module that stays a file has its fingerprint in `import.meta.url`.
      const log = ours.map((line) => masked(line).replace("-H.", "."));
      assert.deepEqual({ sources, log }, { sources, log: native });
    }
  }

  for (const [name, files] of Object.entries(WRITTEN)) {
    it(`keep their meaning in iife mode: ${name}`, () =>
      compare([files], { javascript: "iife" }));
  }

  it("keep their meaning in importmap mode", () =>
    compare(Object.values(WRITTEN), { javascript: "importmap" }));

  it("keep their meaning in generated graphs", () =>
    compare(range(120).map(generatedCase), { javascript: "iife" }));

  // Under `dev` the page links the modules, which is another implementation.
  for (const javascript of ["iife", "bundle"]) {
    it(`keep their meaning under dev, in ${javascript} mode`, () =>
      compare(
        Object.entries(WRITTEN)
          .filter(([name]) => javascript === "iife" || name !== "JSON")
          .map(([, files]) => files),
        { javascript, dev: true },
      ));
  }

  it("keep their meaning in generated graphs under dev", () =>
    compare(range(120).map(generatedCase), { javascript: "iife", dev: true }));

  it("give the same results from three.js and lodash-es", async () => {
    const main = `
      import * as THREE from "./three/Three.js";
      import _, { chunk, template } from "./lodash/lodash.js";
      const box = new THREE.Mesh(new THREE.TorusKnotGeometry(), new THREE.MeshStandardMaterial());
      box.rotation.set(1, 2, 3);
      log(Object.keys(THREE), new THREE.Box3().setFromObject(box), THREE.ShaderLib.standard.fragmentShader);
      log(Object.keys(_), chunk([1, 2, 3], 2), template("<%= a %>")({ a: 1 }), _([3, 1]).sortBy().map(String).value());`;
    const logs = [];
    const files = {
      "main.js": main,
      "three": installed("three/src"),
      "lodash": installed("lodash-es"),
    };
    for (
      const [javascript, minify] of [["importmap", false], ["iife", false], [
        "iife",
        true,
      ]]
    ) {
      await using s = await site(files, {
        javascript,
        minify,
        entries: "main.js",
      });
      s.assertClean();
      await using tab = await visit(withPage(s.darkroom, () => "<body>"));
      logs.push(
        await tab.evaluate(logOfFrame, [s.darkroom.tags("main.js"), 2]),
      );
    }
    assert.equal(logs[0].length, 2);
    assert.deepEqual(logs, [logs[0], logs[0], logs[0]]);
  });

  for (const javascript of ["iife", "importmap"]) {
    it(`version the URLs of files and workers in ${javascript} mode`, async () => {
      await using s = await site({
        "js/main.js": `
          const early = logo;
          import logo from "../p.png";
          import data from "./d.json";
          const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
          worker.onmessage = (event) => globalThis.seen = [early, new URL("../p.png", import.meta.url).pathname, data, event.data];`,
        "js/worker.js":
          'import { v } from "pinned"; import("./late.js").then((late) => postMessage(v + late.v))',
        "js/late.js": "export const v = 2",
        "js/d.json": "[1]",
        "lib/v.js": "export const v = 1",
        "p.png": PNG,
        "index.html": '<script src="js/main.js"></script>',
      }, {
        javascript,
        prefix: "/s",
        entries: "index.html",
        imports: { pinned: "lib/v.js" },
      });
      s.assertClean();
      await using tab = await visit(s.darkroom.handler, "/s/");
      assert.deepEqual(await tab.until("globalThis.seen"), [
        s.url("p.png"),
        s.url("p.png"),
        [1],
        3,
      ]);
      assert.ok(tab.requests.includes(s.url("js/worker.js")));
      assert.deepEqual(tab.problems, []);
    });
  }

  it("reach a page's inline module through its import map", async () => {
    await using s = await site({
      "index.html":
        '<script type="module">import { a } from "./a.js"; import { b } from "lib/b.js"; globalThis.seen = a + b</script>',
      "a.js": 'export { b as a } from "lib/b.js"',
      "vendor/b.js":
        "export const b = globalThis.runs = (globalThis.runs ?? 0) + 1",
    }, {
      javascript: "importmap",
      entries: "index.html",
      imports: { "lib/": "/vendor/" },
    });
    await using tab = await visit(s.darkroom.handler);
    assert.equal(await tab.until("globalThis.seen"), 2);
    assert.deepEqual(tab.requests.sort(), [
      "/",
      s.url("a.js"),
      s.url("vendor/b.js"),
    ]);
  });
});
