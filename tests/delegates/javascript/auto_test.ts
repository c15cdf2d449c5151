import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { delegates } from "../../../mod.ts";
import {
  describeInBrowser,
  pageFor,
  seenOn,
  withPage,
} from "../../support/browser.ts";
import {
  lineOf,
  logOf,
  masked,
  npmPackage,
  PNG,
  site,
} from "../../support/site.ts";

const NO_LIBRARY = {
  libraries: Object.fromEntries(
    ["rolldown", "rolldown/utils"].map((
      name,
    ) => [name, () => assert.fail(`${name} was loaded`)]),
  ),
};
const KIT = npmPackage("kit", {}, { "index.js": "module.exports = 7" });

/** An import that takes a site from our closures to Rolldown, or nothing. */
const LINKERS = { "our closures": "", "Rolldown": 'import "kit";' };

const published = (s, names) =>
  names.filter((name) => s.darkroom.asset(`/${name}`));

describe("auto", () => {
  it("builds what one scope can hold as concat does, byte for byte", async () => {
    const files = {
      "app.js":
        'import "./util.js"; import { b } from "b.js"; import "jquery"; import "./t.htx"; import "./r.jst.ejs"; import "./v.jsx"; log(helper(b))',
      "util.js": "function helper(n) { return n + 1 }",
      "b.js": "export const b = 1",
      "jquery.js": "with (globalThis) var $ = 1",
      "t.htx": "<p/>",
      "r.jst.ejs": "",
      "v.jsx": "const view = () => <b />",
      "index.html": '<script src="app.js"></script>',
      "module.html": '<script type="module" src="util.js"></script>',
      ...npmPackage("jquery", {}, { "index.js": "log('the package')" }),
    };
    await using auto = await site(files);
    await using concat = await site(files, { javascript: "concat" });
    auto.assertClean();
    for (
      const name of Object.keys(files).filter((name) => !name.startsWith(".."))
    ) {
      assert.equal(auto.text(name), concat.text(name));
    }
    assert.equal(
      masked(auto.darkroom.tags("app.js")),
      '<script src="/app-H.js" integrity="SRI"></script>',
    );
    assert.deepEqual(logOf(auto, "app.js"), [2]);
  });

  it("tells a delegate which scope it compiles for, and asks twice only if that matters", async () => {
    const calls = [];
    const language = (write) => ({
      compile: {
        delegate: delegates.javascript,
        handler: (context) => (calls.push(context.path), write(context)),
      },
    });
    await using s = await site({
      "old.js": 'import "./a.asks"; import "./a.same"; log(value)',
      "new.js": 'import value from "./a.asks"; import "./a.same"; log(value)',
      "a.asks": "",
      "a.same": "",
    }, {
      setUp(darkroom) {
        darkroom.register(".same", language(() => ""));
        darkroom.register(
          ".asks",
          language(({ options }) =>
            options.javascript === "concat"
              ? 'var value = "global"'
              : 'export default "export"'
          ),
        );
      },
    });
    assert.deepEqual([...logOf(s, "old.js"), ...logOf(s, "new.js")], [
      "global",
      "export",
    ]);
    assert.deepEqual(calls.sort(), ["/a.asks", "/a.asks", "/a.same"]);
  });

  it("makes a module of every other entry, with no library", async () => {
    for (
      const code of [
        'import a from "./a.js"',
        'import * as a from "./a.js"',
        'import { a as b } from "./a.js"',
        'import { renamed } from "./a.js"',
        'export * from "./a.js"',
        'import("./a.js")',
        'import "https://x.example/a.js"',
        "await 0",
        "import.meta.url",
        "import.meta.env.DEV",
        'import "./a.js"; let a',
        'import "./a.css"',
        'import { n } from "./a.json"',
        'import "kit/a.css"',
      ]
    ) {
      await using s = await site({
        "main.js": code,
        "a.js": "export let a; export { a as renamed }; export default 1",
        "a.css": "",
        "a.json": '{ "n": 1 }',
        ...npmPackage("kit", {}, { "a.css": "" }),
      }, NO_LIBRARY);
      s.assertClean();
      assert.match(s.darkroom.tags("main.js"), /<script type="module"/, code);
    }
  });

  it("prefers a package to a neighbour of its name, in a module", async () => {
    await using s = await site({
      "main.js":
        'import n from "kit"; import { own } from "./kit.js"; log([n, own].join())',
      "kit.js": 'import n from "kit"; export const own = n + 1',
      ...KIT,
    });
    assert.deepEqual(logOf(s, "main.js"), ["7,8"]);
  });

  it("publishes nothing that only module entries import, but every other file", async () => {
    const files = {
      "app.js":
        'import a from "./part.js"; import "./both.js"; import "./app.css"; import p from "./p.png"; import d from "./d.json"; import("./lazy.js")',
      "part.js": 'import "./app.js"; export default 1',
      "lazy.js": "",
      "old.js": 'import "./both.js"; import "./old_part.js"',
      "both.js": "",
      "old_part.js": "",
      "app.css": '@import "base.css"; @import "common.css";',
      "base.css": "",
      "common.css": "",
      "site.css": '@import "common.css";',
      "p.png": PNG,
      "d.json": "1",
      "unused.png": PNG,
    };
    await using s = await site({ ...files, "part.js": "export default 1" });
    const entries = () =>
      Object.keys(files).filter((name) =>
        s.darkroom.asset(`/${name}`)?.isEntry
      );
    assert.deepEqual(
      entries(),
      "app.js old.js both.js old_part.js common.css site.css p.png d.json unused.png"
        .split(" "),
    );
    assert.throws(() => s.url("part.js"), /part of the module "\/app.js"/);

    // A half-written entry does not make entries of all its parts.
    await s.edit({ "app.js": "import a from" });
    assert.deepEqual(published(s, ["part.js", "lazy.js"]), []);
    await s.edit({ "app.js": "" });
    assert.deepEqual(published(s, ["part.js", "lazy.js", "base.css"]), [
      "part.js",
      "lazy.js",
      "base.css",
    ]);
    // In a cycle, nothing says which is the entry.
    await s.edit(files);
    assert.deepEqual(published(s, ["app.js", "part.js", "lazy.js"]), [
      "app.js",
      "part.js",
    ]);
  });

  for (const [linker, more] of Object.entries(LINKERS)) {
    it(`names a file that leans on another's name, with ${linker}`, async () => {
      const files = {
        "app.js":
          `${more}import "./util.js"; import "./widget.js";\nimport a from "./a.js"; log(secret)`,
        "util.js": "function helper() { return 1 }",
        "widget.js": "\n\nlog(helper())",
        "a.js": "const secret = 2; export default 1",
        ...KIT,
      };
      await using s = await site(files);
      assert.deepEqual(s.darkroom.errors.map(lineOf), [
        "/app.js:2",
        "/widget.js:3",
      ]);
      const { reason, fix } = s.darkroom.errors[1];
      assert.match(
        reason,
        /^"helper" is private to "\/util.js": "\/app.js" is a module, as .*\(\/app.js:\d\)$/,
      );
      assert.equal(fix, 'Export "helper" from "/util.js", and import it here');

      await s.edit({
        "util.js": `export ${files["util.js"]}`,
        "widget.js": `import { helper } from "./util.js"; ${
          files["widget.js"]
        }`,
        "a.js": "const secret = globalThis.secret = 2; export default 1",
      });
      assert.deepEqual(logOf(s, "app.js"), [1, 2]);
    });
  }

  it("names a template that is imported for a global, which a module lacks", async () => {
    const files = { "row.jst.ejs": "<%= n %>", "t.htx": "<p/>" };
    await using s = await site({
      ...files,
      "app.js":
        'import "./row.jst.ejs"; log(JST.row({ n: import.meta.env.SSR }))',
    });
    assert.equal(
      s.error().fix,
      'Use its export: import template from "./row.jst.ejs"',
    );
    await s.edit({
      "app.js": 'import row from "./row.jst.ejs"; log(row({ n: 1 }))',
    });
    assert.deepEqual(logOf(s, "app.js"), ["1"]);
    await s.edit({
      "app.js": 'import { Template } from "./t.htx"; log(Template.name)',
    });
    assert.deepEqual(logOf(s, "app.js"), ["Template"]);
  });

  it("finds a call of a function that only a sibling declares", async () => {
    await using s = await site({
      "app.js":
        'import { u } from "./u.js"; import { v } from "./v.js"; log(v(), import.meta.url)',
      "u.js": "export const u = 1; function helper() {}",
      "v.js": "export const v = () => helper()",
    });
    assert.match(s.error().reason, /^"helper" is private to "\/u.js"/);
  });

  it("takes no global for a leaning", async () => {
    await using s = await site({
      "app.js": `import own from "./own.js";
        () => [history.back(), new Image(), vendor, typeof maybe && maybe, ((local) => local)(), own.local, { local: 1 }]`,
      "own.js":
        "const history = [], Image = 1, vendor = 2, maybe = 3, local = 4; export default 1",
      "vendor.js": "var vendor",
    });
    s.assertClean();
  });

  it("keeps one scope under a module's tag, while files use each other's names", async () => {
    for (
      const [owner, user] of [
        ["function helper() { return 7 }", "helper()"],
        ["function open() { return 7 }", "open()"],
        [
          "function init() { return 7 }",
          'typeof init === "function" && init()',
        ],
      ]
    ) {
      await using s = await site({
        "index.html": pageFor("a.js"),
        "other.html": pageFor("b.js"),
        "a.js":
          'import { u } from "./u.js"; import { v } from "./v.js"; log(v())',
        "b.js": 'import { u } from "./u.js"',
        "u.js": `export const u = 1; ${owner}`,
        "v.js": `export const v = () => ${user}`,
      });
      assert.deepEqual(logOf(s, "a.js"), [7]);
    }
  });

  it("leaves NODE_ENV to a page that has a process, in one scope", async () => {
    await using s = await site({
      "app.js":
        'log(process.env.NODE_ENV); globalThis.process = { env: { NODE_ENV: "own" } }\nprocess.env.NODE_ENV && log(process.env.NODE_ENV)',
    });
    assert.deepEqual(logOf(s, "app.js"), ["production", "own"]);
  });

  it("gives one error, with one piece of advice, for one cause", async () => {
    for (
      const [code, fix] of [
        [
          'import a from "absent"',
          /^If it is one, install it: \w+ add (?:npm:)?absent$/,
        ],
        ['import a from "./b.js"', /^Did you mean "\/a.js"\?$/],
        ['import { valeu } from "./a.js"', /^Did you mean "value"\?$/],
        ['import fs from "node:fs"', /^Move the code/],
        ['import a from "@/a.js"', /"paths" in tsconfig.json/],
        ['import text from "./a.txt"', /"\?raw"/],
        [
          'import "kit"; import { gone } from "./a.js"; log(gone)',
          /^Export it/,
        ],
        ['import a from "named"; log(a)', /^Import by name/],
        ['import { b } from "named"; log(b)', /that the package exports$/],
        [
          'import "kit/gone.js"',
          /^Name a file that is in .*node_modules\/kit$/,
        ],
        ['import a from "./a.js"; with (a) {}', /classic script tag/],
      ]
    ) {
      await using s = await site({
        "main.js": code,
        "a.js": "export const value = 1; export default 2",
        "a.txt": "",
        ...npmPackage("named", {}, { "index.js": "export const a = 1" }),
        ...KIT,
      });
      assert.match(s.error().fix, fix);
    }
  });
});

