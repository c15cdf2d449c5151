import assert from "node:assert/strict";
import { once } from "node:events";
import { connect } from "node:net";
import { describe, it } from "node:test";
import { AssetNotFoundError, Darkroom } from "../../mod.ts";
import { slowTest } from "../support/quick.ts";
import { serve } from "../support/server.ts";
import { folder, IS_DENO, site } from "../support/site.ts";

const NAVIGATION = { headers: { accept: "text/html,*/*;q=0.8" } };
const PAGES = {
  "index.html": "home",
  "about.html": "about",
  "docs/index.html": "docs",
};

async function answerOf({ handler }, path, init) {
  const response = await handler(new Request(`http://x${path}`, init));
  const text = await response.text();
  return [response.status, response.headers.get("location") ?? text];
}

/** The instance, and one that has loaded its dump. */
async function bothOf({ darkroom, root }, options) {
  await darkroom.dump(root.path("out"));
  return [darkroom, await Darkroom.load(root.path("out"), options)];
}

describe("handler, where no asset has the URL", () => {
  it("serves clean URLs, which respond leaves to the app", async () => {
    await using s = await site({ ...PAGES, "a:b/index.html": "" });
    for (const darkroom of await bothOf(s)) {
      for (
        const [path, ...expected] of [
          ["/about", 200, "about"],
          ["/about?a", 200, "about"],
          ["/about/?a", 308, "../about?a"],
          ["/docs", 308, "./docs/"],
          ["/a:b", 308, "./a:b/"],
          ["/abou", 404, "Not Found\n"],
        ]
      ) {
        assert.deepEqual(await answerOf(darkroom, path), expected, path);
        const request = new Request(`http://x${path}`);
        assert.equal(await darkroom.respond(request), undefined);
      }
      const [status] = await answerOf(darkroom, "/about", { method: "POST" });
      assert.equal(status, 405);
    }
  });

  it("leads a clean link below the prefix", async () => {
    await using s = await site({
      "index.html": "<a href=/about>",
      "about.html": "about",
    }, { prefix: "s", entries: "index.html" });
    await using server = serve(s.darkroom.handler);
    const response = await fetch(`${server.origin}/about`);
    assert.deepEqual(
      [response.url, await response.text()],
      [`${server.origin}/s/about`, "about"],
    );
    assert.deepEqual(await answerOf(s.darkroom, "/"), [308, "./s/"]);

    await using app = await site(PAGES, {
      prefix: "s",
      fallback: "index.html",
    });
    assert.deepEqual(await answerOf(app.darkroom, "/", NAVIGATION), [
      200,
      "home",
    ]);
  });

  it("gives 404.html for any miss, and lets nobody cache that", async () => {
    await using s = await site({ ...PAGES, "404.html": "gone" }, {
      prefix: "s",
      entries: "index.html",
    });
    for (const darkroom of await bothOf(s)) {
      for (const path of ["/none", "/s/a/b.png"]) {
        const init = {
          headers: { "if-none-match": "*", "range": "bytes=0-1" },
        };
        assert.deepEqual(await answerOf(darkroom, path, init), [404, "gone"]);
      }
      const { headers } = darkroom.handler(new Request("http://x/none"));
      assert.deepEqual(
        [headers.get("cache-control"), headers.get("content-type")],
        ["no-store", "text/html; charset=utf-8"],
      );
    }
  });

  it("gives the fallback to navigations alone", async () => {
    await using s = await site({ ...PAGES, "404.html": "gone" }, {
      entries: "about.html",
      fallback: "index.html",
    });
    for (const darkroom of await bothOf(s)) {
      for (
        const [path, init, ...expected] of [
          ["/users/j.doe", NAVIGATION, 200, "home"],
          ["/a", { headers: { "sec-fetch-mode": "navigate" } }, 200, "home"],
          ["/about", NAVIGATION, 200, "about"],
          ["/a.png", { headers: { accept: "image/*,*/*" } }, 404, "gone"],
          ["/api/users", {}, 404, "gone"],
          ["/users", { ...NAVIGATION, method: "POST" }, 404, "gone"],
        ]
      ) assert.deepEqual(await answerOf(darkroom, path, init), expected, path);
      const request = new Request("http://x/users", NAVIGATION);
      assert.equal(await darkroom.respond(request), undefined);
    }

    const [, without] = await bothOf(s, { fallback: false });
    assert.deepEqual(await answerOf(without, "/a", NAVIGATION), [404, "gone"]);
    await assert.rejects(bothOf(s, { fallback: "x.html" }), AssetNotFoundError);
  });

  it("takes a lone index for the fallback, if that is true", async () => {
    await using s = await site({ "index.html": "home" }, { fallback: true });
    const statusOf = async () =>
      (await answerOf(s.darkroom, "/a", NAVIGATION))[0];
    assert.equal(await statusOf(), 200);
    await s.edit({ "about.html": "" });
    assert.equal(await statusOf(), 404);
  });

  it("says that a fallback is missing, and dumps no release without it", async () => {
    await using s = await site(PAGES, { fallback: "app.html" });
    assert.match(s.darkroom.warnings[0].message, /app.html[^]*"fallback"/);
    await assert.rejects(s.darkroom.dump(s.root.path("out")), /app.html/);
  });

  it("keeps all these pages live under dev", async () => {
    await using s = await site({ ...PAGES, "404.html": "gone" }, {
      dev: true,
      fallback: "index.html",
    });
    s.write({ "about.html": "new", "index.html": "new", "404.html": "new" });
    for (const [path, init] of [["/about"], ["/a", NAVIGATION], ["/a"]]) {
      const [, text] = await answerOf(s.darkroom, path, init);
      assert.match(text, /^new<script src="\/~darkroom\/client.js"/);
    }
  });
});

