import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { describeInBrowser } from "../support/browser.ts";
import {
  installed,
  IS_DENO,
  masked,
  npmPackage,
  PNG,
  site,
} from "../support/site.ts";

describe("a package's stylesheet", () => {
  it("is found by its fields, its exports or its path", async () => {
    await using s = await site({
      "a.css":
        '@import "one"; @import "@s/two"; @import "@s/two/themes/x"; @import "npm:one/more.css"; @import "~one/last";',
      ...npmPackage("one", { style: "s.css", main: "index.js" }, {
        "s.css": "a{}",
        "more.css": "d{}",
        "last.css": "e{}",
      }),
      ...npmPackage("@s/two", {
        exports: {
          ".": { import: "./i.js", style: "./s.css" },
          "./themes/*": "./t/*.css",
        },
      }, {
        "s.css": "b{}",
        "t/x.css": "c{}",
      }),
    });
    assert.equal(s.text("a.css").replace(/\s/g, ""), "a{}b{}c{}d{}e{}");
    await s.edit({ "../node_modules/one/s.css": "z{}" });
    assert.match(s.text("a.css"), /^z/);
  });

  it("finds its own dependencies in an isolated layout", async () => {
    const store = (name) => `node_modules/.store/${name}/node_modules`;
    await using s = await site({
      "a.css": '@import "outer"; @import "inner";',
      ...npmPackage(
        "outer",
        {},
        { "index.css": '@import "inner";' },
        `${store("outer")}/outer`,
      ),
      ...npmPackage("inner", { version: "2.0.0" }, {
        "index.css": "two{top:url(p.png)}",
        "p.png": PNG,
      }, `${store("inner")}/inner`),
      ...npmPackage("inner", {}, { "index.css": "one{}" }),
      [`../${store("outer")}/inner`]: {
        linkTo: "../../inner/node_modules/inner",
      },
      "../node_modules/outer": { linkTo: ".store/outer/node_modules/outer" },
    });
    assert.equal(
      masked(s.text("a.css")).replace(/\s/g, ""),
      "two{top:url(/~npm/inner%402.0.0/p-H.png)}one{}",
    );
  });

  it("makes nothing else reachable", async () => {
    await using s = await site({
      "a.css":
        '@import "one"; @import "two"; a{top:url(/node_modules/one/secret.txt)}',
      "b.css": '@import "one/../../secret.css";',
      "index.html": '<a href="/node_modules/one/secret.txt">',
      "../secret.css": "secret",
      ...npmPackage("one", {}, {
        "index.css": "a{top:url(../two/secret.txt);left:url(link.txt)}",
        "secret.txt": "secret",
        "link.txt": { linkTo: "../../secret.css" },
      }),
      ...npmPackage("two", {}, { "index.css": "", "secret.txt": "secret" }),
    });
    assert.equal(s.error().path, "/b.css");
    assert.equal(s.darkroom.warnings.length, 3);
    for (const root of ["/node_modules", "/~npm"]) {
      for (
        const name of [
          "one/secret.txt",
          "two/secret.txt",
          "one/link.txt",
          "one/package.json",
          "one/index.css",
        ]
      ) {
        assert.equal(s.get(`${root}/${name}`).status, 404);
      }
    }
  });

  it("may be linked into a load path with its Sass source beside it", async () => {
    await using s = await site({ icons: installed("bootstrap-icons/font") });
    s.assertClean();
    assert.equal(
      s.asset("icons/bootstrap-icons.css").path,
      "/icons/bootstrap-icons.css",
    );
  });

  it("says how to install what is missing", async () => {
    await using s = await site({ "a.css": '@import "not-installed/a.css";' });
    assert.ok(
      s.error().fix.includes(
        IS_DENO ? "deno add npm:not-installed" : "bun add not-installed",
      ),
    );
  });
});

describeInBrowser("Bootstrap Icons from npm", (visit) => {
  it("brings its fonts along", async () => {
    await using s = await site({
      "a.css": '@import "bootstrap-icons";',
      "index.html":
        '<link rel="stylesheet" href="a.css"><i class="bi bi-camera"></i>',
    }, { prefix: "s" });
    s.assertClean();
    await using tab = await visit(s.darkroom.handler, "/s/");
    await tab.until("[...document.fonts][0].status === 'loaded'");
    assert.deepEqual(tab.problems, []);
  });
});
