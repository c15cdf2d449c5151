// The expected orders are those of Sprockets 4.2.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { Darkroom } from "../../../mod.ts";
import { describeInBrowser, seenOn } from "../../support/browser.ts";
import { originOf } from "../../support/maps.ts";
import {
  eventually,
  lineOf,
  logOf,
  npmPackage,
  packages,
  site,
} from "../../support/site.ts";
import { app, rails, registerCoffee, scripts } from "./support.ts";

const ENTRY = { entries: "app.js" };

const ORDERS = {
  "requirements first, each once": [
    {
      "app.js": "require a; require b; require a",
      "a.js": "require c",
      "b.js": "require c",
      "c.js": "",
    },
    "c a b app",
  ],
  "require_self": [
    {
      "app.js": "require a; require_self; require b",
      "a.js": "require_self; require c",
      "b.js": "",
      "c.js": "",
    },
    "a c app b",
  ],
  "a file that requires itself by name, and again": [
    { "app.js": "require app; require a; require_self", "a.js": "" },
    "app a",
  ],
  "a cycle, which ends at the file that is met again": [
    { "app.js": "require a", "a.js": "require b", "b.js": "require a" },
    "a b app",
  ],
  "a cycle through the entry": [
    { "app.js": "require a; require b", "a.js": "require app", "b.js": "" },
    "app a b",
  ],
  "a stub, with all that it requires": [
    {
      "app.js": "require a; require b; require c; stub b",
      "a.js": "require c",
      "b.js": "require c",
      "c.js": "",
    },
    "a app",
  ],
  "only the stubs of the entry": [
    { "app.js": "require a", "a.js": "require b; stub b", "b.js": "" },
    "b a app",
  ],
  "a tree, by the bytes of its paths": [
    Object.fromEntries([
      ["app.js", "require_tree ./t"],
      ..."b a/z a-b a.min a_b a B 10 2 _p é ～ 😀 a/b/c a.b/c".split(" ").map((
        name,
      ) => [`t/${name}.js`, ""]),
    ]),
    "t/10 t/2 t/B t/_p t/a-b t/a.b/c t/a t/a.min t/a/b/c t/a/z t/a_b t/b t/é t/～ t/😀 app",
  ],
  "a tree around the entry, which goes last": [
    {
      "app.js": "require z; require_tree",
      "a.js": "",
      "z.js": "",
      "b/c.js": "",
      "b/d.css": "",
      "b/e.js~": "",
      "b/.f.js": "",
    },
    "z a b/c app",
  ],
  "a directory, without its folders": [
    {
      "app.js": "require_directory ./d/",
      "d/b.js": "",
      "d/a.js": "",
      "d/e/c.js": "",
    },
    "d/a d/b app",
  ],
  "names with and without an extension, and index files": [
    {
      "app.js":
        "require a.min; require b.js; require c; require d.js; require e",
      "a.min.js": "",
      "b.js": "",
      "c/index.js": "",
      "d/index.js": "",
      "e.js": "",
      "e/index.js": "",
    },
    "a.min b c/index d/index e app",
  ],
  "an index file where its folder is named, and not where a tree has it": [
    {
      "app.js": "require_tree .; require a",
      "a/index.js": "require_self; require ./x",
      "a/x.js": "",
      "b.js": "",
    },
    "a/x b a/index app",
  ],
  "a bare name from the top, and a relative one from the file": [
    {
      "app.js": "require d/a",
      "d/a.js": "require b; require ./b; require ../c",
      "b.js": "",
      "d/b.js": "",
      "c.js": "",
    },
    "b d/b c d/a app",
  ],
  "quotes and escapes, as in a shell": [
    {
      "app.js": String
        .raw`require "a b"; require 'c d'; require e\ f; require g"'"h`,
      "a b.js": "",
      "c d.js": "",
      "e f.js": "",
      "g'h.js": "",
    },
    "a b c d e f g'h app",
  ],
};

const HEADERS = {
  "line comments": "// Note\n\n//= require a\n// = require b\n",
  "no spaces": "//=require a\n///=\trequire   b  \n",
  "a block": "/*\n * Note\n *= require a\n * = require b\n */\n",
  "a block that opens and closes on them": "/*= require a\n *= require b */\n",
  "a block for each": "/*= require a */ /*= require b*/ ",
  "a byte-order mark and CRLF": "\uFEFF/*= require a */\r\n//= require b\r\n",
  "other comments with an equals sign":
    "// ====\n//= don't\n// x = require c\n//= requires c\n//= require a\n//= require b\n",
};

