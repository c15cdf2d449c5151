// What people write for Vite. The oracle is Vite itself.
import assert from "node:assert/strict";
import { join } from "node:path";
import { describe, it } from "node:test";
import {
  describeInBrowser,
  pageFor,
  seenOn,
  withPage,
} from "../../support/browser.ts";
import { run } from "../../support/programs.ts";
import { fileServer } from "../../support/server.ts";
import {
  folder,
  lineOf,
  logOf,
  masked,
  npmPackage,
  ROOT,
  site,
} from "../../support/site.ts";

const SVG = '<svg xmlns="http://www.w3.org/2000/svg"><!-- é `${a}` --></svg>\n';
const module = (name) =>
  `export const name = "${name}"; export default "default ${name}"`;

const FILES = {
  "index.html": pageFor("js/main.js"),
  "js/main.js": `
    import raw from "../i.svg?raw";
    import * as shader from "./a.glsl?raw";
    import url from "../i.svg?url";
    import inline from "../i.svg?inline";
    import css from "../a.css?inline";
    import cssUrl from "../a.css?url";
    import Maker from "./worker.js?worker";
    import workerUrl from "./worker.js?worker&url";
    import theirRaw from "kit/notes.txt?raw";
    import theirUrl from "kit/k.svg?url";
    import TheirMaker from "kit/worker.js?worker";
    import theirs from "kit";
    import { load } from "./i18n/load.js";
    export { default as again } from "../i.svg?raw";

    const text = async (url) => (await (await fetch(url)).text()).replace(/\\s/g, "").replaceAll("'", '"');
    const answer = (worker) => new Promise((resolve) => worker.onmessage = ({ data }) => resolve(data));
    const call = async (loaders) => Promise.all(Object.entries(loaders).map(async ([key, load]) => [key, await load()]));
    const spread = (modules) => Object.entries(modules).map(([key, each]) => [key, { ...each }]);
    const [icon, lang] = [document.title || "i", document.title || "de"];
    const { DEV, PROD, MODE, SSR, BASE_URL, ADDED } = import.meta.env;

    globalThis.seen = {
      env: [DEV, PROD, MODE, SSR, BASE_URL, ADDED, import.meta.env.PROD, import.meta.env.ADDED, import.meta.env["MODE"], import.meta.env.NONE ?? null],
      values: [raw, shader.default, await text(url), inline.startsWith("data:image/svg+xml"), await text(inline), theirRaw, await text(theirUrl)],
      styles: [css.replace(/\\s/g, ""), await text(cssUrl), document.styleSheets.length, (await import("../a.css?raw")).default],
      workers: [await answer(new Maker({ name: "w" })), await answer(new Worker(workerUrl, { type: "module" })), await answer(new TheirMaker())],
      urls: [await text(new URL("kit/k.svg", import.meta.url)), await text(new URL(\`../icons/\${icon}.svg\`, import.meta.url))],
      lazy: await call(import.meta.glob("./m/*.js", { import: "name" })),
      eager: spread(import.meta.glob(["./m/**/*.{js,ts}", "!**/b.js"], { eager: true })),
      named: import.meta.glob("../js/m/[ab].js", { eager: true, import: "default" }),
      rooted: import.meta.glob(["/js/m/?.js", "./m/deep/*", "!./m/a.js"], { eager: true, import: "name" }),
      queried: import.meta.glob("./*.glsl", { eager: true, query: "?raw", import: "default" }),
      computed: [(await load(lang)).name, (await import(\`../icons/\${icon}.svg?raw\`)).default],
      theirs: await theirs(lang),
    };`,
  "js/i18n/load.js":
    "export const load = (lang) => import(`./words/${lang}.js`)",
  "js/i18n/words/de.js": module("de"),
  "js/i18n/words/en.js": module("en"),
  "js/m/a.js": module("a"),
  "js/m/b.js": module("b"),
  "js/m/C.js": module("C"),
  "js/m/deep/d.ts": module("d"),
  "js/a.glsl": "void main() {}",
  "js/worker.js":
    'import { name } from "./m/a.js"; postMessage(name + self.name)',
  "i.svg": SVG,
  "icons/i.svg": SVG,
  "a.css": '@import "b.css";a{top:0}',
  "b.css": "b{left:0}",
  ...npmPackage("kit", { type: "module" }, {
    "index.js": `import notes from "./notes.txt?raw";
      export default async (lang) => [notes, import.meta.env.MODE, Object.keys(import.meta.glob("./l/*.js")),
        await (await fetch(new URL("./k.svg", import.meta.url))).text().then((text) => text.includes("<svg"))];`,
    "notes.txt": "notes",
    "k.svg": SVG,
    "worker.js": 'postMessage("theirs")',
    "l/de.js": module("kit de"),
  }),
};
const define = { "import.meta.env.ADDED": '"added"' };

