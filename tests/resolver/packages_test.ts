import assert from "node:assert/strict";
import * as fs from "node:fs";
import { describe, it } from "node:test";
import { pathToFileURL } from "node:url";
import { runInNewContext } from "node:vm";
import { Darkroom } from "../../mod.ts";
import { mapOf, originOf } from "../support/maps.ts";
import { MODULE, run, RUNTIMES } from "../support/programs.ts";
import { slowTest } from "../support/quick.ts";
import { random, range } from "../support/random.ts";
import {
  folder,
  installed,
  IS_DENO,
  lineOf,
  logOf,
  masked,
  npmPackage,
  site,
} from "../support/site.ts";

/** As `logOf`, for a module that may import other files of its site. */
async function logOfModule(s, path) {
  using out = folder({ "package.json": '{ "type": "module" }' });
  await s.darkroom.dump(out.path("site"));
  const root = pathToFileURL(out.path("site")).href;
  out.write({
    "main.js": `globalThis.log = console.log; await import("./entry.js")`,
    "entry.js": s.text(path).replaceAll(' from "/', ` from "${root}/`),
  });
  const printed = await run([...RUNTIMES.bun, out.path("main.js")]);
  return printed.trim().split("\n");
}

const FILES = ["a.js", "b.js", "x/a.js", "x/b.js", "y/a.js", "y/x/a.js"];
const SUBPATHS = [
  "",
  "/a",
  "/a.js",
  "/b.js",
  "/x/a",
  "/x/a.js",
  "/x/b.js",
  "/y/a.js",
  "/x/../a.js",
];
const KEYS = [
  ".",
  "./a",
  "./a.js",
  "./*",
  "./*.js",
  "./x/*",
  "./x/*.js",
  "./x/b.js",
  "./*/a.js",
];
const TARGETS = [
  ...FILES.map((file) => `./${file}`),
  ..."./* ./*.js ./x/* ./y/*.js ./*/a.js ./y/* ../a.js a.js ./x/../a.js".split(
    " ",
  ),
];

function generatedTarget(r, depth = 0) {
  const kind = r.below(depth > 1 ? 6 : 10);
  if (kind < 6) return kind === 0 ? null : r.pick(TARGETS);
  if (kind === 6) return r.times(3, () => generatedTarget(r, depth + 1));
  const conditions =
    "browser import require production development worker default".split(" ");
  return Object.fromEntries(
    r.times(4, () => [r.pick(conditions), generatedTarget(r, depth + 1)]),
  );
}