const MISTAKES = {
  "require nope": /Cannot find "nope": no load path has it[^]*gem's folders/,
  "require lib/widgte": /Did you mean "lib\/widget.js"/,
  "require /a": /no absolute path[^]*Write "a"/,
  "require ../a": /leads out of its load path/,
  "require site": /"\/site.css" is no script/,
  "require": /needs a path/,
  "require a // why": /too many arguments/,
  'require "a': /never closed/,
  "require_tree lib": /must be relative[^]*"\.\/lib"/,
  "require_tree ./nope": /Cannot find the folder "\.\/nope"/,
  "require_directory ./a.js": /Cannot find the folder/,
  "require_self": /already requires itself/,
  "require_tree ./brew":
    /"\/brew\/b.coffee": its extension is not registered[^]*register\(".coffee"/,
  "require brew/b": /"\/brew\/b.coffee": its extension is not registered/,
  "require ruby/c": /"\/ruby\/c.js.erb": ERB is not run/,
  "require_tree ./ruby": /"\/ruby\/c.js.erb": ERB is not run/,
  "link ruby/c.js": /ERB is not run/,
  "link_tree ./ruby .js": /ERB is not run/,
  "stub nope": /Cannot find "nope"/,
  "link nope.png": /Cannot find "nope.png"/,
  "link_tree ../outside":
    /in no load path[^]*Add ".*outside" to the load paths/,
  "depend_on nope.yml": /Cannot find "nope.yml"/,
  "depend_on_asset nope.png": /Cannot find "nope.png"/,
  "depend_on_directory ./nope": /Cannot find the folder/,
};

describe("the directives of a script", () => {
  for (const [title, [headers, order]] of Object.entries(ORDERS)) {
    it(`join ${title}`, async () => {
      await using s = await rails(scripts(headers), ENTRY);
      s.assertClean();
      assert.equal(logOf(s, "app.js").join(" "), order);
    });
  }

  for (const [title, header] of Object.entries(HEADERS)) {
    it(`are read from ${title}`, async () => {
      await using s = await rails({
        ...scripts({ "a.js": "", "b.js": "", "c.js": "" }),
        "app.js": `${header}log("app");\n//= require c\n`,
      }, ENTRY);
      assert.deepEqual(logOf(s, "app.js"), ["a", "b", "app"]);
      assert.doesNotMatch(s.text("app.js"), /require\s+[ab]/);
    });
  }

  for (const [directive, message] of Object.entries(MISTAKES)) {
    it(`fail at the line that says: ${directive}`, async () => {
      await using root = await app(["assets"], {
        "assets/app.js": `//= require_self\n//= ${directive}\n`,
        "assets/a.js": "",
        "assets/site.css": "",
        "assets/lib/widget.js": "",
        "assets/brew/b.coffee": "",
        "assets/ruby/c.js.erb": "",
        "outside/d.js": "",
      }, ENTRY);
      assert.deepEqual(root.darkroom.errors.map(lineOf), ["/app.js:2"]);
      assert.match(root.problems()[0], message);
    });
  }

  it("take no public file, which is never processed", async () => {
    await using files = await app(["public"], { "public/a.js": "log(1)" });
    await using s = await rails({ "app.js": "//= require a" }, {
      public: files.root.path("public"),
    });
    assert.match(s.error().reason, /Cannot find "a"/);
  });

  it("are read before a file is compiled, under any of its names", async () => {
    await using s = await rails({
      "app.js.coffee":
        '# Note\n#= require a\n###\n= require_tree ./t\n###\nlog "app"',
      "a.coffee": '# = require b.js\nlog "a"',
      "b.ts":
        '//= require c\ninterface A {}\nexport const b: string = "b";\nlog(b)',
      "c/index.js": 'log("plain")',
      "c.coffee": 'log "compiled"',
      "t/row.jst.ejs": "<%= a %><%- a %>",
      "t/use.js": 'log(JST["t/row"]({ a: "<" }))',
    }, { ...ENTRY, setUp: registerCoffee });
    s.assertClean();
    assert.deepEqual(logOf(s, "app.js"), ["plain", "b", "a", "<&lt;", "app"]);
    assert.match(s.url("app.js"), /^\/app-\w+\.js$/);
  });

  it("see files come, change and go", async () => {
    await using s = await rails(
      scripts({
        "app.js": "require_tree ./t; require x",
        "t/b.js": "",
        "x/index.js": "",
      }),
      ENTRY,
    );
    await s.edit(scripts({ "t/a/new.js": "require y", "x.js": "" }));
    assert.equal(lineOf(s.error()), "/t/a/new.js:1");
    await s.edit(scripts({ "y.js": "" }));
    assert.deepEqual(logOf(s, "app.js"), ["y", "t/a/new", "t/b", "x", "app"]);
    await s.edit({ "t/a": null, "t/b.js": null, "x.js": 'log("edited")' });
    assert.deepEqual(logOf(s, "app.js"), ["edited", "app"]);
    await s.edit({ "t": null });
    assert.match(s.error().reason, /Cannot find the folder/);
    await s.edit({ "t/.keep": "" });
    s.assertClean();
  });

  it("see a new file under dev", async () => {
    await using s = await rails(
      scripts({ "app.js": "require_tree ./t", "t/b.js": "" }),
      {
        ...ENTRY,
        dev: true,
        minProcessInterval: 60_000,
      },
    );
    s.write(scripts({ "t/deep/c.js": "" }));
    await eventually(() => logOf(s, "app.js").includes("t/deep/c"));
  });
});

describe("required scripts", () => {
  const CLASSIC = {
    "app.js":
      "//= require strict\n//= require umd\n//= require open\n//= require next\nlog([Lib.name, leaked, twice()].join())",
    "strict.js": '"use strict";\nfunction twice() { return 1 }',
    "umd.js": `(function (root, make) {
      if (typeof module === "object") module.exports = make();
      else root.Lib = make();
    })(this, function () { return { name: "lib" } })`,
    "open.js": "leaked = 1 // no semicolon, and no line break",
    "next.js": "(function () {})()\nfunction twice() { return 2 }",
  };

  const OPTIONS = [
    ...["auto", "concat", "iife", "importmap", "bundle"].map((javascript) => ({
      javascript,
    })),
    { minify: true },
    { targets: "es2015" },
    { dev: true },
    { entries: undefined },
  ];
  for (const options of OPTIONS) {
    it(`share one sloppy scope with ${JSON.stringify(options)}`, async () => {
      await using s = await rails(CLASSIC, { ...ENTRY, ...options });
      s.assertClean();
      assert.deepEqual(logOf(s, "app.js"), ["lib,1,2"]);
      assert.match(
        s.darkroom.tags("app.js"),
        /<script src="\/app-\w+\.js"( integrity="[^"]+")?><\/script>/,
      );
    });
  }

  it("keep their places in errors and source maps", async () => {
    await using s = await rails({
      "app.js": "/*\n *= require a\n */\nsecond();",
      "a.js": "//= require_self\n\n  first();",
    }, { ...ENTRY, sourceMaps: true, minify: true });
    assert.equal(await originOf(s, "app.js", "first"), "/a.js:3:2");
    assert.equal(await originOf(s, "app.js", "second"), "/app.js:4:0");
    await s.edit({ "a.js": "//= require_self\n\nfirst(;" });
    assert.equal(lineOf(s.error()), "/a.js:3");
  });

  it("cannot declare one let twice", async () => {
    await using s = await rails({
      "app.js": "//= require a\nlet x;",
      "a.js": "let x;",
    }, ENTRY);
    assert.match(
      s.error().message,
      /^\/app.js:2:5: "x" is also declared in "\/a.js"/,
    );
  });

  it("mix with imports that fit one scope", async () => {
    await using s = await rails({
      ...scripts({ "a.js": "", "c.js": "", "old.js": "require c" }),
      "app.js": '//= require a\nimport { b } from "./b.js";\nlog(b)',
      "b.js": 'import "./old.js";\nexport const b = "b";',
    });
    s.assertClean();
    assert.deepEqual(logOf(s, "app.js"), ["c", "old", "a", "b"]);
    assert.deepEqual(logOf(s, "b.js"), ["c", "old"]);
  });

  for (
    const code of [
      'import $ from "missing";',
      'import * as b from "./b.js";',
      "await 1;",
      'import("./b.js");',
    ]
  ) {
    it(`cannot be modules: ${code}`, async () => {
      await using s = await rails({
        "app.js": "//= require a",
        "a.js": `\n${code}`,
        "b.js": "",
      }, ENTRY);
      assert.equal(lineOf(s.error()), "/a.js:2");
      assert.match(
        s.error().reason,
        /directives of "\/app.js" join this file into a classic script/,
      );
    });
  }

  it("get a warning if they are CommonJS", async () => {
    await using s = await rails({
      "app.js": "//= require a",
      "a.js": "\nmodule.exports = 1;",
    }, ENTRY);
    assert.deepEqual(s.darkroom.warnings.map(lineOf), ["/a.js:2"]);
  });

  for (const javascript of ["auto", "iife", "bundle"]) {
    it(`cannot be imported by a module, in ${javascript} mode`, async () => {
      await using s = await rails({
        ...scripts({ "old.js": "require a", "a.js": "" }),
        "app.js": 'import "./old.js";\nlog(import.meta.url);',
      }, { ...ENTRY, javascript });
      assert.match(
        s.error().message,
        /^\/old.js:1:3: .* the module "\/app.js" imports this file/,
      );
    });
  }

  it("keep a classic tag beside the modules of an import map, also in a dump", async () => {
    await using s = await rails({ ...CLASSIC, "modern.js": "" }, {
      javascript: "importmap",
      entries: ["app.js", "modern.js"],
    });
    await s.darkroom.dump(s.root.path("public"));
    for (
      const each of [s.darkroom, await Darkroom.load(s.root.path("public"))]
    ) {
      assert.match(each.tags("app.js"), /^<script src="[^\n]*$/);
      assert.deepEqual(
        each.tags(["app.js", "modern.js"]).match(/<script (?:src|type="\w+")/g),
        ['<script type="importmap"', "<script src", '<script type="module"'],
      );
    }
  });

  it("cannot be loaded as a module", async () => {
    await using s = await rails({
      ...scripts({ "app.js": "require a", "a.js": "" }),
      "index.html": '<script type="module" src="app.js"></script>',
    });
    assert.match(s.error().message, /^\/app.js:1:3: .* loaded as a module/);
  });

  it("come from packages, by main and not by exports", async () => {
    await using s = await rails({
      ...npmPackage(
        "lib",
        { main: "dist/umd.js", exports: "./esm.js" },
        scripts({
          "dist/umd.js": "require ./part; require_tree ./more",
          "dist/part.js": "",
          "dist/more/a.js": "",
          "extra/index.js": "",
        }),
      ),
      ...scripts({
        "app.js": "require lib; require lib/extra; require vendored",
        "vendored/v.js": "",
      }),
      "vendored/bower.json": '{ "main": ["v.css", "./v.js"] }',
    }, ENTRY);
    s.assertClean();
    assert.equal(
      logOf(s, "app.js").join(" "),
      "dist/part dist/more/a dist/umd extra/index vendored/v app",
    );
  });

  it("of a package count only where it is required, not imported", async () => {
    await using s = await rails({
      ...npmPackage(
        "lib",
        { main: "a.js" },
        scripts({ "a.js": "require jquery3" }),
      ),
      "app.js": 'import "lib";',
    }, ENTRY);
    s.assertClean();
    await s.edit({ "app.js": "//= require lib" });
    assert.match(
      s.error().message,
      /^\/node_modules\/lib\/a.js:1:3: Cannot find "jquery3"/,
    );
  });
});

describe("a script without the option", () => {
  it("keeps its directives, with one warning", async () => {
    const text = "// Note\n//= require a\n//= require_tree .\nlog(1);\n";
    await using s = await site({
      "app.js": text,
      "b.ts": "//= link a.png\ninterface A {}",
    });
    assert.equal(s.text("app.js"), text);
    assert.deepEqual(s.darkroom.warnings.map(lineOf), ["/app.js:2", "/b.ts:1"]);
    assert.match(s.darkroom.warnings[0].fix, /"sprockets: true"/);
  });

  it("gets no warning for prose, a late comment or a package", async () => {
    await using s = await site({
      ...npmPackage("lib", { main: "a.js" }, { "a.js": "//= require b" }),
      "a.js":
        '// const x = require("x")\n// == link to the docs ==\n/* === link styles */\nlog(1);\n//= require b',
      "b.js": 'import "lib";',
    });
    s.assertClean();
  });
});

describeInBrowser("required libraries", (visit) => {
  it("set their globals before the page goes on", async () => {
    await using s = await rails({
      ...packages("jquery", "@popperjs/core", "bootstrap"),
      "app.js":
        "//= require jquery/dist/jquery\n//= require @popperjs/core/dist/umd/popper\n//= require bootstrap/dist/js/bootstrap\n",
      "index.html": `<!doctype html><script src="app.js"></script>
        <script>seen = [typeof jQuery, typeof Popper.createPopper, typeof bootstrap.Modal]</script>`,
    }, { minify: true });
    assert.deepEqual(await seenOn(visit, s), [
      "function",
      "function",
      "function",
    ]);
  });
});