describeInBrowser("what people write for Vite", (visit) => {
  let expected;
  async function seenWithVite() {
    using root = folder({
      ...Object.fromEntries(
        Object.entries(FILES).map(([name, text]) => [`assets/${name}`, text]),
      ),
      "assets/vite.config.mjs": `export default { define: ${
        JSON.stringify(define)
      } }`,
    });
    await run(["node", join(ROOT, "node_modules/vite/bin/vite.js"), "build"], {
      cwd: root.path("assets"),
      env: { NODE_ENV: "production" },
    });
    await using tab = await visit(fileServer(root.path("assets/dist")));
    return await tab.until("JSON.stringify(globalThis.seen)");
  }

  for (const javascript of ["auto", "iife", "importmap", "bundle"]) {
    it(`means the same in ${javascript} mode`, async () => {
      await using s = await site(FILES, {
        javascript,
        define,
        entries: "index.html",
      });
      s.assertClean();
      const seen = await seenOn(visit, s, {
        until: "JSON.stringify(globalThis.seen)",
      });
      expected ??= await seenWithVite();
      assert.deepEqual(JSON.parse(seen), JSON.parse(expected));
      assert.equal(seen, expected);
    });

    it(`reaches packages and aliases with a template or a glob, in ${javascript} mode`, async () => {
      await using s = await site({
        "index.html": pageFor("js/i18n/load.js"),
        "js/i18n/load.js": `const lang = "de";
          const worker = new Worker(new URL("viewer/build/w.mjs", import.meta.url), { type: "module" });
          globalThis.seen = [await new Promise((resolve) => worker.onmessage = ({ data }) => resolve(data)),
            (await import(\`./\${lang}.js\`)).name, (await import(\`@/i18n/\${lang}\`)).name,
            (await import(\`viewer/locale/\${lang}.js\`)).name, await (await import("viewer")).default(lang),
            Object.keys(import.meta.glob("@/i18n/*.ts")), import.meta.glob("viewer/locale/*.js", { eager: true, import: "name" })]`,
        "js/i18n/de.ts": module("own"),
        "../tsconfig.json":
          '{ "compilerOptions": { "paths": { "@/*": ["./assets/js/*"] } } }',
        ...npmPackage("viewer", {
          exports: {
            ".": "./i.js",
            "./locale/*": "./dist/l/*",
            "./build/*": "./build/*",
          },
        }, {
          "i.js":
            "export default async (lang) => (await import(`./dist/l/${lang}.js`)).name",
          "dist/l/de.js": module("theirs"),
          "build/w.mjs":
            'import { name } from "../dist/l/de.js"; postMessage(name)',
        }),
      }, { javascript, entries: "index.html" });
      s.assertClean();
      assert.deepEqual(await seenOn(visit, s), [
        "theirs",
        "own",
        "own",
        "theirs",
        "theirs",
        ["/js/i18n/de.ts"],
        { "/node_modules/viewer/dist/l/de.js": "theirs" },
      ]);
    });
  }
});