describe("exports and imports", () => {
  slowTest("give what Node gives, in generated packages", async () => {
    const files = {};
    const cases = [];
    for (const seed of range(40)) {
      const r = random(seed);
      const table = Object.fromEntries(
        range(1 + r.below(5)).map(() => [r.pick(KEYS), generatedTarget(r)]),
      );
      const imports = Object.fromEntries(
        Object.entries(table).map((
          [key, target],
        ) => [`#i${key.slice(1)}`, target]),
      );
      const own = SUBPATHS.map((
        subpath,
        n,
      ) => [`in${n}.js`, `import "#i${subpath}"`]);
      const exports = r.chance(0.1) ? generatedTarget(r) ?? [] : table;
      const modules = Object.fromEntries(
        FILES.map((file) => [file, `export {}; log("${file}")`]),
      );
      Object.assign(
        files,
        npmPackage(`e${seed}`, { exports }, modules),
        npmPackage(`i${seed}`, { imports }, {
          ...modules,
          ...Object.fromEntries(own),
        }),
      );
      for (const [n, subpath] of SUBPATHS.entries()) {
        cases.push(
          {
            specifier: `e${seed}${subpath}`,
            from: "assets/x.js",
            entry: `e${seed}${subpath}`,
          },
          {
            specifier: `#i${subpath}`,
            from: `node_modules/i${seed}/x.js`,
            entry: `i${seed}/in${n}.js`,
          },
        );
      }
    }
    for (const [index, { entry }] of cases.entries()) {
      files[`${index}.js`] = `import "${entry}"`;
    }
    await using s = await site(files, { javascript: "iife" });

    s.root.write({
      "cases.json": JSON.stringify(cases),
      "oracle.mjs": `import fs from "node:fs";
        console.log(JSON.stringify(JSON.parse(fs.readFileSync("cases.json")).map(({ specifier, from }) => {
          try {
            const url = new URL(import.meta.resolve(specifier, new URL(from, import.meta.url).href));
            // Bundlers also try the usual ending.
            const file = [url.pathname, url.pathname + ".js"].find((each) => fs.statSync(each, { throwIfNoEntry: false })?.isFile());
            return file?.replace(/.*node_modules.\\w+./, "") ?? null;
          } catch { return null }
        })));`,
    });
    const flags = "--experimental-import-meta-resolve -C browser -C production";
    const expected = JSON.parse(
      await run(["node", ...flags.split(" "), "oracle.mjs"], {
        cwd: s.root.dir,
      }),
    );
    assert.ok(expected.filter(Boolean).length > 100);
    for (const [index, file] of expected.entries()) {
      const isBroken = s.asset(`${index}.js`).errors.length > 0;
      const [actual = null] = isBroken ? [] : logOf(s, `${index}.js`);
      assert.deepEqual([cases[index], actual], [cases[index], file]);
    }
  });

  it("choose production, or development under dev, and require for require()", async () => {
    const files = {
      "main.js": 'import "p"; import "./old.cjs"',
      "old.cjs": 'require("p")',
      ...npmPackage(
        "p",
        {
          exports: {
            require: "./r.js",
            production: "./p.js",
            development: "./d.js",
            default: "./x.js",
          },
        },
        Object.fromEntries(
          [..."rpdx"].map((name) => [`${name}.js`, `log("${name}")`]),
        ),
      ),
    };
    for (const [dev, log] of [[false, ["p", "r"]], [true, ["d", "r"]]]) {
      await using s = await site(files, { dev });
      assert.deepEqual(await logOfModule(s, "main.js"), log);
    }
  });

  it("hold for CSS and Sass too", async () => {
    await using s = await site({
      "a.css": '@import "p/a.css"; @import "q"; @import "#theme";',
      "b.scss": '@use "p/a.css";',
      "hidden.css": '@import "p/private/a.css";',
      "theme.css": "theme{}",
      "../package.json": '{ "imports": { "#theme": "./assets/theme.css" } }',
      ...npmPackage("p", {
        exports: {
          "./*": "./src/*",
          "./*.css": "./dist/*.css",
          "./private/*": null,
        },
      }, {
        "src/a.css": "src{top:0}",
        "dist/a.css": "dist{top:0}",
        "private/a.css": "",
        "dist/private/a.css": "",
      }),
      ...npmPackage(
        "q",
        { exports: { browser: "./b.css", style: "./s.css" } },
        { "b.css": "first{}", "s.css": "second{}" },
      ),
    });
    assert.equal(
      s.text("a.css").replace(/\s/g, ""),
      "dist{top:0}first{}theme{}",
    );
    assert.match(s.text("b.css"), /^dist/);
    assert.match(
      s.error().message,
      /^\/hidden.css.*does not export "p\/private\/a.css"[^]*p\/\*\.css/,
    );
  });

  it("map a name that starts with # in the app, and refuse one that is not mapped", async () => {
    await using s = await site({
      "main.js": 'import "#lib/v.js"; import "#dep"',
      "lost.js": '\nimport "#other/v.js"',
      "lib/v.js": 'log("v")',
      "../package.json":
        '{ "imports": { "#lib/*": "./assets/lib/*", "#dep": { "browser": "p" } } }',
      ...npmPackage("p", {}, { "index.js": 'log("p")' }),
    });
    assert.deepEqual(logOf(s, "main.js"), ["v", "p"]);
    assert.equal(lineOf(s.error()), "/lost.js:2");
    assert.match(s.error().fix, /"imports" in package.json/);
  });
});

