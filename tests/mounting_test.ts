// A site that is not at the root of its origin, or has its assets on another.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { Darkroom } from "../mod.ts";
import { describeInBrowser, withPage } from "./support/browser.ts";
import { fileServer, mounted, serve } from "./support/server.ts";
import { masked, PNG, quietly, site } from "./support/site.ts";

const FILES = {
  "index.html":
    '<link rel="stylesheet" href="css/a.css"><script type="module" src="js/main.js"></script><p>text</p>',
  "p.png": PNG,
  "css/a.css": '@import "b.css?asset-path"; p { background: url(../p.png) }',
  "css/b.css": "p { order: 1 }",
  "js/state.js": "export const state = {};",
  "js/lazy.js":
    'import { state } from "./state.js"; export const same = state;',
  "js/worker.js": "postMessage('worked')",
  "js/main.js": `import { state } from "./state.js";
    const worker = new Worker(new URL("./worker.js", import.meta.url));
    Promise.all([
      new Promise((done) => worker.onmessage = ({ data }) => done(data)),
      import("./lazy.js").then(({ same }) => same === state),
      fetch(new URL("../p.png", import.meta.url)).then(({ status }) => status),
    ]).then((all) => globalThis.seen = all);`,
};
const STYLED = {
  "js/lazy.js": `import "./lazy.css"; ${FILES["js/lazy.js"]}`,
  "js/lazy.css": "p { border-image: url(../p.png) }",
};
const MODES = ["auto", "iife", "importmap", "bundle"];
const filesFor = (mode) => ({ ...FILES, ...mode !== "importmap" && STYLED });

describeInBrowser("a site", (visit) => {
  async function expectWorking(handler, path) {
    await using tab = await visit(handler, path);
    await tab.until("globalThis.seen").catch(() => {});
    assert.deepEqual(tab.problems, []);
    assert.deepEqual(await tab.evaluate("seen"), ["worked", true, 200]);
    assert.equal(await tab.style("p", "order"), "1");
    const [, image] = /"(.*)"/.exec(await tab.style("p", "background-image"));
    assert.equal((await tab.page.request.get(image)).status(), 200);
  }
  const template = (darkroom) =>
    withPage(
      darkroom,
      () => `${darkroom.tags(["css/a.css", "js/main.js"])}<p>text</p>`,
    );

  for (const javascript of MODES) {
    it(`runs behind a proxy that strips its base, in ${javascript} mode`, async () => {
      await using s = await site(filesFor(javascript), {
        javascript,
        base: "/my app",
      });
      const out = s.root.path("out");
      await s.darkroom.dump(out);
      const loaded = await Darkroom.load(out);
      for (
        const handler of [s.darkroom.handler, fileServer(out), template(loaded)]
      ) {
        await expectWorking(mounted("/my%20app", handler), "/my%20app/");
      }
    });

    it(`loads from a host with a path, in ${javascript} mode`, async () => {
      await using cdn = serve(mounted("/site1", (r) => s.darkroom.handler(r)));
      await using s = await site(filesFor(javascript), {
        javascript,
        hosts: `${cdn.origin}/site1`,
      });
      await expectWorking(template(s.darkroom), "/");
      await expectWorking(s.darkroom.handler, "/");
    });
  }

  it("starts its workers from the page's origin, whenever hosts are named", async () => {
    await using s = await site(FILES);
    await s.darkroom.dump(s.root.path("out"));
    await using cdn = serve(s.darkroom.handler);
    const loaded = await Darkroom.load(s.root.path("out"), {
      hosts: cdn.origin,
    });
    await expectWorking(template(loaded), "/");
  });

  it("reloads under dev, with its base stripped or not", async () => {
    await using s = await site({ "index.html": "one" }, {
      dev: true,
      base: "app",
    });
    await using direct = await visit(s.darkroom.handler, "/app/");
    await using proxied = await visit(
      mounted("/app", s.darkroom.handler),
      "/app/",
    );
    s.write({ "index.html": "two" });
    for (const tab of [direct, proxied]) {
      await tab.until("document.body?.innerText === 'two'");
    }
    await s.darkroom.close();
  });
});

describe("base", () => {
  it("leads every URL, and is no part of a dump's names", async () => {
    await using s = await site({ "app/a.css": "", "robots.txt": "" }, {
      base: "app/",
      hosts: "https://cdn.example",
    });
    await s.darkroom.dump(s.root.path("out"));
    assert.deepEqual(s.root.list("out").map(masked), [
      "app/a-H.css",
      "darkroom-manifest.json",
      "robots.txt",
    ]);

    for (
      const darkroom of [s.darkroom, await Darkroom.load(s.root.path("out"))]
    ) {
      assert.deepEqual(
        ["app/a.css", "robots.txt"].map((path) =>
          masked(darkroom.assetPath(path))
        ),
        [
          "https://cdn.example/app/app/a-H.css",
          "https://cdn.example/app/robots.txt",
        ],
      );
      assert.equal(
        darkroom.asset(darkroom.assetPath("app/a.css")).path,
        "/app/a.css",
      );
      const { headers } = darkroom.handler(new Request("http://x/app/a.css"));
      assert.equal(headers.get("content-type"), "text/css; charset=utf-8");
    }
    await assert.rejects(
      Darkroom.load(s.root.path("out"), { base: "/other" }),
      /"base" must be the dump's own, "\/app"/,
    );
  });
});

describe("a dump that is loaded for a host with a path", () => {
  it("warns that its files do not know of that", async () => {
    await using s = await site(FILES);
    await s.darkroom.dump(s.root.path("out"));
    const lines = await quietly(() =>
      Darkroom.load(s.root.path("out"), { hosts: "https://cdn.example/site1" })
    );
    assert.match(lines.join(), /made for other hosts[^]*Dump again/);
  });
});
