import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { brotliCompressSync } from "node:zlib";
import { createElement, useId } from "react";
import { renderToString } from "react-dom/server";
import { AssetError, AssetNotFoundError, Darkroom } from "../../mod.ts";
import { lineOf, npmPackage, packages, site } from "../support/site.ts";
import {
  contentOf,
  COUNTER,
  counter,
  islandSite,
  thrownBy,
} from "./support.ts";

describe("island, on the server", () => {
  it("renders what React itself does", async () => {
    const body = `(props) => {
      const id = useId();
      return createElement("ul", { id }, props.items.map((item) =>
        createElement("li", { key: item, title: item }, item, "!")));
    }`;
    await using s = await islandSite({
      "islands/List.js":
        `import { createElement, useId } from "react"; export default ${body};`,
    });
    s.assertClean();
    const props = { items: ["a", "<b>&'\"", "ü😀"] };
    const html = s.darkroom.island("islands/List.js", props);

    const List = new Function("createElement", "useId", `return ${body}`)(
      createElement,
      useId,
    );
    const identifierPrefix = / id="(.*?)"/.exec(html)[1];
    assert.equal(
      contentOf(html),
      renderToString(createElement(List, props), { identifierPrefix }),
    );
  });

  it("renders nothing with prerender: false, and runs none of its modules", async () => {
    await using s = await islandSite({
      "islands/Map.tsx":
        "const width = window.innerWidth;\nexport default () => <p>{width}</p>;",
    });
    s.assertClean();
    const html = s.darkroom.island("islands/Map.tsx", {}, { prerender: false });
    assert.equal(contentOf(html), "");
  });

  it("has a loader of under 1.5 kB with brotli, even unminified", async () => {
    await using s = await islandSite({}, { sourceMaps: true });
    const [, url] = /<script [^>]*src="(.*?)"/.exec(s.darkroom.island(COUNTER));
    const { length } = brotliCompressSync(s.darkroom.asset(url).bytes);
    assert.ok(length > 500 && length < 1500, `${length} bytes`);
  });

  it("gives each file its integrity, the nonce and the first host", async () => {
    await using s = await islandSite({}, {
      hosts: ["https://a.example", "https://b.example"],
      base: "/app",
      prefix: "/static",
    });
    const html = s.darkroom.island(COUNTER, {}, { nonce: 'n"' });
    const tags = html.match(/<(?:script|link rel="stylesheet")[^>]*>/g);
    assert.equal(tags.length, 2);
    for (const tag of tags) {
      assert.match(tag, / crossorigin="anonymous" nonce="n&quot;">$/);
    }
    const files = [
      ...html.matchAll(/(https:[^" ]+)(?:" integrity="| )([^",]+)/g),
    ];
    assert.ok(files.length >= 4);
    for (const [, url, integrity] of files) {
      assert.ok(url.startsWith("https://a.example/app/static/"), url);
      const bytes = await (await s.get(new URL(url).pathname)).arrayBuffer();
      const digest = new Uint8Array(
        await crypto.subtle.digest("SHA-384", bytes),
      );
      assert.equal(integrity, `sha384-${btoa(String.fromCharCode(...digest))}`);
    }
  });

  it("takes the builds that packages have for servers", async () => {
    await using s = await islandSite({
      ...npmPackage("by-exports", {
        exports: { browser: "./browser.js", default: "./server.js" },
      }, {
        "browser.js": "export default document.title;",
        "server.js":
          'import { basename } from "node:path"; export default basename("/a/exports");',
      }),
      ...npmPackage("by-field", { browser: { "./index.js": "./dom.js" } }, {
        "index.js":
          `try { require("absent"); } catch { exports.name = require("path").basename("/a/field"); }`,
        "dom.js": "exports.name = document.title;",
      }),
      "islands/Both.tsx": `import a from "by-exports";
        import { name } from "by-field";
        export default () => <p>{[a, name, import.meta.env.SSR, process.env.PATH].join()}</p>;`,
    });
    s.assertClean();
    assert.equal(
      contentOf(s.darkroom.island("islands/Both.tsx")),
      "<p>exports,field,true,</p>",
    );
    assert.doesNotMatch(s.text("islands/Both.tsx"), /basename/);
  });

  it("gives default imports as the browser's bundle does", async () => {
    const island = `import { createElement } from "react";
      import esm, { named } from "esm";
      import * as all from "esm";
      import cjs from "cjs";
      export default () => createElement("p", null, JSON.stringify([esm, named, all.default, cjs]));`;
    await using s = await islandSite({
      ...npmPackage("esm", { module: "index.js" }, {
        "index.js": "export default 1; export const named = 2;",
      }),
      ...npmPackage("cjs", {}, {
        "index.js": "exports.__esModule = true; exports.default = 3;",
      }),
      "islands/A.js": island,
      "islands/B.mjs": island,
    });
    const valuesOf = (path) =>
      contentOf(s.darkroom.island(path)).replaceAll("&quot;", "");
    assert.equal(valuesOf("islands/A.js"), "<p>[1,2,1,3]</p>");
    assert.equal(
      valuesOf("islands/B.mjs"),
      "<p>[1,2,1,{__esModule:true,default:3}]</p>",
    );
  });

  it("runs the app's modules as a bundle does", async () => {
    await using s = await islandSite({
      "data.json": '{ "size": 3 }',
      "old.cjs": 'exports.name = require("./data.json").size + "cjs";',
      "count.ts": "export let count = 0; export const add = () => ++count;",
      "all.ts":
        'export * from "./count.ts"; export * as data from "./data.json";',
      "note.txt": "raw",
      "parts/a.ts": "export default 'a';",
      "islands/All.tsx": `import { add, count, data } from "../all.ts";
        import { size } from "../data.json";
        import { name } from "../old.cjs";
        import note from "../note.txt?raw";
        const parts = import.meta.glob("../parts/*.ts", { eager: true, import: "default" });
        add();
        const values = [count, data.size, size, name, note, Object.values(parts), WORD, import.meta.hot];
        export default () => <p>{values.join()}</p>;`,
    }, { define: { WORD: '"defined"' }, dev: true });
    s.assertClean();
    assert.equal(
      contentOf(s.darkroom.island("islands/All.tsx")),
      "<p>1,3,3,3cjs,raw,a,defined,</p>",
    );
  });

  it("names an image by new URL() from the root", async () => {
    await using s = await islandSite({
      "islands/Dot.tsx":
        `export default () => <a href={new URL("../dot.png", import.meta.url).href} />;`,
    });
    assert.equal(
      contentOf(s.darkroom.island("islands/Dot.tsx")),
      `<a href="${s.url("dot.png")}"></a>`,
    );
  });

  it("finds the framework through a re-export, a library or an alias", async () => {
    await using s = await islandSite({
      ...packages("lucide-react", "preact", "preact-render-to-string"),
      "islands/Again.ts": 'export { default } from "./Counter.tsx";',
      "islands/Icon.ts":
        'export { default } from "lucide-react/dist/esm/icons/dot.mjs";',
      "islands/Small.tsx":
        "/** @jsxImportSource preact */\nexport default () => <b class='x' />;",
    });
    s.assertClean();
    assert.match(s.darkroom.island("islands/Again.ts"), /<button/);
    assert.match(s.darkroom.island("islands/Icon.ts"), /<svg/);
    assert.match(s.darkroom.island("islands/Small.tsx"), /preact-renderer/);

    await using aliased = await islandSite(
      { [COUNTER]: counter("react") },
      { framework: "preact", imports: { react: "preact/compat" } },
    );
    assert.match(aliased.darkroom.island(COUNTER), /<button.*preact-renderer/s);
  });

  it("renders a component that imports nothing", async () => {
    await using s = await site({
      ...packages("preact", "preact-render-to-string"),
      "islands/Name.js": "export default ({ name }) => name;",
    }, { islands: "islands", jsx: "preact" });
    s.assertClean();
    const html = s.darkroom.island("islands/Name.js", { name: "<a>" });
    assert.equal(contentOf(html), "&lt;a>");
  });

  it("publishes islands whatever the entries are, and no file for the server", async () => {
    await using s = await islandSite({
      "main.js": "console.log(1);",
      "islands/helper.ts": "export const unused = 1;",
    }, { entries: "main.js" });
    s.assertClean();
    assert.match(s.darkroom.island("islands/Counter.js"), /<button/);
    for (const path of ["/islands/helper.js", "/~islands/react-server.js"]) {
      assert.equal((await s.get(path)).status, 404);
    }
  });

  it("leaves islands out of a glob of tags", async () => {
    await using s = await islandSite({ "main.js": "" });
    assert.equal(s.darkroom.tags("**/*"), s.darkroom.tags("main.js"));
  });

  it("leaves a site without the option as it is", async () => {
    await using s = await site({ "main.js": "console.log(1);" });
    assert.doesNotMatch(s.darkroom.tags("main.js"), /islands/);
    assert.throws(() => s.darkroom.island(COUNTER), /"islands" option/);
    assert.throws(
      () => new Darkroom(s.dir).island(COUNTER),
      /Nothing is built/,
    );
  });
});