describeInBrowser("auto", (visit) => {
  it("takes no package from a page for another page's import map", async () => {
    await using s = await site({
      "index.html": pageFor(),
      "old.html":
        '<script type="importmap">{ "imports": { "kit": "./old.js" } }</script>',
      "main.js": 'import kit from "kit"; globalThis.seen = kit',
      "old.js": "export default 1",
      ...KIT,
    });
    assert.equal(await seenOn(visit, s), 7);
  });

  it("applies the styles of an inline module's import() when that runs", async () => {
    await using s = await site({
      "index.html": `<p>text</p><script type="module">
        const color = () => getComputedStyle(document.querySelector("p")).color, before = color()
        import("./red.js").then(() => globalThis.seen = [before, color()])</script>`,
      "red.js": 'import "./red.css"',
      "red.css": "p { color: red }",
    });
    assert.deepEqual(await seenOn(visit, s), [
      "rgb(0, 0, 0)",
      "rgb(255, 0, 0)",
    ]);
  });

  it("follows a page's URL into node_modules", async () => {
    await using s = await site({
      "index.html":
        `<link rel="stylesheet" href="/node_modules/look/a.css"><p>text</p>
        <script src="node_modules/look/a.js"></script>
        <script>globalThis.seen = [look, getComputedStyle(document.querySelector("p")).color]</script>`,
      ...npmPackage("look", { exports: {} }, {
        "a.css": "p { color: red }",
        "a.js": "var look = 1",
      }),
    });
    assert.deepEqual(await seenOn(visit, s), [1, "rgb(255, 0, 0)"]);
  });

  it("gives import and require one copy of a package that asks for it", async () => {
    await using s = await site({
      "index.html": pageFor(),
      "main.js":
        'import dual from "dual"; import "plugin"; globalThis.seen = dual',
      ...npmPackage("plugin", {}, {
        "index.js": 'require("dual").default.push("plugged")',
      }),
      ...npmPackage("dual", {
        exports: { module: "./m.js", import: "./m.js", require: "./c.js" },
      }, {
        "m.js": "export default []",
        "c.js": "exports.default = []",
      }),
    });
    assert.deepEqual(await seenOn(visit, s), ["plugged"]);
  });

  for (const [linker, more] of Object.entries(LINKERS)) {
    it(`runs a module once for a page, whichever entries bring it, with ${linker}`, async () => {
      await using s = await site({
        "a.js":
          `${more}import store from "./store.js"; import "./slow.js"; store.push("a"); globalThis.later = () => import("./lazy.js")`,
        "b.js":
          'import store from "./store.js"; import "./slow.js"; store.push("b"); await import("./lazy.js"); await later(); globalThis.seen = store',
        "slow.js":
          'import store from "./store.js"; await new Promise((resolve) => setTimeout(resolve, 20)); store.push("slow")',
        "lazy.js": 'import store from "./store.js"; store.push("lazy")',
        "store.js": "export default []",
        ...KIT,
      });
      await using tab = await visit(
        withPage(s.darkroom, () => s.darkroom.tags(["a.js", "b.js"])),
      );
      assert.deepEqual([await tab.until("globalThis.seen"), tab.problems], [[
        "slow",
        "a",
        "b",
        "lazy",
      ], []]);
    });

    it(`gives two entries one object for a JSON file, with ${linker}`, async () => {
      const entry = (name) =>
        `${more}import data from "./data.json"; data.push("${name}");`;
      await using s = await site({
        "a.js": entry("a"),
        "b.js": `${entry("b")} globalThis.seen = data`,
        "data.json": "[]",
        ...KIT,
      });
      await using tab = await visit(
        withPage(s.darkroom, () => s.darkroom.tags(["a.js", "b.js"])),
      );
      assert.deepEqual(await tab.until("globalThis.seen"), ["a", "b"]);
    });

    it(`shows a page the same, with ${linker}`, async () => {
      await using s = await site({
        "index.html": pageFor("js/main.js"),
        "js/main.js":
          `${more}import { version } from "./data.json"; import { remote } from "data:text/javascript,export const remote = 1";
          import "./umd.js"; import * as self from "./main.js"; export { remote }; export let n = 0; n++;
          globalThis.seen = [version, remote, Umd, self.n, this === undefined, process.env.NODE_ENV, new URL(import.meta.url).pathname]`,
        "js/data.json": '{ "version": 3 }',
        "js/umd.js":
          '(function (f) { typeof module === "object" ? module.exports = f() : self.Umd = f() })(() => "umd")',
        ...KIT,
      });
      assert.deepEqual(await seenOn(visit, s), [
        3,
        1,
        "umd",
        1,
        true,
        "production",
        "/js/main.js",
      ]);
    });

    it(`keeps an entry's exports, live, with ${linker}`, async () => {
      await using s = await site({
        "lib.js":
          `${more}export * from "./count.js"; export default await Promise.resolve("ready")`,
        "count.js":
          "export let n = 0; export function add() { n++; [n] = [n + 1]; ({ n } = { n: n + 1 }) }",
        "fails.js": 'export * from "./count.js"; throw new Error("no")',
        ...KIT,
      });
      await using tab = await visit(withPage(s.darkroom, () => ""));
      const seen = await tab.evaluate(`(async () => {
        const lib = await import("${s.url("lib.js")}");
        lib.add();
        return [{ ...lib, add: 0 }, await import("${
        s.url("fails.js")
      }").catch(String)];
      })()`);
      assert.deepEqual(seen, [{ add: 0, default: "ready", n: 3 }, "Error: no"]);
    });
  }

  it("runs a new release's modules, on a page that has the old one's", async () => {
    const entry =
      'import n from "./shared.js"; (globalThis.seen ??= []).push(n)';
    await using s = await site({
      "a.js": entry,
      "b.js": `${entry};`,
      "shared.js": "export default 1",
    });
    await using tab = await visit(
      withPage(s.darkroom, () => s.darkroom.tags("a.js")),
    );
    await s.edit({ "shared.js": "export const first = 0; export default 2" });
    assert.deepEqual(
      await tab.evaluate(`import("${s.url("b.js")}").then(() => seen)`),
      [1, 2],
    );
  });
});
