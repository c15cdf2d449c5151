import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { AssetNotFoundError, Darkroom, DumpError } from "../../mod.ts";
import { DENO, MODULE, run } from "../support/programs.ts";
import { folder, PNG, site } from "../support/site.ts";

const MANIFEST = "darkroom-manifest.json";
const FILES = {
  "index.html": '<img src="a b.png">',
  "a b.png": PNG,
  "a.css": "p{top:0}".repeat(20),
  "a.js": 'import "./b.js"; import("./c.js")',
  "b.js": "",
  "c.js": "",
  "robots.txt": "none",
};

async function answerOf(darkroom, url) {
  const response = await darkroom.handler(new Request(`http://x${url}`));
  return [response.status, [...response.headers], await response.text()];
}

describe("Darkroom.load", () => {
  for (const javascript of ["iife", "importmap", "bundle"]) {
    it(`answers as the instance that dumped, in ${javascript} mode`, async () => {
      await using s = await site(FILES, {
        javascript,
        prefix: "s",
        hosts: "https://cdn.example.com",
        headers: { "x-mine": "1" },
        sourceMaps: true,
      });
      using out = folder();
      await s.darkroom.dump(out.dir);
      const old = s.asset("a.js").pathVersioned;
      await s.edit({ "a.js": `${FILES["a.js"]}; log()` });
      await s.darkroom.dump(out.dir);
      await using loaded = await Darkroom.load(out.dir);
      const urls = Object.keys(JSON.parse(out.read(MANIFEST)).files);
      for (const url of [...urls, old, "/s/", "/s/a.css", "/none"]) {
        assert.deepEqual(
          await answerOf(loaded, url),
          await answerOf(s.darkroom, url),
        );
      }
      const ask = (darkroom) => [
        darkroom.tags(["a.css", "a.js"], { nonce: "n" }),
        Object.keys(FILES).map((
          path,
        ) => [darkroom.assetPath(path), darkroom.assetIntegrity(path)]),
      ];
      assert.deepEqual(ask(loaded), ask(s.darkroom));
      assert.throws(() => loaded.assetPath("a.csss"), AssetNotFoundError);
      assert.throws(() => loaded.assetPath("a.csss"), /Did you mean "\/a.css"/);
    });
  }

  it("needs only to read its folder", async () => {
    await using s = await site(FILES, { javascript: "iife", minify: true });
    using out = folder();
    await s.darkroom.dump(out.dir, { compress: true });
    s.root.write({
      "main.ts": `import { Darkroom } from "${MODULE}";
        const darkroom = await Darkroom.load(Deno.args[0]);
        const request = new Request("http://x/a.js", { headers: { "accept-encoding": "br" } });
        console.log(darkroom.handler(request).headers.get("content-encoding"));`,
    });
    const command = [
      DENO,
      "run",
      `--allow-read=${out.dir}`,
      s.root.path("main.ts"),
      out.dir,
    ];
    assert.equal(await run(command), "br\n");
  });

  it("names a damaged file, or a newer format", async () => {
    await using s = await site({ "a.css": FILES["a.css"] });
    const name = s.url("a.css").slice(1);
    for (
      const [damage, file, message] of [
        [{ [name]: "p{}" }, name, /not what the manifest says/],
        [{ [name]: null }, name, /missing/],
        [{ [`${name}.br`]: "x" }, `${name}.br`, /damaged/],
        [{ [MANIFEST]: "{" }, MANIFEST, /manifest is damaged/],
        [{ [MANIFEST]: '{"format":2}' }, MANIFEST, /newer format 2[^]*Upgrade/],
        [{ [MANIFEST]: null }, "", /no dump/],
      ]
    ) {
      using out = folder();
      await s.darkroom.dump(out.dir, { compress: true });
      out.write(damage);
      await assert.rejects(Darkroom.load(out.dir), {
        name: DumpError.name,
        file: out.path(file),
        message,
      });
    }
  });

  it("opens a stored dump of format 1 whole", async () => {
    await using loaded = await Darkroom.load(
      new URL("format-1", import.meta.url),
    );
    const textAt = async (url) => (await answerOf(loaded, url))[2];
    assert.match(await textAt(loaded.assetPath("app.ts")), /release two/);
    assert.match(await textAt("/static/"), /<script type="importmap">/);
    assert.match(
      loaded.tags(["app.js", "app.css"]),
      /modulepreload[^]*stylesheet/,
    );
    const { default: { earlier: [release] } } = await import(
      `./format-1/${MANIFEST}`,
      { with: { type: "json" } }
    );
    assert.match(
      await textAt(Object.keys(release).find((url) => /app-.*js$/.test(url))),
      /release one/,
    );
  });
});