describe("a package", () => {
  it("is entered by its browser, module and main fields, and by its own name", async () => {
    await using s = await site({
      "main.js":
        'import "a"; import "b"; import "c"; import "c/sub"; import "self"',
      ...npmPackage("a", { main: "m.js", module: "e.js" }, {
        "e.js": 'log("module")',
      }),
      ...npmPackage("b", {
        main: "./lib/node",
        browser: {
          "./lib/node.js": "./lib/web.js",
          "./lib/gone": false,
          "fs": false,
          "a": "./lib/#/shim.js",
        },
      }, {
        "lib/node.js": 'log("node")',
        "lib/gone.js": 'log("gone")',
        "lib/#/shim.js": 'log("shim")',
        "lib/web.js":
          'log(JSON.stringify([require("fs"), require("./gone")])); require("a"); require("./#/shim")',
      }),
      ...npmPackage("c", { main: "lib" }, {
        "lib/index.js": 'log(require("../data").n); require("..")',
        "data.json": '{ "n": 5 }',
        "sub/package.json": '{ "main": "../lib/sub.cjs" }',
        "lib/sub.cjs": 'log("sub"); return',
      }),
      ...npmPackage("self", {
        name: "real",
        exports: { ".": "./i.js", "./x": "./y.js" },
      }, {
        "i.js": 'import "real/x"',
        "y.js": 'log("self")',
      }),
    });
    s.assertClean();
    assert.deepEqual(logOf(s, "main.js"), [
      "module",
      "[{},{}]",
      "shim",
      5,
      "sub",
      "self",
    ]);
  });

  it("takes Node's view of CommonJS if its type is module", async () => {
    const user = 'import c from "c"; log(typeof c)';
    await using s = await site({
      "main.js": 'import "node-style"; import "babel-style"',
      ...npmPackage("c", {}, {
        "index.js": "exports.__esModule = true; exports.default = 1",
      }),
      ...npmPackage("node-style", { type: "module" }, { "index.js": user }),
      ...npmPackage("babel-style", {}, { "index.js": user }),
    });
    assert.deepEqual(logOf(s, "main.js"), ["object", "number"]);
  });

  it("must be installed in a version that the import allows", async () => {
    const ranges = {
      "1": true,
      "1.2": true,
      "1.2.3": true,
      "^1.1": true,
      "~1.2.1": true,
      "*": true,
      "latest": true,
      "1.x": true,
      ">=1 <2": true,
      "0.9 || ^1": true,
      "1.0 - 1.2": true,
      ">1.2.3-beta.1": true,
      "2": false,
      "1.3": false,
      "^1.2.4": false,
      "~1.1": false,
      "^0.2": false,
      ">1.2": false,
      "<1.2.3": false,
    };
    const entries = Object.keys(ranges).map((
      range,
      n,
    ) => [`${n}.js`, `import "npm:p@${range}/i.js"`]);
    await using s = await site({
      ...Object.fromEntries(entries),
      "a.css": '@import "npm:p@2/i.css";',
      ...npmPackage("p", { version: "1.2.3" }, {
        "i.js": "export {}",
        "i.css": "",
      }),
    }, { javascript: "iife" });
    assert.deepEqual(
      Object.keys(ranges).map((
        range,
        n,
      ) => [range, s.asset(`${n}.js`).errors.length === 0]),
      Object.entries(ranges),
    );
    assert.equal(
      s.asset("a.css").errors[0].reason,
      'The import asks for "p@2", but version 1.2.3 is installed',
    );
  });

  it("from JSR is found where npm clients put it", async () => {
    await using s = await site({
      "main.js": 'import "jsr:@a/b@1"; import "jsr:@a/c/x"',
      ...npmPackage("@jsr/a__b", {}, { "index.js": 'log("b")' }),
      ...npmPackage(
        "@a/c",
        { name: "@jsr/a__c", exports: { "./x": "./x.js" } },
        { "x.js": 'log("c")' },
      ),
    });
    assert.deepEqual(logOf(s, "main.js"), ["b", "c"]);
  });

  it("may try for what a browser lacks", async () => {
    await using s = await site({
      "main.js": 'import "tries"; import "guesses"',
      ...npmPackage("tries", {}, {
        "index.js": `try { require("node:crypto") } catch { log("no crypto") }
          try { require("./native.node") } catch { log("no addon") }
          globalThis.later = () => import("absent").catch(() => {});`,
      }),
      ...npmPackage("guesses", {}, {
        "index.js": 'log(typeof require("fs").readFile)',
      }),
    });
    assert.deepEqual(logOf(s, "main.js"), [
      "no crypto",
      "no addon",
      "undefined",
    ]);
    assert.deepEqual(s.darkroom.warnings.map(lineOf), [
      "/node_modules/guesses/index.js:1",
    ]);
  });

  for (const javascript of ["auto", "iife", "importmap"]) {
    it(`has its own source maps followed, in ${javascript} mode`, async () => {
      const map = (source, more) =>
        JSON.stringify({
          version: 3,
          sources: [source],
          mappings: "AAIA",
          ...more,
        });
      await using s = await site({
        "main.js": 'import "p"',
        ...npmPackage("p", { main: "dist/i.js" }, {
          "dist/i.js":
            'log("mapped"); export {}\n//# sourceMappingURL=i.js.map\n',
          "dist/i.js.map": map("../src/i.ts"),
          "src/i.ts": "// the source",
        }),
      }, { javascript, sourceMaps: true });
      const path = javascript === "importmap"
        ? "/node_modules/p/dist/i.js"
        : "main.js";
      assert.equal(
        await originOf(s, path, 'log("mapped'),
        "/node_modules/p/src/i.ts:5:0",
      );
      assert.ok(
        (await mapOf(s, path)).sourcesContent.includes("// the source"),
      );
    });
  }

  it("has each of its files read once", async () => {
    await using s = await site({
      "main.js": 'import "p"; import "p/more.js"',
      ...npmPackage("p", { type: "module", sideEffects: true }, {
        "index.js":
          'import "./more.js"; import "./s.css"; log(new URL("./i.svg", import.meta.url))',
        "more.js": "log(1)",
        "s.css": "",
        "i.svg": "<svg/>",
      }),
      "../node_modules/rolldown": installed("rolldown"),
      "../count.js": `import { Darkroom } from "${MODULE}";
        const reads = [], { readFileSync } = Deno;
        Deno.readFileSync = (file) => (reads.push(file), readFileSync(file));
        const { build } = (await import("node:module")).createRequire(import.meta.url)("rolldown");
        // Rolldown only reads a file that no plugin gives it.
        const hide = { name: "hide", load: (id) => id.startsWith("\\0") ? null : Promise.reject(new Error(id)) };
        const rolldown = () => ({ build: (options) => build({ ...options, plugins: [...options.plugins, hide] }) });
        await new Darkroom("assets", { libraries: { rolldown } }).processOrThrow();
        console.log(reads.filter((file) => file.includes("/p/")).map((file) => file.split("/").pop()).sort().join());`,
    });
    assert.equal(
      await run([...RUNTIMES.deno, "count.js"], { cwd: s.root.dir }),
      "i.svg,index.js,more.js,package.json,s.css\n",
    );
  });

  it("is found from a project with reserved characters in its path", async () => {
    using root = folder({
      "a?b #[c]%20/assets/main.ts":
        'import p from "p"; import { a } from "@/a"; log(p + a)',
      "a?b #[c]%20/assets/a.ts": "export const a = 2",
      "a?b #[c]%20/tsconfig.json":
        '{ "references": [{ "path": "./app.json" }] }',
      "a?b #[c]%20/app.json":
        '{ "include": ["assets"], "compilerOptions": { "paths": { "@/*": ["./assets/*"] } } }',
      "a?b #[c]%20/node_modules/p/package.json": "{}",
      "a?b #[c]%20/node_modules/p/index.js": "module.exports = 1",
    });
    await using darkroom = new Darkroom(root.path("a?b #[c]%20/assets"));
    await darkroom.processOrThrow();
    runInNewContext(darkroom.asset("/main.js").text, {
      log: (sum) => assert.equal(sum, 3),
    });
  });

  it("that is declared but not installed gets that advice, and is seen once it is", async () => {
    await using s = await site({
      "main.js": 'import "p"',
      "../package.json": '{ "dependencies": { "p": "1" } }',
    });
    assert.equal(s.error().fix, `Run: ${IS_DENO ? "deno" : "bun"} install`);
    await s.edit(npmPackage("p", {}, { "index.js": "log(1)" }));
    assert.deepEqual(logOf(s, "main.js"), [1]);
  });
});

