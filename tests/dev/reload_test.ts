import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { setTimeout } from "node:timers/promises";
import { Darkroom } from "../../mod.ts";
import { describeInBrowser, withPage } from "../support/browser.ts";
import { slowTest } from "../support/quick.ts";
import { range } from "../support/random.ts";
import { serve } from "../support/server.ts";
import { site } from "../support/site.ts";

const square = (size) =>
  `<svg xmlns="http://www.w3.org/2000/svg" width="${size}" height="${size}"/>`;
const FILES = {
  "index.html":
    '<!doctype html><link rel="stylesheet" href="a.css"><script src="a.js"></script><p><img src="i.svg">',
  "a.css": '@import "b.css"; p{background:url(i.svg)}',
  "b.css": "p{top:1px}",
  "a.js": "globalThis.version = 1",
  "i.svg": square(1),
};
const TOP = "getComputedStyle(document.querySelector('p')).top";
const OVERLAY = "document.querySelector('darkroom-overlay')";

describeInBrowser("an open page", (visit) => {
  for (const kind of ["an HTML asset", "a template under a nonce policy"]) {
    it(`swaps styles and images, and reloads for the rest: ${kind}`, async () => {
      await using s = await site(FILES, { dev: true, prefix: "s" });
      const template = () =>
        `${s.darkroom.tags(["a.css", "a.js"], { nonce: "n" })}<p><img src="${
          s.url("i.svg")
        }">`;
      const policy =
        "default-src 'self'; script-src 'nonce-n'; style-src 'nonce-n'";
      await using tab = await visit(
        withPage(s.darkroom, template, { "content-security-policy": policy }),
        kind === "an HTML asset" ? "/s/" : "/",
      );
      await tab.evaluate(
        `globalThis.tops = new Set(); setInterval(() => tops.add(${TOP}))`,
      );
      await tab.until("tops.has('1px')");
      s.write({ "b.css": "p{top:2px}" });
      await tab.until("tops.has('2px')");
      s.write({ "i.svg": square(9) });
      await tab.until(
        "document.querySelector('img').naturalWidth === 9 && document.styleSheets.length === 1",
      );
      assert.ok(
        (await tab.style("p", "background-image")).includes(s.url("i.svg")),
      );
      assert.deepEqual(await tab.evaluate("[...tops]"), ["1px", "2px"]);
      s.write({ "a.js": "globalThis.version = 2" });
      await tab.until("globalThis.version === 2");
      assert.deepEqual(
        tab.problems.filter((problem) => !problem.endsWith("/events")),
        [],
      );
    });
  }

  it("shows errors as text, until they are mended", async () => {
    await using s = await site(FILES, { dev: true });
    await using tab = await visit(s.darkroom.handler);
    s.write({
      "a.js": '// before\nlet = = "</script><img src=x onerror=alert(1)>"',
    });
    const text = await tab.until(`${OVERLAY}?.shadowRoot.textContent`);
    assert.match(
      text,
      /\/a.js:2:7.*Unexpected.*before.*<img src=x onerror=alert\(1\)>.*Correct the syntax/,
    );
    assert.equal(
      await tab.evaluate(`${OVERLAY}.shadowRoot.querySelector("img")`),
      null,
    );
    s.write({ "a.js": FILES["a.js"] });
    await tab.until(`!${OVERLAY}`);
  });

  it("recovers from a page that never built", async () => {
    await using s = await site({
      "index.html": '<img src="gone.png?asset-path">',
    }, { dev: true });
    await using tab = await visit(s.darkroom.handler);
    await tab.until(`${OVERLAY} !== null`);
    s.write({ "index.html": "<h1>mended</h1>" });
    await tab.page.waitForSelector("h1:text('mended')");
  });

  it("waits while its template names an asset that is gone", async () => {
    await using s = await site(FILES, { dev: true });
    await using tab = await visit(async (request) => {
      try {
        return await withPage(s.darkroom, () => s.darkroom.tags("a.js"))(
          request,
        );
      } catch {
        return new Response("", { status: 500 });
      }
    });
    s.write({ "a.js": null });
    assert.match(
      await tab.until(`${OVERLAY}?.shadowRoot.textContent`),
      /a.js.*is gone/,
    );
    s.write({ "a.js": "globalThis.version = 2" });
    await tab.until("globalThis.version === 2");
  });

  it("reloads when the server restarts", async () => {
    await using s = await site(FILES, { dev: true });
    const first = serve(s.darkroom.handler);
    await using tab = await visit(first.origin);
    await tab.evaluate("globalThis.isOld = true");
    await s.darkroom.close();
    await first.stop();
    await using darkroom = new Darkroom(s.dir, { dev: true });
    await using _second = serve(
      darkroom.handler,
      Number(new URL(first.origin).port),
    );
    await tab.until("!globalThis.isOld");
    await darkroom.close();
  });

  it("is one of eight tabs, which all end with the final style", async () => {
    await using s = await site(FILES, { dev: true });
    await using tab = await visit(s.darkroom.handler);
    const pages = [];
    for (const _ of range(8)) {
      pages.push(await tab.context.newPage());
      await pages.at(-1).goto(tab.origin);
    }
    // The first tab held the stream.
    await tab.page.close();
    s.write({ "b.css": "" });
    await setTimeout(200);
    s.write({ "b.css": "p{top:3px}" });
    for (const page of pages) {
      await page.waitForFunction(`${TOP} === "3px"`, null, { polling: 20 });
    }
    assert.equal(pages.length, 8);
  });
});

describe("the routes of development", () => {
  slowTest("keep a stream open through twenty idle seconds", async () => {
    await using s = await site(FILES, { dev: true });
    await using server = serve(s.darkroom.handler);
    const response = await fetch(`${server.origin}/~darkroom/events`);
    const text = response.text();
    await setTimeout(20_000);
    await s.edit({ "b.css": "" });
    await s.darkroom.close();
    assert.match(await text, /"revision":0[^]*"revision":1/);
  });

  it("do not exist without dev", async () => {
    await using s = await site({
      ...FILES,
      "broken.css": '@import "gone.css";',
    });
    for (const name of ["", "events", "client.js"]) {
      assert.equal(s.get(`/~darkroom/${name}`).status, 404);
    }
    assert.doesNotMatch(
      s.darkroom.tags("a.js") + await s.get("/").text(),
      /darkroom/,
    );
    assert.doesNotMatch(await s.get("/broken.css").text(), /gone/);
  });

  it("cannot be read from another origin", async () => {
    await using s = await site({ "broken.css": '@import "gone.css";' }, {
      dev: true,
      hosts: "//cdn.example.com",
    });
    await using server = serve(s.darkroom.handler);
    for (
      const headers of [{ "sec-fetch-site": "same-site" }, {
        origin: "http://other",
      }, { host: "example.com" }]
    ) {
      for (const name of ["", "events"]) {
        assert.equal(
          (await server.send(`/~darkroom/${name}`, headers)).status,
          403,
        );
      }
    }
    for (const url of ["/~darkroom/", "/broken.css"]) {
      const { text, headers } = await server.send(url);
      assert.match(text, /gone.css/);
      assert.equal(headers["access-control-allow-origin"], undefined);
    }
  });
});
