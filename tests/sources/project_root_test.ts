import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { Darkroom, DuplicateAssetError } from "../../mod.ts";
import { describeInBrowser, seenOn } from "../support/browser.ts";
import {
  eventually,
  folder,
  inFolder,
  PNG,
  quietly,
  site,
} from "../support/site.ts";

const PROJECT = {
  "index.html":
    '<a href="about/">About</a><script type="module" src="src/main.ts"></script><img src="logo.png">',
  "about/index.html": "",
  "src/main.ts": 'import "./part.ts"',
  "src/part.ts": "",
  "src/unused.ts": "",
  "logo.png": PNG,
  "robots.txt": "",
  "public/data.bin": "data",
  "dist/old.html": '<script src="/server.ts"></script>',
  "server.ts": 'import "node:fs"; const secret = 1',
  "secrets.json": "{}",
  "package.json": "{}",
  "package-lock.json": "{}",
  "tsconfig.json": "{}",
  "vite.config.js": "",
};

/** An instance that was made in the folder of `root`. */
function madeIn(root, loadPath, options) {
  return inFolder(
    root.dir,
    () => new Darkroom(loadPath, { minProcessInterval: 0, ...options }),
  );
}

const servedOf = (darkroom, names) =>
  names.filter((name) => darkroom.asset(`/${name}`));
const NAMES = [
  ...Object.keys(PROJECT),
  "data.bin",
  "server.js",
  "src/main.js",
  "src/unused.js",
  "src/part.js",
];

describe("a project's root as the load path", () => {
  it("publishes its pages, what they use, and its public folder", async () => {
    using root = folder(PROJECT);
    await using darkroom = madeIn(root, ".");
    await darkroom.processOrThrow();
    assert.deepEqual(darkroom.warnings, []);
    assert.deepEqual(servedOf(darkroom, NAMES), [
      "index.html",
      "about/index.html",
      "logo.png",
      "robots.txt",
      "data.bin",
      "src/main.js",
    ]);

    await darkroom.dump(root.path("dist"));
    await darkroom.processOrThrow();
    await darkroom.dump(root.path("dist"), { clear: true });
    assert.doesNotMatch(
      root.list("dist").map((name) => name + root.read(`dist/${name}`)).join(),
      /secret|package|config/,
    );
    await assert.rejects(darkroom.dump(root.path("public")), /Refusing/);
  });

  it("lets no wildcard and no URL publish the server or a config", async () => {
    for (
      const code of [
        "import(`../${name}.json`)",
        "import(`../${name}.js`)",
        'log(import.meta.glob("../**/*.json", { eager: true }))',
        'log(import.meta.glob("/*", { eager: true, query: "raw" }))',
        "new URL(`../${name}.json`, import.meta.url)",
        "new URL(`../${name}`, import.meta.url)",
        'new URL("/server", import.meta.url)',
        'new URL("../package.json", import.meta.url)',
        'import url from "../deno.lock?url"; log(url)',
      ]
    ) {
      using root = folder({
        "index.html": `${
          PROJECT["index.html"]
        }<img src="package.json?asset-content">`,
        "src/main.ts": code,
        "server.ts": 'log("secret")',
        "package.json": '{ "name": "secret" }',
        "keys.json": '"secret"',
        "deno.lock": '{ "version": "secret" }',
      });
      await using darkroom = madeIn(root, ".");
      await quietly(() => darkroom.processOrThrow());
      await darkroom.dump(root.path("dist"));
      const dumped = root.list("dist").map((name) => root.read(`dist/${name}`));
      assert.doesNotMatch(dumped.join(), /secret|base64/, code);
    }
  });

  it("stays private while its page is gone", async () => {
    using root = folder(PROJECT);
    await using darkroom = madeIn(root, ".");
    await darkroom.processOrThrow();
    root.write({ "index.html": null });
    await darkroom.processOrThrow();
    assert.deepEqual(servedOf(darkroom, NAMES), [
      "about/index.html",
      "robots.txt",
      "data.bin",
    ]);
  });

  it("takes a link with no extension for a route, and a partial for no page", async () => {
    using root = folder({
      "package.json": "{}",
      "index.html":
        '<a href="/deploy"></a><a href="t.zip"></a><script type="module" src="src/m.js"></script>',
      "src/m.js":
        'import part from "./part.html?raw"; new Worker("w.js"); log(part)',
      "src/part.html": "<p>",
      "src/w.js": "",
      "public/w.js": "",
      "deploy": "secret",
      "t.zip": "",
    });
    await using darkroom = madeIn(root, ".", { fallback: true });
    await darkroom.processOrThrow();
    assert.deepEqual(
      servedOf(darkroom, ["deploy", "t.zip", "src/w.js", "w.js"]),
      ["t.zip", "w.js"],
    );
    const headers = { accept: "text/html" };
    assert.equal(
      darkroom.handler(new Request("http://x/deploy", { headers })).status,
      200,
    );
  });

  it("serves no config file, even for a link", async () => {
    using root = folder({
      ...PROJECT,
      "index.html": '<a href="package.json"></a><a href="vite.config.js"></a>',
    });
    await using darkroom = madeIn(root, ".");
    await quietly(() => darkroom.processOrThrow());
    assert.deepEqual(
      servedOf(darkroom, ["package.json", "vite.config.js"]),
      [],
    );
    assert.deepEqual(darkroom.warnings.map(({ path }) => path), [
      "/package.json",
      "/vite.config.js",
    ]);
  });

  it("warns that the server is public where there is no page, until there is one", async () => {
    using root = folder({ "deno.json": "{}", "server.js": "", "app.js": "" });
    await using darkroom = madeIn(root, ".");
    await quietly(() => darkroom.processOrThrow());
    assert.match(
      darkroom.warnings.join(),
      /server's sources and its config files are public[^]*"entries"/,
    );

    await using advised = madeIn(root, ".", { entries: "app.js" });
    await advised.processOrThrow();
    assert.deepEqual([
      advised.warnings,
      servedOf(advised, ["app.js", "server.js"]),
    ], [[], ["app.js"]]);

    root.write({ "index.html": '<img src="a.png">', "public/a.png": PNG });
    await darkroom.processOrThrow();
    assert.deepEqual([
      darkroom.warnings,
      servedOf(darkroom, ["server.js", "a.png"]),
    ], [[], ["a.png"]]);
  });

  it("warns when it is not the working directory", async () => {
    using root = folder({
      "app/package.json": "{}",
      "app/package-lock.json": "{}",
      "app/index.html": "",
    });
    await using darkroom = madeIn(root, "app");
    await quietly(() => darkroom.processOrThrow());
    assert.match(darkroom.warnings[0].fix, /^Start in that folder/);
  });
});