describe("the props of an island", () => {
  it("are refused, with their path, if JSON would change them", async () => {
    await using s = await islandSite();
    const loop = { list: [] };
    loop.list.push(loop);
    const cases = [
      [{ onClick() {} }, "props.onClick", "a function"],
      [{ a: [{ "b-c": new Date() }] }, 'props.a[0]["b-c"]', "of Date"],
      [{ a: [1, undefined] }, "props.a[1]", "undefined"],
      [{ a: new Array(1) }, "props.a[0]", "undefined"],
      [{ n: NaN }, "props.n", "NaN"],
      [{ n: -Infinity }, "props.n", "-Infinity"],
      [{ n: 1n }, "props.n", "a bigint"],
      [{ s: Symbol() }, "props.s", "a symbol"],
      [{ m: new Map() }, "props.m", "of Map"],
      [{ u: new (class User {})() }, "props.u", "of User"],
      [{ children: createElement("b") }, "props.children", "an element"],
      [{ a: { toJSON: () => 1 } }, "props.a.toJSON", "a function"],
      [loop, "props.list[0]", "holds itself"],
      [new Map(), "props", "of Map"],
    ];
    for (const [props, path, what] of cases) {
      for (const prerender of [true, false]) {
        const error = thrownBy(() =>
          s.darkroom.island(COUNTER, props, { prerender })
        );
        assert.ok(error instanceof TypeError);
        assert.ok(error.message.includes(` ${path} to `), error.message);
        assert.ok(error.message.includes(what), error.message);
      }
    }
    for (const props of [null, [], "text"]) {
      assert.throws(
        () => s.darkroom.island(COUNTER, props),
        /must be an object/,
      );
    }
  });

  it("reach the component as a copy, which it may change", async () => {
    await using s = await islandSite({
      "islands/Sort.tsx":
        "export default (p) => <p>{p.list.sort().join('')}{Object.keys(p.row).join('')}{String(p.again === p.list)}</p>;",
    });
    const list = [2, 1];
    const row = Object.assign(Object.create(null), { a: 1, b: undefined });
    const html = s.darkroom.island("islands/Sort.tsx", {
      list,
      row,
      again: list,
    });
    assert.equal(contentOf(html).replaceAll("<!-- -->", ""), "<p>12afalse</p>");
    assert.deepEqual(list, [2, 1]);
    assert.match(html, /"list":\[2,1\]/);
  });
});

