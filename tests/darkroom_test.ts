import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { pathToFileURL } from "node:url";
import {
  AssetNotFoundError,
  Darkroom,
  DuplicateAssetError,
  ProcessingError,
} from "../mod.ts";
import { digest, folder, masked, PNG, quietly, site } from "./support/site.ts";

describe("new Darkroom", () => {
  it("takes load paths as strings and file: URLs", async () => {
    using root = folder({ "a/one.txt": "1", "b/two.txt": "2" });
    const darkroom = new Darkroom([
      root.path("a"),
      pathToFileURL(root.path("b")),
    ]);
    await darkroom.processOrThrow();
    assert.equal(darkroom.asset("/one.txt").text, "1");
    assert.equal(darkroom.asset("/two.txt").text, "2");
  });

  it("names an unknown or ill-typed option", () => {
    for (
      const [options, message] of [
        [{ minfy: true }, /"minfy": did you mean "minify"/],
        [{ minify: { js: true } }, /"minify.js"/],
        [{ prefix: 1 }, /"prefix" must be/],
        [{ prefix: "https://cdn.example" }, /belongs in "hosts"/],
        [{ hosts: ['https://a"><b'] }, /"hosts" must be/],
        [{ javascript: "esm" }, /"javascript" must be one of/],
        [{ minProcessInterval: -1 }, /"minProcessInterval"/],
        [{ headers: { A: "b\r\nSet-Cookie: c" } }, /"A" must be one line/],
        [{ headers: { "a b": "c" } }, /no header's name/],
        [{ headers: { ETag: "x" } }, /cannot be set/],
      ]
    ) {
      assert.throws(() => new Darkroom(".", options), {
        name: "TypeError",
        message,
      });
    }
    assert.throws(() => new Darkroom([]), /needs a load path/);
    assert.throws(() => new Darkroom(new URL("http://x/")), /file: URL/);
  });

  it("shares nothing between instances", async () => {
    const setUp = (darkroom) => darkroom.register(".foo", "text/plain");
    await using one = await site({ "a.foo": "" }, { setUp });
    await using other = await site({ "a.foo": "" });
    assert.ok(one.darkroom.asset("/a.foo"));
    assert.equal(other.darkroom.asset("/a.foo"), undefined);
  });

  it("reports a load path that does not exist", async () => {
    using root = folder();
    const darkroom = new Darkroom(root.path("gone"));
    await assert.rejects(
      darkroom.processOrThrow(),
      /Cannot read the folder .*gone/,
    );
  });

  it("reports a path that two load paths have", async () => {
    using root = folder({ "a/x.css": "", "b/x.css": "", "b/y.css": "" });
    const darkroom = new Darkroom([root.path("a"), root.path("b")], {
      onError() {},
    });
    await darkroom.process();
    const [error, ...others] = darkroom.errors;
    assert.ok(error instanceof DuplicateAssetError);
    assert.match(error.message, /a.x\.css and .*b.x\.css/);
    assert.deepEqual(others, []);
    assert.deepEqual(darkroom.asset("/y.css").errors, []);
  });
});

describe("process", () => {
  it("skips within minProcessInterval, and shares a run under way", async () => {
    using root = folder({ "a.n": "1" });
    const darkroom = new Darkroom(root.dir, { minProcessInterval: 60_000 });
    let runs = 0;
    darkroom.register(".n", {
      contentType: "text/plain",
      compile: { handler: ({ content }) => `${content}:${++runs}` },
    });
    const both = await Promise.all([darkroom.process(), darkroom.process()]);
    root.write({ "a.n": "2" });
    assert.deepEqual([...both, await darkroom.process()], [true, true, false]);
    assert.equal(darkroom.asset("/a.n").text, "1:1");
  });

  it("gives all the errors of a run to onError and processOrThrow", async () => {
    const seen = [];
    await using s = await site(
      { "a.css": '@import "x.css";', "b.js": "let = = 1", "ok.txt": "" },
      { onError: (error) => seen.push(error) },
    );
    assert.deepEqual(seen[0].errors.map(({ path }) => path), [
      "/a.css",
      "/b.js",
    ]);
    await assert.rejects(
      s.darkroom.processOrThrow(),
      (e) => e instanceof ProcessingError && e instanceof AggregateError,
    );
    await s.edit({ "x.css": "", "b.js": "" });
    assert.equal(await s.darkroom.processOrThrow(), true);
  });

  it("logs each problem once by default", async () => {
    using root = folder({
      "a.css": '@import "x.css";',
      "b.css": "a{b:url(y.png)}",
    });
    const darkroom = new Darkroom(root.dir, { minProcessInterval: 0 });
    const first = await quietly(() => darkroom.process());
    assert.match(
      first.join("\n"),
      /warning: \/b.css:1:9[^]*error: \/a.css:1:10/,
    );
    assert.deepEqual(await quietly(() => darkroom.process()), []);
  });
});

describe("assetPath", () => {
  it("puts the prefix and the fingerprint around the name", async () => {
    await using s = await site({ "js/app.min.js": "1" }, { prefix: "static/" });
    const hash = digest("sha384", "1", "hex").slice(0, 32);
    assert.equal(s.url("js/app.min.js"), `/static/js/app.min-${hash}.js`);
    assert.equal(
      s.darkroom.assetPath("/js/app.min.js", { versioned: false }),
      "/static/js/app.min.js",
    );
  });

  it("takes hosts in turn, and keeps them out of assets", async () => {
    await using s = await site(
      { "a.css": "a{b:url(p.png)}", "p.png": PNG },
      { hosts: ["https://one.example/", "https://two.example"] },
    );
    const hosts = [1, 2, 3].map(() => new URL(s.url("p.png")).host);
    assert.deepEqual(hosts, ["one.example", "two.example", "one.example"]);
    assert.equal(masked(s.text("a.css")), "a{b:url(/p-H.png)}");
  });

  it("leaves pristine assets as they are named", async () => {
    await using s = await site(
      { "robots.txt": "", "verify.html": "", "a.txt": "" },
      { prefix: "/s", pristine: ["verify.html"], entries: [] },
    );
    assert.equal(s.url("robots.txt"), "/robots.txt");
    assert.equal(s.url("verify.html"), "/verify.html");
    assert.throws(() => s.url("a.txt"), /no entry refers to it/);
  });

  for (const dev of [false, true]) {
    it(`names the load paths and the nearest match (dev: ${dev})`, async () => {
      await using s = await site({ "logo.svg": "<svg/>" }, { dev });
      assert.throws(
        () => s.url("lgoo.svg"),
        (error) =>
          error instanceof AssetNotFoundError &&
          error.message.includes(s.dir) &&
          error.fix === 'Did you mean "/logo.svg"?',
      );
    });
  }

  it("says what to do before the first build", () => {
    assert.throws(
      () => new Darkroom(".").assetPath("a"),
      /await darkroom.process/,
    );
  });
});

describe("entries and exclude", () => {
  it("process only the entries and what they reach", async () => {
    await using s = await site({
      "app.css": '@import "part.css"; a{b:url(used.png)}',
      "part.css": "p{}",
      "used.png": PNG,
      "unused.png": PNG,
      "broken.js": "(",
      "pages/a.html": "",
    }, { entries: ["app.css", /^\/pages\//g] });
    s.assertClean();
    const published = [
      "/app.css",
      "/part.css",
      "/used.png",
      "/unused.png",
      "/pages/a.html",
    ]
      .map((url) => s.darkroom.asset(url)?.isEntry);
    assert.deepEqual(published, [true, undefined, false, undefined, true]);
  });

  it("warn of an entry that does not exist", async () => {
    await using s = await site({ "app.css": "" }, { entries: "ap.css" });
    assert.match(s.darkroom.warnings[0].message, /Did you mean "\/app.css"/);
  });

  it("keep an excluded file even from imports", async () => {
    await using s = await site(
      { "a.css": '@import "x/b.css";', "x/b.css": "" },
      { exclude: /^\/x\// },
    );
    assert.match(s.error().fix, /"exclude"/);
  });
});

describe("Asset", () => {
  it("describes what is served, and cannot be changed", async () => {
    await using s = await site({
      "a.css": "é{}",
      "p.png": PNG,
      "f.woff2": "",
      "i.svg": "",
    });
    const asset = s.asset("a.css");
    assert.equal(asset, s.darkroom.asset("/a.css"));
    assert.deepEqual(
      [asset.path, asset.pathUnversioned, asset.contentType, asset.text],
      ["/a.css", "/a.css", "text/css", "é{}"],
    );
    assert.equal(
      asset.integrity,
      `sha384-${digest("sha384", "é{}", "base64")}`,
    );
    assert.equal(s.darkroom.assetIntegrity("a.css"), asset.integrity);
    for (const name of ["sha256", "sha384", "sha512"]) {
      const expected = `${name}-${digest(name, "é{}", "base64")}`;
      assert.equal(await asset.integrityWith(name), expected);
    }
    await assert.rejects(asset.integrityWith("md5"), /Unknown algorithm/);
    assert.match(asset.headers()["Cache-Control"], /immutable/);
    assert.equal(
      asset.headers({ versioned: false })["Cache-Control"],
      "no-cache",
    );

    const kinds = ["a.css", "p.png", "f.woff2", "i.svg"].map(s.asset)
      .map(({ isBinary, isImage, isFont }) =>
        [isBinary, isImage, isFont].map(Number).join("")
      );
    assert.deepEqual(kinds, ["000", "110", "101", "010"]);

    asset.bytes.fill(0);
    assert.equal(await (await s.get("/a.css")).text(), "é{}");
    assert.throws(() => asset.path = "x", TypeError);
  });
});

describe("assetIntegrity", () => {
  it("hashes by the algorithm that it is given", async () => {
    await using s = await site({ "a.txt": "text" });
    for (const algorithm of [undefined, "sha256", "sha384", "sha512"]) {
      const name = algorithm ?? "sha384";
      assert.equal(
        s.darkroom.assetIntegrity("a.txt", algorithm),
        `${name}-${digest(name, "text", "base64")}`,
      );
    }
    assert.throws(() => s.darkroom.assetIntegrity("a.txt", "md5"), TypeError);
  });

  it("makes up no hash for a file that a dump left out", async () => {
    await using s = await site({ "robots.txt": "text" });
    await s.darkroom.dump(s.root.path("out"), { includePristine: false });
    const loaded = await Darkroom.load(s.root.path("out"));
    assert.equal(
      loaded.assetIntegrity("robots.txt"),
      s.asset("robots.txt").integrity,
    );
    assert.throws(
      () => loaded.assetIntegrity("robots.txt", "sha256"),
      /only its SHA-384/,
    );
  });
});