describe("a load in Sass", () => {
  it("finds what Sass's own importer of packages does", async () => {
    const sass = await import("sass");
    const loads = [
      "pkg:kit",
      "pkg:kit/colors",
      "pkg:kit/partial",
      "pkg:kit/folder",
      "pkg:kit/wild/a",
      "pkg:kit/unlisted",
      "pkg:kit/both",
      "pkg:kit/absent",
      "pkg:plain",
      "pkg:plain/a",
      "b",
      "c",
      "d",
    ];
    const rule = (name) => `${name}{top:0}`;
    await using s = await site({
      ...Object.fromEntries(
        loads.map((url, n) => [`${n}.scss`, `@use "${url}" as x;`]),
      ),
      "b.scss": rule("b"),
      "_b.scss": rule("b"),
      "_c.scss": rule("c"),
      "_c.sass": "c\n  top: 0",
      "_d.scss": rule("d"),
      ...npmPackage("kit", {
        exports: {
          ".": { sass: "./s/main.scss", default: "./i.js" },
          "./colors.scss": "./s/colors.scss",
          "./_partial.scss": { style: "./s/p.scss" },
          "./folder/index.scss": "./s/f.scss",
          "./wild/*.scss": "./s/wild/_*.scss",
        },
      }, {
        ...Object.fromEntries(
          ["main", "colors", "p", "f"].map((
            name,
          ) => [`s/${name}.scss`, rule(name)]),
        ),
        "s/wild/_a.scss": rule("wild"),
        "_unlisted.scss": rule("unlisted"),
        "both.scss": "",
        "_both.scss": "",
      }),
      ...npmPackage("plain", { sass: "m.scss", style: "m.css" }, {
        "m.scss": rule("m"),
        "a/_index.scss": rule("a"),
      }),
    }, { entries: /\d\.scss$/ });

    const importers = [new sass.NodePackageImporter(s.root.dir)];
    const outcome = (get) => {
      try {
        return get().replace(/\s/g, "");
      } catch {
        return "an error";
      }
    };
    for (const [n, load] of loads.entries()) {
      const file = `${s.dir}/${n}.scss`;
      const native = () =>
        sass.compileString(fs.readFileSync(file, "utf8"), {
          url: pathToFileURL(file),
          importers,
        }).css;
      assert.deepEqual([load, outcome(() => s.text(`${n}.css`))], [
        load,
        outcome(native),
      ]);
    }
    assert.match(
      s.asset("10.css").errors[0].reason,
      /could mean "\/_b.scss" or "\/b.scss"/,
    );
  });
});

