import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { describeInBrowser, seenOn } from "../../support/browser.ts";
import { fileServer, mounted } from "../../support/server.ts";
import { masked, npmPackage, PNG, site } from "../../support/site.ts";

const REPORT =
  ".then(async () => globalThis.seen = [(await navigator.serviceWorker.ready)].flatMap((r) => [r.scope, r.active.scriptURL]).map((url) => new URL(url).pathname))";
const BY_URL =
  'navigator.serviceWorker.register(new URL("../sw.js", import.meta.url)';

describeInBrowser("a service worker", (visit) => {
  const CLASSIC = 'importScripts("js/lib.js"); if (lib !== 1) throw 0;';
  const cases = {
    "by its URL": [{ "js/main.js": `${BY_URL})${REPORT}` }, CLASSIC],
    "as a module beside a package": [
      { "js/main.js": `import "kit"; ${BY_URL}, { type: "module" })${REPORT}` },
      'import "kit";',
    ],
    "by a string": [
      { "js/main.js": `navigator.serviceWorker.register("/sw.js")${REPORT}` },
      CLASSIC,
    ],
    "in the page": [
      {
        "index.html":
          `<script>navigator.serviceWorker?.register('sw.js')${REPORT}</script>`,
      },
      CLASSIC,
    ],
  };

  for (const [title, [files, worker]] of Object.entries(cases)) {
    it(`that is named ${title} keeps its URL and its scope`, async () => {
      await using s = await site({
        "index.html": '<script type="module" src="js/main.js"></script>',
        "js/lib.js": "var lib = 1;",
        "sw.js": worker,
        ...npmPackage("kit", {}, { "index.js": "globalThis.kit = 1" }),
        ...files,
      }, { entries: "index.html", prefix: "s" });
      s.assertClean();
      assert.deepEqual(await seenOn(visit, s, { path: "/s/" }), [
        "/",
        "/sw.js",
      ]);
    });
  }

  it("takes its scope along below a base", async () => {
    await using s = await site({
      "index.html":
        `<script>navigator.serviceWorker.register("/sw.js", { scope: "/" })${REPORT}</script>`,
      "sw.js": "",
    }, { base: "app" });
    await using tab = await visit(mounted("/app", s.darkroom.handler), "/app/");
    assert.deepEqual(await tab.until("globalThis.seen"), [
      "/app/",
      "/app/sw.js",
    ]);
  });

  for (const prefix of ["", "/s"]) {
    it(`that caches a list of files shows the page offline (prefix: "${prefix}")`, async () => {
      await using s = await site({
        "index.html":
          "<link rel=stylesheet href=a.css><script type=module src=js/main.js></script><p>text",
        "é (1).png": PNG,
        "a.css": "p { order: 1 }",
        "js/b.css": "p { z-index: 2 }",
        "js/main.js":
          `import "./b.css"; navigator.serviceWorker.register("sw.js")${REPORT}`,
        "sw.js": `const FILES = [
            // The shell: ["none.css"]
            "./", "/a.css", 'js/main.js',
          ];
          // "cache.addAll(" is given b.css twice, as main.js brings it too.
          const NAMES = ["js/b.css", "é (1).png"];
          if (FILES.length !== 3 || NAMES.length !== 2) throw new Error("The lists changed");
          addEventListener("install", (e) => e.waitUntil(caches.open("v1").then((c) => c.addAll([...FILES, ...NAMES.map((n) => "./" + n)]))));
          addEventListener("fetch", (e) => e.respondWith(caches.match(e.request)));`,
      }, { entries: "index.html", prefix });
      s.assertClean();
      await s.darkroom.dump(s.root.path("out"));

      for (
        const handler of [s.darkroom.handler, fileServer(s.root.path("out"))]
      ) {
        await using tab = await visit(handler, `${prefix}/`);
        await tab.until("globalThis.seen");
        // From here on the worker answers from its cache alone.
        await tab.page.reload();
        await tab.until(
          "navigator.serviceWorker.controller && globalThis.seen",
        );
        assert.deepEqual([
          await tab.style("p", "order"),
          await tab.style("p", "z-index"),
        ], ["1", "2"]);
      }
    });
  }

  it("goes below the prefix with the page of its folder", async () => {
    await using s = await site({
      "app/index.html":
        `<script>navigator.serviceWorker.register("/app/sw.js")${REPORT}</script>`,
      "app/sw.js": "",
    }, { prefix: "s" });
    assert.deepEqual(await seenOn(visit, s, { path: "/s/app/" }), [
      "/s/app/",
      "/s/app/sw.js",
    ]);
  });
});

describeInBrowser("a worker that a plain string names", (visit) => {
  for (const javascript of ["auto", "iife", "importmap", "bundle"]) {
    it(`runs with the scripts that it imports, in ${javascript} mode`, async () => {
      await using s = await site({
        "index.html": '<script src="js/main.js"></script>',
        "js/main.js":
          `Promise.all([new Worker("w/a.js"), new Worker("/w/m.js", { type: "module" })]
          .map((w) => new Promise((done) => w.onmessage = ({ data }) => done(data))))
          .then((all) => globalThis.seen = all)`,
        "w/a.js": 'self.importScripts("lib/one.js"); postMessage(one + two)',
        // As in a browser, this starts from the worker.
        "w/lib/one.js": 'var one = 1; importScripts("lib/two.js")',
        "w/lib/two.js": "var two = 2",
        "w/lib/lib/two.js": "var two = 'from the wrong folder'",
        "w/m.js": 'import { n } from "./n.js"; postMessage(n)',
        "w/n.js": "export const n = 4",
      }, { javascript, entries: "index.html", prefix: "s" });
      s.assertClean();
      assert.deepEqual(await seenOn(visit, s, { path: "/s/" }), [3, 4]);
    });
  }
});

describeInBrowser("a file that a script fetches by a plain string", (visit) => {
  it("is there, whatever the folder of the script", async () => {
    await using s = await site({
      "index.html": '<script src="js/main.js"></script>',
      "js/main.js":
        `Promise.all([fetch("a.json"), window.fetch(\`/b.bin?v=1\`, {})])
        .then((all) => Promise.all(all.map((each) => each.text())))
        .then((all) => globalThis.seen = all)`,
      "a.json": "1",
      "b.bin": "2",
    }, { entries: "index.html", prefix: "s" });
    assert.deepEqual(await seenOn(visit, s, { path: "/s/" }), ["1", "2"]);
  });
});

describe("a script that fills a cache", () => {
  const FILL = 'caches.open("v").then((c) => c.addAll(["/main.js", "/a.mp3"]))';

  it("is left alone if it is a page's", async () => {
    const main = `${FILL} // offer to install`;
    await using s = await site({ "main.js": main, "a.mp3": "" });
    assert.equal(s.text("main.js"), main);
  });

  it("makes no cycle with a script that holds its URL", async () => {
    await using s = await site({
      "main.js":
        'import url from "./sw.js?url"; navigator.serviceWorker.register(url)',
      "sw.js": `addEventListener("install", () => ${FILL})`,
    });
    s.assertClean();
  });
});

describe("text that only looks like a worker", () => {
  it("stays as it is, and publishes nothing", async () => {
    const main = `// new Worker("/w.js")
      log('importScripts("/w.js")', /new Worker("w.js")/, new Worker("/w.js" + query), new Worker("/route"))`;
    await using s = await site({ "main.js": main, "w.js": "" }, {
      entries: "main.js",
      prefix: "s",
    });
    assert.equal(masked(s.text("main.js")), main);
    assert.equal(s.get("/s/w.js").status, 404);
  });
});
