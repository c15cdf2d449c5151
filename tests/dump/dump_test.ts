import assert from "node:assert/strict";
import * as fs from "node:fs";
import process from "node:process";
import { describe, it } from "node:test";
import { brotliDecompressSync, gunzipSync } from "node:zlib";
import { Darkroom, DumpError, ProcessingError } from "../../mod.ts";
import { digest, folder, masked, PNG, site } from "../support/site.ts";

const MANIFEST = "darkroom-manifest.json";
const FILES = {
  "index.html": '<link rel="stylesheet" href="a.css"><a href="no%231.txt">',
  "a.css": `p{background:url(é.png)}${" ".repeat(99)}`,
  "é.png": PNG,
  "no#1.txt": "linked",
  "robots.txt": "",
};

describe("dump", () => {
  it("writes versioned files, and pages and what they link to by name", async () => {
    await using s = await site(FILES, { prefix: "s" });
    using out = folder();
    await s.darkroom.dump(out.dir);
    assert.deepEqual(out.list().map(masked), [
      MANIFEST,
      "robots.txt",
      "s/a-H.css",
      "s/index-H.html",
      "s/index.html",
      "s/no#1-H.txt",
      "s/no#1.txt",
      "s/é-H.png",
    ]);
    const { url, integrity, type } =
      JSON.parse(out.read(MANIFEST)).assets["/a.css"];
    assert.deepEqual([url, type], [s.url("a.css"), "text/css"]);
    assert.equal(
      integrity,
      `sha384-${digest("sha384", out.read(url), "base64")}`,
    );
    await s.darkroom.dump(out.dir, { includePristine: false, compress: true });
    assert.ok(!out.list().includes("robots.txt"));
    assert.equal(
      brotliDecompressSync(fs.readFileSync(out.path(`${url}.br`))).toString(),
      s.text("a.css"),
    );
    assert.equal(
      gunzipSync(fs.readFileSync(out.path(`${url}.gz`))).toString(),
      s.text("a.css"),
    );
    assert.deepEqual(out.list().filter((name) => /png\./.test(name)), []);
  });

  it("is the same from another folder at another time", async () => {
    const dumps = [];
    for (const time of [1e9, 2e9]) {
      await using s = await site(FILES, { sourceMaps: true, minify: true });
      for (const name of Object.keys(FILES)) {
        fs.utimesSync(`${s.dir}/${name}`, time, time);
      }
      using out = folder();
      await s.darkroom.process();
      await s.darkroom.dump(out.dir, { compress: true });
      dumps.push(
        out.list().map((
          name,
        ) => [name, fs.readFileSync(out.path(name), "hex")]),
      );
    }
    assert.deepEqual(dumps[0], dumps[1]);
  });

  it("keeps the last releases, and never prunes a file of the user's", async () => {
    await using s = await site({ "a.js": "0", "same.js": "" });
    const mine = "a-0123456789abcdef0123456789abcdef.js";
    using out = folder({ [mine]: "mine" });
    const urls = [];
    for (const n of [1, 2, 3, 3]) {
      await s.edit({ "a.js": String(n).repeat(99) });
      urls.push(s.url("a.js"));
      await s.darkroom.dump(out.dir, { keep: 2, compress: true });
    }
    const has = (url) => out.list().some((name) => `/${name}`.startsWith(url));
    assert.deepEqual(urls.map(has), [false, true, true, true]);
    assert.ok(has(s.url("same.js")) && has(`/${mine}`));
    await s.darkroom.dump(out.dir, { clear: true });
    assert.deepEqual(out.list().map(masked), ["a-H.js", MANIFEST, "same-H.js"]);
  });

  it("refuses while there are errors", async () => {
    await using s = await site({ "a.css": '@import "gone.css";' });
    using out = folder({ "old.txt": "" });
    await assert.rejects(
      s.darkroom.dump(out.dir, { clear: true }),
      ProcessingError,
    );
    assert.deepEqual(out.list(), ["old.txt"]);
  });

  it("takes folders and globs as entries, and refuses if one names nothing", async () => {
    const files = {
      "a.txt": "",
      "d/b.txt": "",
      "d/private/c.txt": "",
      "e/f.csv": "",
      "e/g.txt": "",
    };
    await using s = await site(files, {
      entries: ["./a.txt", "d", "e/*.csv"],
      exclude: "d/private/",
    });
    using out = folder();
    await s.darkroom.dump(out.dir);
    await s.edit({ "e/f.csv": null });
    await assert.rejects(
      s.darkroom.dump(out.dir, { keep: 1 }),
      /e\/\*\.csv[^]*"entries"/,
    );
    assert.deepEqual(out.list().map(masked), [
      "a-H.txt",
      "d/b-H.txt",
      MANIFEST,
      "e/f-H.csv",
    ]);
  });

  it("refuses a folder that holds a load path or the working directory", async () => {
    await using s = await site({ "d/a.txt": "" });
    s.root.write({ link: { linkTo: s.root.dir } });
    for (const dir of [s.dir, s.root.dir, s.root.path("link"), `${s.dir}/d`]) {
      await assert.rejects(s.darkroom.dump(dir, { clear: true }), DumpError);
    }
    using cwd = folder({ "work/mine.txt": "" });
    const before = process.cwd();
    process.chdir(cwd.path("work"));
    const dumped = s.darkroom.dump(cwd.dir, { clear: true });
    await assert.rejects(
      dumped.finally(() => process.chdir(before)),
      /the working directory/,
    );
    assert.deepEqual(cwd.list(), ["work/mine.txt"]);
  });

  it("is never read as input", async () => {
    await using s = await site({ "site.css": "a{}" });
    await s.darkroom.dump(`${s.dir}/dist`);
    await s.edit({ "site.css": "b{}" });
    await s.darkroom.dump(`${s.dir}/dist`, { clear: true });
    assert.equal(s.text("site.css"), "b{}");
    assert.deepEqual(s.root.list("assets/dist").map(masked), [
      MANIFEST,
      "site-H.css",
    ]);
    await using other = new Darkroom(`${s.dir}/dist`);
    await assert.rejects(other.processOrThrow(), /is a dump/);
  });

  it("touches nothing outside its folder, whatever the manifest says", async () => {
    await using s = await site({
      "a.txt": "secret",
      "../victim/a.txt": "secret",
    });
    const out = s.root.path("out");
    await s.darkroom.dump(out);
    s.root.write({ "out/link": { linkTo: s.root.path("victim") } });
    const manifest = JSON.parse(s.root.read(`out/${MANIFEST}`));
    const [file] = Object.values(manifest.files);
    for (
      const url of [
        "/../victim/a.txt",
        "/%2E%2E/victim/a.txt",
        "/..%2Fvictim%2Fa.txt",
        "/..%5Cvictim%5Ca.txt",
        "/link/a.txt",
      ]
    ) {
      s.root.write({
        [`out/${MANIFEST}`]: JSON.stringify({
          ...manifest,
          earlier: [{ [url]: file }],
        }),
      });
      await assert.rejects(Darkroom.load(out), DumpError);
      await s.darkroom.dump(out, { keep: 1 }).catch((error) =>
        assert.ok(error instanceof DumpError)
      );
      assert.equal(s.root.read("victim/a.txt"), "secret");
    }
  });
});