describe("what packages expect of a bundler", () => {
  it("process.env can be read, and is the page's own if that has one", async () => {
    await using s = await site({
      "main.js": 'import flag from "kit"; globalThis.result = flag;',
      ...npmPackage("kit", {}, {
        "index.js":
          "module.exports = [process.env.NODE_ENV, process.env.FLAG];",
      }),
    });
    for (
      const [process, flag] of [[undefined, undefined], [{
        env: { FLAG: "on" },
      }, "on"]]
    ) {
      const scope = { process };
      new Function("globalThis", "process", s.text("main.js"))(scope);
      assert.deepEqual(scope.result, ["production", flag]);
    }
  });

  it("a url() may start with an alias or a package, where no file is in the way", async () => {
    await using s = await site({
      "../tsconfig.json":
        '{ "compilerOptions": { "paths": { "@/*": ["./assets/*"] } } }',
      "css/a.css":
        'a { --i: url(@/i.png); mask: url("@/i.png#x"), url(~kit/k.png), url(kit/own.png) }',
      "i.png": "i",
      "css/kit/own.png": "own",
      ...npmPackage("kit", {}, { "k.png": "k", "own.png": "other" }),
    });
    s.assertClean();
    assert.equal(
      masked(s.text("css/a.css")),
      'a { --i: url(/i-H.png); mask: url("/i-H.png#x"), url(/~npm/kit/k-H.png), url(/css/kit/own-H.png) }',
    );
  });
});
