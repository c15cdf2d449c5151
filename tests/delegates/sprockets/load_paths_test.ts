import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { Darkroom } from "../../../mod.ts";
import { folder, logOf, PNG } from "../../support/site.ts";
import { app, registerCoffee, scripts } from "./support.ts";

const PATHS = ["app", "gem"];

describe("several load paths under the sprockets option", () => {
  it("give a name to the first that has it, in any form", async () => {
    await using s = await app(PATHS, {
      ...scripts({
        "app/main.js": "require lib",
        "gem/lib.js": "require custom; require a; require b; require c",
        "app/custom.js": "",
        "gem/custom.js": "",
        "gem/a.js": "",
        "app/b/index.js": "",
        "gem/b.js": "",
        "app/c.js": "",
      }),
      "app/a.coffee": 'log "app/a"',
      "gem/c.js.erb": "",
    }, { entries: "main.js", setUp: registerCoffee });
    assert.deepEqual(s.problems(), []);
    assert.equal(
      logOf(s, "main.js").join(" "),
      "app/custom app/a app/b/index app/c gem/lib app/main",
    );
  });

  it("keep a tree, and a relative name, to one of them", async () => {
    await using s = await app(
      PATHS,
      scripts({
        "app/main.js": "require_tree .",
        "app/a.js": "",
        "gem/b.js": "",
        "app/other/c.js": "require ../b",
      }),
      { entries: "main.js" },
    );
    assert.match(
      s.problems()[0],
      /stays within its own load path[^]*Write "b"/,
    );
    s.root.write({ "app/other": null });
    await s.darkroom.process();
    assert.deepEqual(logOf(s, "main.js"), ["app/a", "app/main"]);
  });

  for (const directive of ["require ./util", "require_directory ."]) {
    it(`never give the app's file for a gem's "${directive}"`, async () => {
      await using s = await app(
        PATHS,
        scripts({
          "app/main.js": "require lib",
          "app/util.js": "",
          "gem/lib.js": directive,
          "gem/util.js": "",
        }),
        { entries: "main.js" },
      );
      assert.match(
        s.problems()[0],
        /^\/lib.js:1:3: Cannot use .*gem.util.js: .*app.util.js has the same logical path/,
      );
    });
  }

  it("let a plain copy stand for a gem's template", async () => {
    await using s = await app(PATHS, {
      ...scripts({
        "app/main.js": "require lib/all",
        "gem/lib/all.js": "require_tree .",
        "app/lib/a.js": "",
      }),
      "gem/lib/a.js.erb": "",
    }, { entries: "main.js" });
    assert.deepEqual(logOf(s, "main.js"), [
      "app/lib/a",
      "gem/lib/all",
      "app/main",
    ]);
  });

  it("join a file once where one lies within another", async () => {
    await using s = await app(
      ["app", "app/vendor"],
      scripts({
        "app/main.js": "require a; require vendor/a; require_tree .",
        "app/vendor/a.js": "",
      }),
      { entries: "main.js" },
    );
    assert.deepEqual(logOf(s, "main.js"), ["app/vendor/a", "app/main"]);
  });

  it("have Sass look beside the file, and then in each", async () => {
    await using s = await app(PATHS, {
      "app/theme.scss": '@import "variables";\n@import "theme";',
      "app/_variables.scss": ".app-variables { top: 0 }",
      "app/lib/_custom.scss": ".app-custom { top: 0 }",
      "gem/_theme.scss": '@import "variables";\n@import "lib/all";',
      "gem/_variables.scss": ".gem-variables { top: 0 }",
      "gem/lib/all.scss": '@import "lib/custom";',
      "gem/lib/custom.scss": ".gem-custom { top: 0 }",
    }, { entries: "theme.css" });
    assert.deepEqual(s.text("theme.css").match(/\w+-\w+/g), [
      "app-variables",
      "gem-variables",
      "app-custom",
    ]);
    s.root.write({ "gem/_variables.scss": ".gem-edited { top: 0 }" });
    await s.darkroom.process();
    assert.match(s.text("theme.css"), /gem-edited/);
  });
});

describe("a manifest", () => {
  const LOAD_PATHS = ["config", "images", "scripts", "styles", "builds", "gem"];
  const FILES = {
    "config/manifest.js": `//= link_tree ../images
      //= link_tree ../builds
      //= link_directory ../scripts .js
      //= link_directory ../styles text/css
      //= link admin.css
      //= depend_on settings.yml
      //= depend_on_directory ../gem`,
    "images/icons/a.png": PNG,
    "images/b.tiff": "tiff",
    "builds/.keep": "",
    "scripts/app.js": "//= require parts/a\n//= link gem.svg\nlog(2)",
    "scripts/parts/a.js": "log(1)",
    "scripts/notes.txt": "",
    "styles/app.css.scss": "a { top: 0 }",
    "gem/admin.scss": "b { top: 0 }",
    "gem/gem.svg": "<svg/>",
    "gem/unused.png": PNG,
    "gem/settings.yml": "",
  };

  it("publishes what it links, and nothing else, in a dump too", async () => {
    await using s = await app(LOAD_PATHS, FILES, { entries: "manifest.js" });
    assert.deepEqual(s.problems(), []);
    using out = folder();
    await s.darkroom.dump(out.dir);
    await using loaded = await Darkroom.load(out.dir);

    for (const darkroom of [s.darkroom, loaded]) {
      for (
        const path of [
          "icons/a.png",
          "b.tiff",
          "app.js",
          "app.css",
          "admin.css",
          "gem.svg",
        ]
      ) {
        const response = await darkroom.handler(
          new Request(`http://x${darkroom.assetPath(path)}`),
        );
        assert.equal(response.status, 200, path);
        await response.body.cancel();
      }
      for (
        const path of ["parts/a.js", "notes.txt", "unused.png", "settings.yml"]
      ) {
        assert.throws(
          () => darkroom.assetPath(path),
          /not published|Cannot/,
          path,
        );
      }
      assert.match(
        darkroom.tags(["app.css", "app.js"]),
        /<link rel="stylesheet"[^]*<script src=/,
      );
    }
    assert.deepEqual(logOf(s, "app.js"), [1, 2]);
  });

  it("has the modules that it links share their imports", async () => {
    await using s = await app(["assets"], {
      "assets/manifest.js": "//= link a.js\n//= link b.js",
      "assets/a.js": 'import x from "./shared.js"; log(x);',
      "assets/b.js": 'import x from "./shared.js"; log(x);',
      "assets/shared.js": 'log("once"); export default 1;',
    }, { entries: "manifest.js" });
    const both = { text: () => `{${s.text("a.js")}}{${s.text("b.js")}}` };
    assert.deepEqual(logOf(both), ["once", 1, 1]);
  });
});
