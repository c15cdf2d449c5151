import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { Darkroom } from "../../mod.ts";
import { DENO, MODULE, run, RUNTIMES } from "../support/programs.ts";
import {
  eventually,
  folder,
  inFolder,
  installed,
  IS_DENO,
  lineOf,
  logOf,
  npmPackage,
  site,
} from "../support/site.ts";

const tsconfig = (compilerOptions, more) =>
  JSON.stringify({ compilerOptions, ...more });

/** A JSX library whose elements are its own name. */
const jsxLibrary = (name) =>
  npmPackage(name, { exports: { "./jsx-runtime": "./j.js" } }, {
    "j.js": `export const jsx = () => "${name}"`,
  });

describe("deno.json", () => {
  it("maps names to packages, files, folders and URLs, by scope too", async () => {
    await using s = await site({
      "main.js":
        'import "confetti"; import "confetti/more.js"; import "~/a.js"; import "./old/b.js"; import "one"',
      "lib/a.js": 'log("a")',
      "lib/two.js": 'log("two")',
      "lib/one.js": 'log("one")',
      "old/b.js": 'import "one"',
      "remote.js": 'import "cdn/x.js"',
      "../deno.json": JSON.stringify({
        imports: {
          "confetti": "npm:canvas-confetti@1",
          "~/": "./assets/lib/",
          "one": "./assets/lib/one.js",
          "cdn/": "https://cdn.example/",
        },
        scopes: { "./assets/old/": { one: "./assets/lib/two.js" } },
      }),
      ...npmPackage("canvas-confetti", {}, {
        "index.js": 'log("confetti")',
        "more.js": 'log("more")',
      }),
    });
    assert.deepEqual(logOf(s, "main.js"), [
      "confetti",
      "more",
      "a",
      "two",
      "one",
    ]);
    assert.match(s.text("remote.js"), /"https:\/\/cdn.example\/x.js"/);
  });

  it("comes after pins and before packages, and may keep its map in a file", async () => {
    await using s = await site({
      "main.js":
        'import "pinned"; import "mapped"; export default import.meta.env',
      "pin.js": 'log("pin")',
      "map.js": 'log("map")',
      "../deno.jsonc":
        '{ "importMap": "./config/map.json", /* nothing else */ }',
      "../config/map.json":
        '{ "imports": { "pinned": "../assets/map.js", "mapped": "../assets/map.js" } }',
      ...npmPackage("mapped", {}, { "index.js": 'log("package")' }),
    }, { imports: { pinned: "pin.js" }, javascript: "iife" });
    assert.deepEqual(logOf(s, "main.js"), ["pin", "map"]);
  });
});

