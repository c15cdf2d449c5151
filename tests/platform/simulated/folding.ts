// What must hold on any disk that takes several spellings for one name.
import assert from "node:assert/strict";
import * as fs from "node:fs";
import { Darkroom } from "../../../mod.ts";

const PAGE = "<p>A page that shrinks</p>".repeat(40);

export const FOLDING_CASES = {
  async "keeps a file or folder that was renamed by case, in its new spelling"(
    app,
  ) {
    for (const options of [{ keep: 1 }, { clear: true }]) {
      const before = {
        "Logo.svg": "<svg/>",
        "Img/Deep/a.txt": "a",
        "Img/b.txt": "b",
      };
      const after = {
        "logo.svg": "<svg/>",
        "img/deep/a.txt": "a",
        "café.txt": "c",
      };
      await app.release(before, options);
      await app.release(after, options);
      await app.assertServes(after);
      assert.deepEqual(app.dumped(), [
        "café-H.txt",
        "img/deep/a-H.txt",
        "logo-H.svg",
      ]);
    }
  },

  async "keeps the siblings of a page that was renamed by case"(app) {
    const options = { keep: 1, compress: true };
    await app.release({ "About.html": PAGE }, options);
    await app.release({ "about.html": `${PAGE}.` }, options);
    assert.deepEqual(
      app.dumped().filter((name) => !name.includes("-H")),
      ["about.html", "about.html.br", "about.html.gz"],
    );
  },

  async "serves both spellings while both are kept, and prunes only the old"(
    app,
  ) {
    const first = await app.release({ "A.txt": "a" }, { keep: 2 });
    await app.release({ "a.txt": "a" }, { keep: 2 });
    await using loaded = await Darkroom.load("out");
    const request = new Request(`http://x${first.assetPath("A.txt")}`);
    assert.equal(await (await loaded.handler(request)).text(), "a");

    await app.release({ "a.txt": "a", "b.txt": "b" }, { keep: 2 });
    await app.assertServes({ "a.txt": "a" });
  },

  async "does not respell a folder that is somebody else's"(app) {
    app.write({ "out/Img/theirs.txt": "" });
    await app.release({ "img/a.txt": "a" });
    assert.deepEqual(app.dumped(), ["Img/a-H.txt", "Img/theirs.txt"]);
  },

  async "refuses two files that would be one, and changes nothing"(app) {
    await app.release({ "about.html": "one" });
    const before = app.dumped();
    app.write({ "more/About.html": "two" });
    await assert.rejects(
      new Darkroom(["assets", "more"]).dump("out"),
      /both "About.html" and "about.html": this disk ignores case\n *Rename/,
    );
    assert.deepEqual(app.dumped(), before);
    await app.assertServes({ "about.html": "one" });
  },

  async "refuses to clear its sources under another spelling"(app) {
    app.write({ "assets/a.txt": "a" });
    for (const dir of ["ASSETS", "../App"]) {
      await assert.rejects(
        new Darkroom("assets").dump(dir, { clear: true }),
        /Refusing to clear/,
      );
    }
    assert.deepEqual(fs.readdirSync(app.path("assets")), ["a.txt"]);
  },

  async "finds a step's files by a glob with an accent"(app) {
    app.write({ "assets/a.x": "", "data/é1.csv": "" });
    let runs = 0;
    const handler = () => ({
      content: `${++runs}`,
      dependencies: ["../data/é*.csv"],
    });
    const darkroom = new Darkroom("assets", { minProcessInterval: 0 });
    darkroom.register(".x", {
      contentType: "text/plain",
      compile: { handler },
    });
    await darkroom.processOrThrow();
    app.write({ "data/é2.csv": "" });
    await darkroom.processOrThrow();
    assert.equal(darkroom.asset("/a.x").text, "2");
  },
};