describe("an odd but legal request", () => {
  async function statusOf({ origin }, head) {
    const socket = connect(Number(new URL(origin).port), "127.0.0.1");
    socket.write(`${head}\r\n\r\n`);
    const [data] = await once(socket, "data");
    socket.destroy();
    return Number(String(data).split(" ")[1]);
  }

  for (const dev of [false, true]) {
    it(`is answered (dev: ${dev})`, async () => {
      await using s = await site({ ...PAGES, "d/a.txt": "" }, { dev });
      await using server = serve(s.darkroom.handler);
      for (
        const [head, status] of [
          ["GET /d/a.txt HTTP/1.0", 200],
          ["GET /d/a.txt?u=http://x/y HTTP/1.0", 200],
          ["GET /docs HTTP/1.0", 308],
          ["GET /none HTTP/1.0", 404],
          ["GET //x/d/a.txt HTTP/1.0", 404],
          ["GET /~darkroom/ HTTP/1.0", dev ? 403 : 404],
          ["GET /d/a.txt HTTP/1.1\r\nHost:", 200],
          ["GET /none HTTP/1.1\r\nHost: x:99999", 404],
          ["GET http://x/d/a.txt HTTP/1.1\r\nHost: x", 200],
          ["GET http://x?a/b HTTP/1.1\r\nHost: x", 200],
        ]
      ) {
        const actual = await statusOf(server, head);
        // Deno supplies "localhost" where a request names no host.
        const isLocal = IS_DENO && status === 403;
        assert.equal(actual, isLocal ? 200 : status, head);
      }
    });
  }

  slowTest("waits for a first build that outlasts Bun's patience", {
    skip: IS_DENO,
  }, async () => {
    using assets = folder({ "a.slow": "" });
    await using darkroom = new Darkroom(assets.dir);
    // Bun looks at its timeouts every four seconds.
    const handler = () => new Promise((done) => setTimeout(done, 8500, "done"));
    darkroom.register(".slow", {
      contentType: "text/plain",
      compile: { handler },
    });
    await using server = Bun.serve({
      hostname: "127.0.0.1",
      port: 0,
      idleTimeout: 1,
      fetch: darkroom.handler,
    });
    assert.equal(await (await fetch(`${server.url}a.slow`)).text(), "done");
  });
});
