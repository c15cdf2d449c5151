import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { randomBytes } from "node:crypto";
import * as fs from "node:fs";
import { describe, it } from "node:test";
import { Darkroom, DumpError } from "../../mod.ts";
import { filmSite, MB, memoryOfDownloads } from "../support/downloads.ts";
import { THIS_RUNTIME } from "../support/programs.ts";
import { slowTest } from "../support/quick.ts";
import { serve } from "../support/server.ts";
import { digest, folder, site } from "../support/site.ts";

const FILM = randomBytes(5 * MB);
const PHOTO = FILM.subarray(0, 300_000);

async function bytesAt(url, headers) {
  const response = await fetch(url, { headers });
  const body = Buffer.from(await response.arrayBuffer());
  return { status: response.status, headers: response.headers, body };
}

/** A site, and an instance that has loaded its dump. */
async function dumped(files, options) {
  const s = await site(files, options);
  const dir = s.root.path("out");
  await s.darkroom.dump(dir);
  const loaded = await Darkroom.load(dir);
  return {
    ...s,
    loaded,
    fileOf: (path) => dir + s.url(path),
    statusOf: async (url) => {
      const response = await loaded.handler(new Request(`http://x${url}`));
      await response.arrayBuffer();
      return response.status;
    },
  };
}

describe("a large file", () => {
  it("is sent exactly, whole and in ranges, from memory and from a dump", async () => {
    await using s = await dumped({ "book.pdf": FILM, "photo.jpg": PHOTO });
    for (const darkroom of [s.darkroom, s.loaded]) {
      await using server = serve(darkroom.handler);
      for (const [name, bytes] of [["book.pdf", FILM], ["photo.jpg", PHOTO]]) {
        const url = server.origin + s.url(name);
        for (
          const headers of [{}, { "range": "bytes=0-1", "if-range": '"old"' }]
        ) {
          assert.ok((await bytesAt(url, headers)).body.equals(bytes));
        }
        const { headers } = await server.send(s.url(name));
        assert.equal(headers["content-length"], String(bytes.length));
        assert.doesNotMatch(headers["content-disposition"] ?? "", /filename/);
        const head = await server.send(s.url(name), { method: "HEAD" });
        assert.equal(head.headers["content-length"], String(bytes.length));
        const { etag } = head.headers;
        assert.equal(
          (await bytesAt(url, { "if-none-match": etag })).status,
          304,
        );

        const last = bytes.length - 1;
        for (const [from, to] of [[0, 1], [7, last], [262_143, 262_145]]) {
          const part = await bytesAt(url, { range: `bytes=${from}-${to}` });
          assert.deepEqual(
            [part.status, part.headers.get("content-range")],
            [206, `bytes ${from}-${to}/${bytes.length}`],
          );
          assert.ok(part.body.equals(bytes.subarray(from, to + 1)));
        }

        const { body } = await bytesAt(url, { range: "bytes=0-99,200-" });
        assert.ok(body.includes(bytes.subarray(0, 100)));
        assert.ok(body.includes(bytes.subarray(200)));
        assert.ok(!body.includes(bytes.subarray(100, 200)));
      }
    }
  });
});

describe("a large file of a loaded dump", () => {
  it("still has its bytes and its hashes, and can be dumped again", async () => {
    await using s = await dumped({ "film.mp4": FILM });
    assert.ok(FILM.equals(s.loaded.asset("/film.mp4").bytes));
    assert.equal(
      s.loaded.assetIntegrity("film.mp4", "sha256"),
      `sha256-${digest("sha256", FILM, "base64")}`,
    );
    using copy = folder();
    await s.loaded.dump(copy.dir);
    assert.ok(FILM.equals(fs.readFileSync(copy.dir + s.url("film.mp4"))));
  });

  it("is never served with other content than its URL stands for", async () => {
    await using s = await dumped({ "film.mp4": FILM });
    const [url, file] = [s.url("film.mp4"), s.fileOf("film.mp4")];
    const statuses = [];
    for (
      const change of [
        () => fs.utimesSync(file, 1, 1),
        () => fs.writeFileSync(file, Buffer.alloc(FILM.length)),
        () => fs.rmSync(file),
        () => fs.writeFileSync(file, FILM),
      ]
    ) {
      change();
      statuses.push(await s.statusOf(url));
    }
    assert.deepEqual(statuses, [200, 404, 404, 200]);
  });

  for (const options of [{ pristine: "hero.jpg" }, {}]) {
    it(`gives way to a later release's under its plain name (${JSON.stringify(options)})`, async () => {
      await using s = await dumped({ "hero.jpg": FILM }, options);
      for (const bytes of [PHOTO, FILM.subarray(9), FILM.subarray(0, 9)]) {
        await s.edit({ "hero.jpg": bytes });
        await s.darkroom.dump(s.root.path("out"), { keep: 1 });
        const response = await s.loaded.handler(
          new Request("http://x/hero.jpg"),
        );
        assert.equal(
          response.headers.get("etag"),
          `"${s.asset("hero.jpg").fingerprint}"`,
        );
        assert.ok(bytes.equals(Buffer.from(await response.arrayBuffer())));
      }
    });
  }

  it("is checked when the dump is loaded", async () => {
    await using s = await dumped({ "film.mp4": FILM });
    fs.writeFileSync(s.fileOf("film.mp4"), Buffer.alloc(FILM.length));
    await assert.rejects(Darkroom.load(s.root.path("out")), {
      name: DumpError.name,
      file: s.fileOf("film.mp4"),
    });
  });
});

describe("the memory of a server", () => {
  slowTest(
    "does not grow with slow downloads, nor with a dump's media",
    async () => {
      using root = await filmSite();
      for (const source of ["sources", "dump"]) {
        const { idle, added } = await memoryOfDownloads(
          THIS_RUNTIME,
          root,
          source,
        );
        assert.ok(added < 50 * MB, `${added} for downloads from the ${source}`);
        if (source === "dump") assert.ok(idle < 100 * MB, `${idle} to load`);
      }
    },
  );
});