describeInBrowser("a template in import()", (visit) => {
  it("keeps a script in one scope, where the browser can follow it", async () => {
    await using s = await site({
      "app.js":
        "function own() {}; import(`./m/${'a'}.js`).then(() => import(`./last.js?v=${1}`))",
      "m/a.js": 'globalThis.first = "a"',
      "last.js": "globalThis.seen = [first, typeof own]",
    });
    await using tab = await visit(
      withPage(s.darkroom, () => s.darkroom.tags("app.js")),
    );
    assert.deepEqual(await tab.until("globalThis.seen"), ["a", "function"]);
  });

  it("is left to the browser for a path that its folder lacks", async () => {
    await using s = await site({
      "index.html": pageFor(),
      "main.js":
        'const load = (name) => import(`./m/${name}.js`); await load("a"); await load("deep/b")',
      "m/a.js": "export default 1",
      "m/deep/b.js": 'globalThis.seen = "b"',
    });
    await using tab = await visit(s.darkroom.handler);
    assert.equal(await tab.until("globalThis.seen"), "b");
  });
});

describe("Vite's forms", () => {
  it("tell of dev and the prefix, and read no .env file", async () => {
    await using s = await site({
      "main.js":
        "log(JSON.stringify(import.meta.env))\nimport.meta.env.DEV && log(import.meta.env.VITE_KEY)",
      "../.env": "VITE_KEY=secret",
    }, { dev: true, prefix: "/s" });
    assert.deepEqual(logOf(s, "main.js"), [
      '{"BASE_URL":"/s/","DEV":true,"MODE":"development","PROD":false,"SSR":false}',
      undefined,
    ]);
  });

  it("follow the files as they come, go and change", async () => {
    await using s = await site({
      "main.js":
        'log(JSON.stringify(import.meta.glob("./m/*", { eager: true, query: "raw", import: "default" })))',
      "m/a.md": "a",
    });
    await s.edit({ "m/b c.md": "b" });
    await s.edit({ "m/a.md": null, "m/b c.md": "changed" });
    assert.deepEqual(logOf(s, "main.js"), ['{"./m/b c.md":"changed"}']);
  });

  it("take the groups of extended globs", async () => {
    await using s = await site({
      "main.js":
        'log(Object.keys(import.meta.glob(["./m/!(a|ab).txt", "./[id]/@(x|y).txt"], { eager: true, query: "raw" })).join())',
      ...Object.fromEntries(
        ["m/a", "m/ab", "m/abc", "[id]/x", "[id]/z"].map((
          name,
        ) => [`${name}.txt`, ""]),
      ),
    });
    assert.deepEqual(logOf(s, "main.js"), ["./[id]/x.txt,./m/abc.txt"]);
  });

  it("take the URL of a file of any extension, and publish no other", async () => {
    const bytes = Uint8Array.of(0xff, 0xfe, 0, 13, 10);
    await using s = await site({
      "main.js":
        `import a from "./a.glb?url"; import b from "./b.md?inline"; import c from "kit/c.hdr?url";
        log([a, b, c, new URL("./d.bin", import.meta.url), new URL(\`./m/\${0}.riv\`, import.meta.url)])`,
      ...Object.fromEntries(
        ["a.glb", "b.md", "d.bin", "m/0.riv", "unused.glb"].map((
          name,
        ) => [name, bytes]),
      ),
      ...npmPackage("kit", {}, { "c.hdr": bytes }),
    });
    s.assertClean();
    const urls = s.text("main.js").match(/(?<=")\/[^"]+-[\da-f]{32}\.\w+/g);
    assert.deepEqual(urls.map(masked), [
      "/a-H.glb",
      "/~npm/kit/c-H.hdr",
      "/d-H.bin",
      "/m/0-H.riv",
    ]);
    for (const url of urls) {
      assert.deepEqual(await (await s.get(url)).bytes(), bytes);
    }
    assert.match(
      s.text("main.js"),
      /"data:text\/markdown[^"]*base64,\/\/4ADQo="/,
    );
    assert.equal((await s.get("/unused.glb")).status, 404);

    await s.edit({ "a.glb": "changed" });
    assert.ok(!s.text("main.js").includes(urls[0]));
  });

  it("leave the URL of a route as it is written", async () => {
    for (const url of ["/api", "./data", "kit", "/run.php"]) {
      await using s = await site({
        "main.js": `fetch(new URL("${url}", import.meta.url))`,
        "api/index.js": "",
        "data.js": "",
        "run.php": "",
        ...npmPackage("kit", {}, { "index.js": "" }),
      }, { entries: "main.js" });
      assert.ok(s.text("main.js").includes(`new URL("${url}"`), url);
    }
  });

  it("leave the page out of a template's files", async () => {
    await using s = await site({
      "index.html": pageFor(),
      "main.js": "new URL(`./${name}`, import.meta.url)",
      "a.svg": SVG,
    });
    s.assertClean();
    assert.match(masked(s.text("main.js")), /\/a-H.svg/);
  });

  it("are followed in a package behind a comment", async () => {
    await using s = await site({
      "main.js": 'export { default } from "kit"',
      ...npmPackage("kit", {}, {
        "index.js":
          'export default (n) => import(/* webpackChunkName: "l" */ `./l/${n}.js`)',
        "l/de.js": "export default 1",
      }),
    });
    assert.match(masked(s.text("main.js")), /de[\w-]*-H.js/);
  });

  it("are errors in an inline module", async () => {
    for (
      const code of [
        "import.meta.env.DEV",
        'import.meta.glob("./*.js")',
        'import text from "./a.js?raw"',
        'import "./a.css"',
      ]
    ) {
      await using s = await site({
        "index.html": `<script type="module">\n${code}</script>`,
        "a.js": "",
        "a.css": "",
      });
      assert.equal(lineOf(s.error()), "/index.html:2");
      assert.match(s.error().fix, /^Move the script to a file/);
    }
  });

  it("are errors in concat mode", async () => {
    for (
      const code of [
        "import.meta.env.DEV",
        'import.meta.glob("./a.js")',
        "import(`./${a}.js`)",
        'new URL("./a.js", import.meta.url)',
        ...["url", "raw", "inline", "worker"].map((query) =>
          `import a from "./a.js?${query}"`
        ),
      ]
    ) {
      await using s = await site({
        "main.js": `\n${code}`,
        "a.js": "export const a = 1",
      }, {
        javascript: "concat",
      });
      assert.equal(lineOf(s.error()), "/main.js:2");
      assert.match(s.error().fix, /^Remove the "javascript" option/);
    }
  });

  it("say what they cannot read", async () => {
    for (
      const [code, message] of [
        ["import.meta.glob(pattern)", /must be literals/],
        ['import.meta.glob("./*.js", { eager })', /must be literals/],
        [
          'import.meta.glob("./*.js", { as: "raw" })',
          /query: "\?raw", import: "default"/,
        ],
        ['import W from "./a.css?worker"', /Cannot start text\/css/],
        ['import init from "./a.wasm?init"', /instantiateStreaming/],
        ['import Logo from "./a.svg?react"', /"\?react" is not supported/],
        ['import shader from "./a.glsl"', /"\?raw" for its text/],
        ['import a from "./gone.txt?raw"', /Cannot find "\/gone.txt"/],
      ]
    ) {
      await using s = await site({
        "main.js": `\n${code}`,
        "a.css": "",
        "a.wasm": "",
        "a.svg": SVG,
        "a.glsl": "",
      });
      assert.equal(lineOf(s.error()), "/main.js:2");
      assert.match(s.error().message, message);
    }
  });
});