describe("tsconfig.json", () => {
  it("gives aliases to every language, through extends and references", async () => {
    await using s = await site({
      "main.ts":
        'import "@/a"; import "exact"; import "lib/b"; import "typed"; import "pkg"',
      "a.css": '@import "@/c.css";',
      "b.scss": '@use "@/d";',
      "src/a.ts": 'log("a")',
      "src/exact.ts": 'log("exact")',
      "src/c.css": "c{}",
      "src/_d.scss": "d{top:0}",
      "lib/b/index.ts": 'log("b")',
      "../tsconfig.json":
        '{ "files": [], "references": [{ "path": "./server" }, { "path": "./tsconfig.app.json" }] }',
      "../server/tsconfig.json": tsconfig({ paths: { "@/*": ["./*"] } }),
      "../tsconfig.app.json": tsconfig({ baseUrl: "assets" }, {
        extends: ["shared/base", "./paths"],
        include: ["assets/**/*"],
      }),
      "../paths.json": tsconfig({
        paths: {
          "@/*": ["absent/*", "src/*"],
          "exact": ["src/exact.ts"],
          "typed": ["types/typed.d.ts"],
          "pkg": ["../node_modules/other/compat/"],
        },
      }),
      ...npmPackage("shared", {}, { "base.json": "// Only a comment." }),
      ...npmPackage("typed", {}, { "index.js": 'log("typed")' }),
      ...npmPackage("other", { exports: { "./compat": "./c.js" } }, {
        "c.js": 'log("compat")',
      }),
    });
    s.assertClean();
    assert.deepEqual(logOf(s, "main.js"), [
      "a",
      "exact",
      "b",
      "typed",
      "compat",
    ]);
    assert.match(s.text("a.css") + s.text("b.css"), /^c\{\}\s+d \{/);
  });

  it("decides what class fields do", async () => {
    const main =
      `class Base { get box() { return 1 } set n(value) { log("set") } }
      class A extends Base { box!: number; n = 1 } log(new A().box)`;
    for (
      const [options, log] of [
        [{}, [undefined]],
        [{ useDefineForClassFields: false }, ["set", 1]],
        [{ target: "ES2020" }, ["set", 1]],
        [{ target: "ES2020", useDefineForClassFields: true }, [undefined]],
      ]
    ) {
      await using s = await site({
        "main.ts": main,
        "../tsconfig.json": tsconfig(options),
      });
      assert.deepEqual(logOf(s, "main.js"), log);
    }
  });

  for (const javascript of ["auto", "concat", "iife", "bundle"]) {
    it(`turns on legacy decorators, as the error advises, in ${javascript} mode`, async () => {
      await using s = await site({
        "main.ts":
          `Reflect.metadata = (key, value) => () => void log(\`\${key} \${value?.name}\`);
          const note = (name: string) => (...args: any[]) => void log(\`\${name} \${args.slice(1).map((a) => typeof a)}\`);
          const double = (_: any, __: string, { value }: any) => ({ value: () => value() * 2 });
          @((C: any) => class extends C { added = 1 })
          class A { @note("field") n: number = 1; @double get() { return 4 } constructor(@note("parameter") a?: string) {} }
          log(new A().get() + (new A() as any).added);`,
      }, { javascript, targets: "es2020" });
      assert.match(
        s.error().fix,
        /"experimentalDecorators": true in tsconfig.json/,
      );

      await s.edit({
        "../tsconfig.json": tsconfig({ experimentalDecorators: true }),
      });
      assert.deepEqual(logOf(s, "main.js"), [
        "field string,undefined",
        "parameter undefined,number",
        9,
      ]);
      await s.edit({
        "../tsconfig.json": tsconfig({
          experimentalDecorators: true,
          emitDecoratorMetadata: true,
        }),
      });
      assert.equal(logOf(s, "main.js")[0], "design:type Number");
    });
  }

  it("is reported at its own line if malformed, and warned of if it extends nothing", async () => {
    await using s = await site({
      "main.ts": "",
      "plain.js": 'import "./other.js"',
      "other.js": "",
      "../tsconfig.json":
        '{\n  // A comment.\n  "compilerOptions": {} "include": []\n}',
    });
    assert.match(lineOf(s.error()), /\/tsconfig.json:3$/);
    assert.equal(s.text("plain.js").trim(), ";");
    await s.edit({ "../tsconfig.json": '{ "extends": "@absent/config" }' });
    assert.deepEqual(s.darkroom.errors, []);
    assert.match(s.darkroom.warnings[0].reason, /"@absent\/config"/);
  });

  it("is an input: an edit rebuilds under dev, and is no hit in the cache", async () => {
    using cache = folder();
    const files = {
      "main.ts": 'import "@x"; class A { n } log("n" in new A())',
      "a.ts": 'log("a")',
      "b.ts": 'log("b")',
    };
    const config = (name, useDefineForClassFields) => ({
      "../tsconfig.json": tsconfig({
        paths: { "@x": [`./assets/${name}`] },
        useDefineForClassFields,
      }),
    });
    await using s = await site({ ...files, ...config("a", true) }, {
      dev: true,
      cache: cache.dir,
    });
    assert.deepEqual(logOf(s, "main.js"), ["a", true]);
    s.write(config("b", false));
    await eventually(() => logOf(s, "main.js").join() === "b,false");
  });
});

describe("a name that the server's config maps", () => {
  it("is looked for in the load paths, if it leads out of them", async () => {
    await using s = await site({
      "main.js": 'import own from "utils/x.js"; log(own)',
      "utils/x.js": "export default 1",
      "../server/utils/x.js": "export default 2",
      "../deno.json": '{ "imports": { "utils/": "./server/utils/" } }',
    });
    assert.deepEqual(logOf(s, "main.js"), [1]);
  });
});

describe("the JSX library", () => {
  const MAIN = {
    "main.tsx": "log(<b />); export default 0 + import.meta.env.SSR",
  };
  const config = (jsxImportSource) =>
    tsconfig({ jsx: "react-jsx", jsxImportSource });
  const libraries = {
    ...jsxLibrary("server"),
    ...jsxLibrary("inside"),
    ...jsxLibrary("chosen"),
  };

  it("is the option's, then that of a config in a load path, then React", async () => {
    const above = {
      ...MAIN,
      ...libraries,
      ...jsxLibrary("react"),
      "../deno.json": config("server"),
    };
    for (
      const [files, jsx, expected] of [
        [above, undefined, "react"],
        [{ ...above, "tsconfig.json": config("inside") }, undefined, "inside"],
        [{ ...above, "tsconfig.json": config("inside") }, "chosen", "chosen"],
      ]
    ) {
      await using s = await site(files, { jsx, javascript: "iife" });
      assert.deepEqual(logOf(s, "main.js"), [expected]);
    }
  });

  it("is that of a config above, where there is no React; but not in a shared scope", async () => {
    await using s = await site({
      ...MAIN,
      ...libraries,
      "global.jsx": "log(<b />)",
      "../tsconfig.json": config("server"),
      "../node_modules/rolldown": installed("rolldown"),
      "../main.js": `import { Darkroom } from "${MODULE}";
        const darkroom = new Darkroom("assets");
        await darkroom.processOrThrow();
        console.log(darkroom.asset("/main.js").text, darkroom.asset("/global.js").text);`,
    });
    // With this project's config, Deno would find this project's React.
    const runtime = IS_DENO ? [DENO, "run", "--allow-all"] : RUNTIMES.bun;
    assert.match(
      await run([...runtime, "main.js"], { cwd: s.root.dir }),
      /"server"[^]*React.createElement/,
    );
  });

  it("holds for a linked package too, unless that has a config of its own", async () => {
    const linked = (name, more) => ({
      ...npmPackage(name, { main: "i.tsx" }, {
        "i.tsx": "log(<b /> as string)",
        ...more,
      }, `packages/${name}`),
      [`../node_modules/${name}`]: { linkTo: `../packages/${name}` },
    });
    const files = {
      "main.js": 'import "ui"; import "own"',
      ...libraries,
      ...linked("ui"),
      ...linked("own", { "tsconfig.json": config("inside") }),
    };
    await using s = await site(files, { jsx: "chosen" });
    assert.deepEqual(logOf(s, "main.js"), ["chosen", "chosen"]);
    await using configured = await site({
      ...files,
      "tsconfig.json": config("server"),
    });
    assert.deepEqual(logOf(configured, "main.js"), ["server", "inside"]);
  });
});

describe("an import from outside the load paths", () => {
  it("works once the folder that the error names is one", async () => {
    using root = folder({
      "assets/js/main.js":
        'import { a } from "../../shared/a.js"; import { b } from "@shared/b.js"; log(a + b)',
      "shared/a.js": "export const a = 1",
      "shared/b.js": "export const b = 2",
      "tsconfig.json": tsconfig({ paths: { "@shared/*": ["./shared/*"] } }),
    });
    await using narrow = new Darkroom(root.path("assets"), { onError() {} });
    await narrow.process();
    const advice = new Set(narrow.errors.map(({ fix }) => fix));
    assert.deepEqual([narrow.errors.length, advice.size], [2, 1]);

    const [, named] = /add "(.*)" to the load paths/.exec([...advice][0]);
    await using wide = new Darkroom([root.path("assets"), named]);
    await wide.processOrThrow();
    assert.match(wide.asset("/js/main.js").text, /a = 1[^]*b = 2/);
  });
});

describe("the working directory of a new instance", () => {
  for (const base of [undefined, "/app"]) {
    it(`has its packages and config count, with the base ${base}`, async () => {
      using project = folder({
        "deno.json": '{ "imports": { "alias": "npm:p" } }',
        "node_modules/p/package.json": '{ "name": "p", "version": "1.0.0" }',
        "node_modules/p/index.js": 'log("p")',
      });
      await using s = await inFolder(
        project.dir,
        () => site({ "main.js": 'import "alias"' }, { base }),
      );
      assert.deepEqual(logOf(s, "main.js"), ["p"]);
    });
  }
});
