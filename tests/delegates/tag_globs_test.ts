import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { AssetNotFoundError, Darkroom } from "../../mod.ts";
import { describeInBrowser, withPage } from "../support/browser.ts";
import { folder, PNG, site } from "../support/site.ts";

describe("tags, with a glob", () => {
  const FILES = {
    "b.css": "",
    "C.css": "",
    "_reset.css": "",
    "a.scss": '@use "part";',
    "_part.scss": "",
    "admin/d.css": "",
    "admin/e.ts": "",
    "admin/dot.png": PNG,
    "main.js": 'import "./admin/x.css"; import "./admin/y.css";',
    "admin/x.css": "",
    "admin/y.css": "",
  };

  it("loads the entries that match, alphabetically, also from a dump", async () => {
    await using s = await site(FILES);
    using out = folder();
    await s.darkroom.dump(out.dir);
    for (const darkroom of [s.darkroom, await Darkroom.load(out.dir)]) {
      const same = (globs, paths) =>
        assert.equal(darkroom.tags(globs), darkroom.tags(paths));
      same("*.css", ["_reset.css", "a.scss", "b.css", "C.css"]);
      same("/**/*.css", [
        "_reset.css",
        "a.css",
        "admin/d.css",
        "b.css",
        "C.css",
      ]);
      same("admin/*", ["admin/d.css", "admin/e.ts"]);
      same(["b.css", "*.css"], ["b.css", "_reset.css", "a.css", "C.css"]);
    }
  });

  it("loads what a directive links, and not what is only imported", async () => {
    await using s = await site({
      "manifest.js": "//= link_directory ./css .css",
      "css/a.css": '@import "parts/b.css";',
      "css/parts/b.css": "",
    }, { sprockets: true, entries: "manifest.js" });
    assert.equal(s.darkroom.tags("**/*.css"), s.darkroom.tags("css/a.css"));
  });

  it("throws where nothing matches", async () => {
    await using s = await site(FILES, { entries: "main.js" });
    for (const glob of ["*.css", "none/*"]) {
      assert.throws(() => s.darkroom.tags(glob), AssetNotFoundError);
    }
  });

  it("takes a star in a file's name as that", async () => {
    await using s = await site({ "a*.css": "", "ab.css": "" });
    assert.equal(s.darkroom.tags("a*.css").split("\n").length, 1);
  });
});

describeInBrowser("tags with a glob, under dev", (visit) => {
  it("has the page follow the stylesheets that come and go", async () => {
    await using s = await site({ "a.css": "p { order: 1 }" }, { dev: true });
    await using tab = await visit(
      withPage(s.darkroom, () => `${s.darkroom.tags("*.css")}<p>text</p>`),
    );
    const hasOrder = (n) =>
      tab.until(
        `(globalThis.p = document.querySelector("p")) && getComputedStyle(p).order === "${n}"`,
      );
    s.write({ "b.css": "p { order: 2 }" });
    await hasOrder(2);
    s.write({ "b.css": null });
    await hasOrder(1);
  });
});