describe("the public option", () => {
  const FILES = {
    "a.css": "a{ top: url(gone.png) }",
    "b.js": 'import "absent" (',
    "c.ts": "let c: number",
    "latin.txt": Uint8Array.of(233),
    "LICENSE": "text",
    "deep/model.glb": "glb",
    ".well-known/security": "well known",
  };

  it("serves files as they are, from the root, in memory and in a dump", async () => {
    using files = folder({ ...FILES, ".env": "secret" });
    using out = folder();
    await using s = await site({ "own.css": "" }, {
      public: files.dir,
      prefix: "/s",
      minify: true,
      sourceMaps: true,
      entries: "own.css",
    });
    s.assertClean();
    await s.darkroom.dump(out.dir, { compress: true });
    const loaded = await Darkroom.load(out.dir);

    for (const name of Object.keys(FILES)) {
      assert.equal(s.url(name), `/${name}`);
      assert.equal(out.read(name), files.read(name));
      for (const { handler } of [s.darkroom, loaded]) {
        const response = await handler(new Request(`http://x/${name}`));
        assert.equal(response.headers.get("cache-control"), "no-cache");
        assert.equal(await response.text(), files.read(name));
      }
    }
    assert.deepEqual(
      ["a.css", "c.ts", "deep/model.glb"].map((name) =>
        s.asset(name).contentType
      ),
      ["text/css", "application/octet-stream", "model/gltf-binary"],
    );
    assert.equal(s.get("/.env").status, 404);
  });

  it("takes several folders, also within a load path, and follows them under dev", async () => {
    using root = folder({
      "assets/static/a.js": "(",
      "more/b.txt": "b",
      "assets/c.css": "a{top:url(/d.png)}",
      "assets/d.png": PNG,
    });
    let darkroom;
    await quietly(() =>
      (darkroom = madeIn(root, "assets", {
        public: ["assets/static", "more"],
        dev: true,
        onError() {},
      })).process()
    );
    await using _ = darkroom;
    assert.deepEqual(servedOf(darkroom, ["a.js", "static/a.js", "b.txt"]), [
      "a.js",
      "b.txt",
    ]);

    root.write({ "more/d.png": PNG });
    await eventually(() => darkroom.errors[0] instanceof DuplicateAssetError);
    root.write({ "assets/d.png": null });
    await eventually(() =>
      darkroom.asset("/c.css").text.startsWith("a{top:url(/d.png)}")
    );
  });

  it("names a folder that is not there", async () => {
    await using s = await site({}, { public: "absent" });
    assert.match(s.error().reason, /Cannot read the folder ".*absent"/);
  });
});

describeInBrowser("a public file", (visit) => {
  it("may be named by pages, stylesheets and scripts", async () => {
    using files = folder({
      "p.png": PNG,
      "theme.css": "p{top:1px}",
      "lib.js": "export default 2",
      "old.js": "var old = 3",
      "d.json": "4",
    });
    await using s = await site({
      "index.html":
        '<link rel="stylesheet" href="a.css"><script src="/old.js"></script><script type="module" src="main.js"></script><p>',
      "a.css": '@import "/theme.css"; p{background:url(/p.png)}',
      "main.js":
        `import url from "/p.png"; import lib from "/lib.js"; import data from "/d.json";
        globalThis.seen = [url, getComputedStyle(document.querySelector("p")).top, lib, old, data]`,
    }, { public: files.dir, prefix: "/s" });
    s.assertClean();
    assert.deepEqual(await seenOn(visit, s, { path: "/s/" }), [
      "/p.png",
      "1px",
      2,
      3,
      4,
    ]);
  });
});
