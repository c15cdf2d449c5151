import assert from "node:assert/strict";
import * as fs from "node:fs";
import { describe, it } from "node:test";
import { brotliDecompressSync, gunzipSync } from "node:zlib";
import { Darkroom } from "../../mod.ts";
import { MODULE, run, RUNTIMES } from "../support/programs.ts";
import { range, scriptOfSize } from "../support/random.ts";
import { serve } from "../support/server.ts";
import { digest, eventually, folder, PNG, site } from "../support/site.ts";

describe("compression", () => {
  it("round-trips in each encoding, with an ETag for each", async () => {
    const script = scriptOfSize(300_000);
    await using s = await site({
      "a.js": script,
      "page.html": "<p>".repeat(99),
    });
    await using server = serve(s.darkroom.handler);
    const plain = await server.send("/a.js");
    const br = await server.sendUntilEncoded("/a.js", "br");
    const gzip = await server.sendUntilEncoded("/a.js", "gzip");
    assert.equal(brotliDecompressSync(br.body).toString(), script);
    assert.equal(gunzipSync(gzip.body).toString(), script);
    const all = [plain, br, gzip].map(({ headers }) => headers);
    assert.equal(
      new Set(all.map(({ etag }) => /^".*"$/.exec(etag)[0])).size,
      3,
    );
    assert.ok(all.every(({ vary }) => vary === "Accept-Encoding"));
    const revalidate = async (encoding) =>
      (await server.send("/a.js", {
        "accept-encoding": encoding,
        "if-none-match": br.headers.etag,
      })).status;
    assert.deepEqual([await revalidate("br"), await revalidate("gzip")], [
      304,
      200,
    ]);
    const page = await server.sendUntilEncoded("/page.html", "br");
    assert.equal(page.headers["content-type"], "text/html; charset=utf-8");
  });

  it("shares an ETag with the other runtime only for the same bytes", async () => {
    const main = `import { Darkroom } from "${MODULE}";
      const darkroom = new Darkroom(import.meta.dirname + "/assets");
      await darkroom.dump(import.meta.dirname + "/" + process.argv[2], { compress: true });`;
    await using s = await site({
      "a.js": scriptOfSize(100_000),
      "../main.ts": main,
    });
    const forms = [];
    for (const [name, runtime] of Object.entries(RUNTIMES)) {
      await run([...runtime, s.root.path("main.ts"), name]);
      const { handler } = await Darkroom.load(s.root.path(name));
      for (const encoding of ["br", "gzip"]) {
        const headers = { "accept-encoding": encoding };
        const response = handler(new Request("http://x/a.js", { headers }));
        const bytes = new Uint8Array(await response.arrayBuffer());
        forms.push([
          response.headers.get("etag"),
          digest("sha256", bytes, "hex"),
        ]);
      }
    }
    const [etags, contents] = [0, 1].map((n) =>
      new Set(forms.map((form) => form[n]))
    );
    assert.ok(contents.size > 2, "the compressors no longer differ");
    assert.equal(etags.size, contents.size);
  });

  it("follows the weights of Accept-Encoding", async () => {
    await using s = await site({ "a.css": "p{}".repeat(99) });
    await using server = serve(s.darkroom.handler);
    await server.sendUntilEncoded("/a.css", "br");
    await server.sendUntilEncoded("/a.css", "gzip");
    for (
      const [header, expected] of Object.entries({
        "gzip;q=0.4, br;q=0": "gzip",
        "gzip, br": "br",
        "BR;Q=0.5, GZIP": "gzip",
        "*": "br",
        "*, br;q=0": "gzip",
        "identity, gzip;q=0.5": undefined,
        "abracadabra, zstd": undefined,
        "gzip;q=0": undefined,
      })
    ) {
      const { headers } = await server.send("/a.css", {
        "accept-encoding": header,
      });
      assert.equal(headers["content-encoding"], expected, header);
    }
  });

  it("leaves alone what would not shrink", async () => {
    await using s = await site({ "a.css": "p{}", "pic.webp": PNG });
    await using server = serve(s.darkroom.handler);
    const accept = { "accept-encoding": "br, gzip" };
    assert.equal((await server.send("/a.css", accept)).text, "p{}");
    const { headers } = await server.send("/pic.webp", accept);
    assert.deepEqual([headers.vary, headers["content-encoding"]], [
      undefined,
      undefined,
    ]);
  });

  it("happens after the build, once for each content", async () => {
    using cache = folder();
    const files = range(20).map((n) => [`${n}.txt`, `${n} `.repeat(99)]);
    await using s = await site(Object.fromEntries(files), { cache: cache.dir });
    assert.deepEqual(cache.list(), []);
    await eventually(() => cache.list().length === 40);
    for (const name of cache.list()) fs.rmSync(cache.path(name));
    await s.edit({ "0.txt": "new ".repeat(99) });
    await s.darkroom.dump(s.root.path("out"), { compress: true });
    assert.equal(cache.list().length, 2);
  });
});