describe("the errors of an island", () => {
  for (const framework of ["react", "preact"]) {
    it(`are at their place in the source, and harm no other render (${framework})`, async () => {
      await using s = await islandSite({
        "lib/price.ts":
          "type Item = { cents: number };\n\nexport function price(item: Item) {\n  return item.cents.toFixed();\n}",
        "islands/Price.tsx":
          'import { price } from "../lib/price.ts";\nexport default ({ item }) => <b>{price(item)}</b>;',
      }, { framework, minify: true });
      const render = (item) => s.darkroom.island("islands/Price.tsx", { item });

      const error = thrownBy(() => render({}));
      assert.ok(error instanceof AssetError);
      assert.equal(lineOf(error), "/lib/price.ts:4");
      assert.equal(error.sourceLine, "  return item.cents.toFixed();");
      assert.match(error.reason, /"\/islands\/Price.tsx" on the server: /);
      assert.ok(error.cause instanceof TypeError);

      assert.equal(contentOf(render({ cents: 5 })), "<b>5</b>");
      assert.match(s.darkroom.island(COUNTER), /<button/);
      s.assertClean();
    });
  }

  it("say what to do about a module that needs a browser", async () => {
    await using s = await islandSite({
      ...npmPackage("maps", {}, {
        "index.js": "exports.a = 1; exports.b = document.body;",
      }),
      "theme.ts":
        "export let theme = 'light';\ntheme = document.body.dataset.theme;",
      "islands/A.tsx":
        'import { theme } from "../theme.ts";\nexport default () => <p>{theme}</p>;',
      "islands/B.tsx":
        'import { theme } from "../theme.ts";\nexport default () => <b>{theme}</b>;',
      "islands/C.tsx":
        '\nimport { a } from "maps";\nexport default () => <b>{a}</b>;',
      "islands/D.tsx":
        'import { a } from "maps";\nexport default () => <i>{a}</i>;',
    });
    const before = contentOf(s.darkroom.island(COUNTER, { start: 7 }));
    // The second of each pair must not get the half of a module that ran.
    for (const name of ["A", "B", "C", "D", "A"]) {
      const error = thrownBy(() => s.darkroom.island(`islands/${name}.tsx`));
      assert.match(error.reason, /document is not defined/);
      assert.match(error.fix, /an effect, or pass \{ prerender: false \}/);
      assert.equal(
        error.path,
        name < "C" ? "/theme.ts" : "/node_modules/maps/index.js",
      );
    }
    assert.match(before, /Count <!-- -->7/);
    assert.match(s.darkroom.island(COUNTER, { start: 8 }), /Count <!-- -->8/);
  });

  it("keep what cannot be bundled for the server to the islands that need it", async () => {
    await using s = await islandSite({
      ...npmPackage("waits", { type: "module" }, {
        "index.js": "export default await 1;",
      }),
      "data.ts": "export const data = 1;\nawait 0;",
      "islands/Own.tsx":
        'import { data } from "../data.ts"; export default () => <p>{data}</p>;',
      "islands/Package.tsx":
        'import data from "waits"; export default () => <p>{data}</p>;',
      "islands/Remote.tsx":
        'import data from "https://cdn.example/x.js"; export default () => <p>{data}</p>;',
    });
    s.assertClean();
    const errorOf = (name) =>
      thrownBy(() => s.darkroom.island(`islands/${name}.tsx`));
    assert.equal(errorOf("Own").path, "/data.ts");
    assert.match(errorOf("Own").message, /top-level await.*prerender: false/is);
    assert.equal(errorOf("Package").path, "/node_modules/waits/index.js");
    assert.match(errorOf("Remote").reason, /https:\/\/cdn.example\/x.js/);
    assert.match(s.darkroom.island(COUNTER), /<button/);
    s.darkroom.island("islands/Own.tsx", {}, { prerender: false });
  });

  for (
    const [framework, from] of [["react", "react"], ["preact", "preact/compat"]]
  ) {
    it(`say that a render cannot wait (${framework})`, async () => {
      await using s = await islandSite({
        "islands/Lazy.tsx": `import { lazy } from "${from}";
          const Counter = lazy(() => import("./Counter.tsx"));
          export default () => <Counter />;`,
        "islands/Async.tsx": "export default async () => <p />;",
      }, { framework });
      assert.throws(() => s.darkroom.island("islands/Lazy.tsx"), /cannot wait/);
      assert.throws(
        () => s.darkroom.island("islands/Async.tsx"),
        /async function/,
      );
    });
  }

  it("name the nearest island, or say why a script is none", async () => {
    await using s = await islandSite({
      ...packages("hono"),
      "islands/store.ts": "export const store = {};",
      "islands/Other.tsx":
        "/** @jsxImportSource hono/jsx */\nexport default () => <p />;",
      "Outside.tsx": "export default () => <p />;",
    });
    s.assertClean();
    const errorOf = (path) => thrownBy(() => s.darkroom.island(path));
    for (
      const path of ["islands/Conter.tsx", "islands/counter", "Counter.tsx"]
    ) {
      assert.ok(errorOf(path) instanceof AssetNotFoundError);
      assert.equal(errorOf(path).fix, 'Did you mean "/islands/Counter.tsx"?');
    }
    assert.match(errorOf("islands/store.ts").reason, /no default export/);
    assert.match(errorOf("islands/Other.tsx").reason, /none of react, preact/);
    assert.match(errorOf("Outside.tsx").fix, /"islands" option/);
    assert.match(errorOf("islands/Menu.vue").fix, /React or Preact/);
    assert.throws(
      () => s.darkroom.island(COUNTER, {}, { when: "hover" }),
      /"load", "idle" or "visible"/,
    );
    assert.throws(
      () => s.darkroom.island(COUNTER, {}, { prerendr: false }),
      /did you mean "prerender"/,
    );
  });

  it("warn of an option that matches nothing, and of a missing renderer", async () => {
    await using none = await islandSite({}, { islands: "assets/islands" });
    assert.match(none.darkroom.warnings.join(), /matches no component/);

    await using s = await site({
      ...packages("preact"),
      ...npmPackage("preact-render-to-string", { main: "gone.js" }, {}),
      "islands/A.tsx": "export default () => <p />;",
    }, { islands: "islands", jsx: "preact" });
    assert.deepEqual(s.darkroom.errors, []);
    assert.equal(s.darkroom.warnings.length, 1);
    assert.match(s.darkroom.warnings[0].fix, /preact-render-to-string/);
    assert.throws(() => s.darkroom.island("islands/A.tsx"), /preact-render-to/);
  });

  it("name a package that the browser's renderer lacks, once", async () => {
    await using s = await site({
      ...packages("react"),
      ...npmPackage("react-dom", { exports: {} }, {}),
      "islands/A.tsx": "export default () => <p />;",
      "islands/B.tsx": "export default () => <b />;",
    }, { islands: "islands" });
    assert.match(s.error().message, /react-dom/);
    const options = { prerender: false };
    assert.equal(
      thrownBy(() => s.darkroom.island("islands/A.tsx", {}, options)).message,
      s.error().message,
    );
  });

  it("leave the last good version on both sides while an edit is broken", async () => {
    await using s = await islandSite({ "islands/New.tsx": "export default <" });
    assert.equal(
      thrownBy(() => s.darkroom.island("islands/New.tsx")),
      s.error(),
    );

    const url = s.url(COUNTER);
    for (const broken of ["export default <", 'import "./absent.ts";']) {
      await s.edit({
        "islands/New.tsx": "export default () => <p>new</p>;",
        [COUNTER]: broken + counter("react", "Broken"),
      });
      assert.equal(s.error().path, `/${COUNTER}`);
      assert.ok(s.darkroom.island(COUNTER).includes(url));
      assert.match(s.darkroom.island(COUNTER), /Count <!-- -->0/);
      assert.equal(
        contentOf(s.darkroom.island("islands/New.tsx")),
        "<p>new</p>",
      );
    }
    await s.edit({ [COUNTER]: counter("react", "Mended") });
    assert.match(s.darkroom.island(COUNTER), /Mended <!-- -->0/);
  });
});
