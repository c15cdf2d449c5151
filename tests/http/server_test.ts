import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { Darkroom } from "../../mod.ts";
import { serve } from "../support/server.ts";
import { folder, PNG, site } from "../support/site.ts";

const HASH = "0123456789abcdef0123456789abcdef";

describe("handler, over a socket", () => {
  it("caches versioned URLs for ever, and revalidates the others", async () => {
    await using s = await site({ "a.css": "p{}", "robots.txt": "" }, {
      prefix: "s",
    });
    await using server = serve(s.darkroom.handler);
    const versioned = await server.send(s.url("a.css"));
    assert.equal(versioned.text, "p{}");
    assert.equal(
      versioned.headers["cache-control"],
      "public, max-age=31536000, immutable",
    );
    assert.equal(versioned.headers["content-type"], "text/css; charset=utf-8");
    assert.equal(versioned.headers["x-content-type-options"], "nosniff");
    for (const url of ["/s/a.css", "/s/a.css?v=1", "/robots.txt"]) {
      const { headers } = await server.send(url);
      assert.equal(headers["cache-control"], "no-cache");
      const again = await server.send(url, { "if-none-match": headers.etag });
      assert.deepEqual([again.status, again.text, again.headers.etag], [
        304,
        "",
        headers.etag,
      ]);
    }
  });

  it("gives HEAD the length of GET, and no body", async () => {
    await using s = await site({ "a.txt": "x".repeat(700) });
    await using server = serve(s.darkroom.handler);
    for (const encoding of ["identity", "br"]) {
      const headers = { "accept-encoding": encoding };
      await server.sendUntilEncoded("/a.txt", "br");
      const get = await server.send("/a.txt", headers);
      const head = await server.send("/a.txt", { method: "HEAD", ...headers });
      assert.equal(head.headers["content-length"], String(get.body.length));
      assert.deepEqual([head.text, head.headers.etag], ["", get.headers.etag]);
    }
  });

  it("gives less common files their exact type", async () => {
    await using s = await site({
      "words.idx_v2": PNG,
      "calc.wasm": PNG,
      "A.PNG": PNG,
    }, {
      setUp: (d) => d.register(".idx_v2", "application/octet-stream"),
    });
    await using server = serve(s.darkroom.handler);
    const typeOf = async (url) =>
      (await server.send(url)).headers["content-type"];
    assert.equal(await typeOf("/words.idx_v2"), "application/octet-stream");
    assert.equal(await typeOf("/calc.wasm"), "application/wasm");
    assert.equal(await typeOf("/A.PNG"), "image/png");
  });

  it("serves a folder's index, after the slash", async () => {
    await using s = await site({
      "index.html": "root",
      "é/index.html": "inner",
    });
    await using server = serve(s.darkroom.handler);
    assert.equal((await server.send("/")).text, "root");
    assert.equal((await server.send("/%C3%A9/")).text, "inner");
    const { status, headers } = await server.send("/%C3%A9?a");
    assert.deepEqual([status, headers.location], [308, "./%C3%A9/?a"]);
  });

  it("refuses other methods, and never lets a miss be cached", async () => {
    await using s = await site({ "main.js": "1" });
    await using server = serve(s.darkroom.handler);
    const post = await server.send("/main.js", {
      method: "POST",
      "content-length": 0,
    });
    assert.deepEqual([post.status, post.headers.allow], [405, "GET, HEAD"]);
    for (const url of ["/none", `/main-${HASH}.js`]) {
      const { status, headers } = await server.send(url);
      assert.deepEqual([status, headers["cache-control"]], [404, "no-store"]);
    }
    const respond = (url) => s.darkroom.respond(new Request(`http://x${url}`));
    assert.equal(await respond("/none"), undefined);
    assert.equal((await respond(`/main-${HASH}.js`)).status, 404);
  });

  it("leaves a form's POST to a page's URL to the app", async () => {
    await using s = await site({ "index.html": "" });
    const post = () => new Request("http://x/", { method: "POST" });
    assert.equal(await s.darkroom.respond(post()), undefined);
    assert.equal(s.darkroom.handler(post()).status, 405);
    await assert.rejects(
      s.darkroom.respond({ req: post() }),
      /Expected a Request/,
    );
  });

  it("reaches nothing but published assets, however a URL is encoded", async () => {
    await using s = await site({
      "d/a.txt": "public",
      "d/private.txt": "secret",
      ".env.txt": "secret",
      "node_modules/p/a.txt": "secret",
      "../secret.txt": "secret",
    }, { entries: "d/a.txt" });
    await using server = serve(s.darkroom.handler);
    for (
      const url of String
        .raw`/../secret.txt /%2e%2e/secret.txt /d/..%2f..%2fsecret.txt
        /d/%252e%252e/secret.txt /d\..\..\secret.txt /d/private.txt /.env.txt /%2eenv.txt
        /node_modules/p/a.txt /d%2fa.txt /d/a.txt%00 /d/a.txt/ //d/a.txt /%c0%ae%c0%ae/secret.txt
        /% /%zz /__proto__ /constructor ${s.root.path("secret.txt")}`.split(
        /\s+/,
      )
    ) {
      const { status } = await server.send(url);
      assert.ok(status === 404 || status === 400, `${url} gave ${status}`);
    }
    assert.equal((await server.send("/%64/%61.txt")).text, "public");
  });

  it("has the first requests wait for the first build", async () => {
    using assets = folder({ "a.txt": "ready" });
    await using darkroom = new Darkroom(assets.dir);
    await using server = serve(darkroom.handler);
    const answers = await Promise.all(
      [1, 2, 3].map(() => server.send("/a.txt")),
    );
    assert.deepEqual(answers.map(({ text }) => text), [
      "ready",
      "ready",
      "ready",
    ]);
  });

  it("takes body, length and ETag from one version", async () => {
    await using s = await site({ "n.js": "1".repeat(10) });
    await using server = serve(s.darkroom.handler);
    const before = await server.send("/n.js");
    await s.edit({ "n.js": "1".repeat(30) });
    const { text, headers } = await server.send("/n.js", {
      "if-none-match": before.headers.etag,
    });
    assert.deepEqual(
      [text.length, headers["content-length"], headers.etag],
      [30, "30", `"${s.asset("n.js").fingerprint}"`],
    );
  });

  it("keeps replaced versions, within a bound", async () => {
    const big = (n) => String(n).repeat(12 * 1024 * 1024);
    await using s = await site({ "a.pdf": big(0) });
    const urls = [];
    for (const n of [1, 2, 3]) {
      urls.push(s.url("a.pdf"));
      await s.edit({ "a.pdf": big(n) });
    }
    const answers = await Promise.all(urls.map((url) => s.get(url)));
    assert.deepEqual(answers.map(({ status }) => status), [404, 200, 200]);
    assert.equal(await answers[1].text() === big(1), true);
  });

  it("lets replaced versions go after an hour", async () => {
    await using s = await site({ "a.js": "1" });
    const old = s.url("a.js");
    await s.edit({ "a.js": "2" });
    const { now } = Date;
    Date.now = () => now() + 61 * 60 * 1000;
    const { status } = s.get(old);
    Date.now = now;
    assert.deepEqual([status, s.get(old).status], [404, 200]);
  });

  it("allows other origins, and takes the user's headers", async () => {
    await using s = await site({ "a.css": "" }, {
      headers: {
        "Timing-Allow-Origin": "*",
        "Vary": "Origin",
        "x-content-type-options": null,
      },
    });
    await using server = serve(s.darkroom.handler);
    const { headers } = await server.send("/a.css");
    assert.equal(headers["access-control-allow-origin"], "*");
    assert.equal(headers["timing-allow-origin"], "*");
    assert.equal(headers.vary, "Accept-Encoding, Origin");
    assert.equal(headers["x-content-type-options"], undefined);
    const preflight = await server.send("/a.css", {
      "method": "OPTIONS",
      "access-control-request-method": "GET",
    });
    assert.equal(preflight.status, 204);
    assert.equal(preflight.headers["access-control-allow-origin"], "*");
    assert.throws(
      () => new Darkroom("a", { headers: { a: "b\r\nc: d" } }),
      /"a" must be one line/,
    );
  });
});
