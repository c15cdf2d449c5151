import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { describeInBrowser, withPage } from "../support/browser.ts";
import { serve } from "../support/server.ts";
import { installed, site } from "../support/site.ts";

const PAST = "Sat, 01 Jan 2000 00:00:00 GMT";

describe("a conditional or partial request", () => {
  async function expectAnswers(cases) {
    await using s = await site({ "a.txt": "0123456789" });
    await using server = serve(s.darkroom.handler);
    const { etag } = (await server.send("/a.txt")).headers;
    for (const [headers, ...expected] of cases(etag)) {
      const answer = await server.send("/a.txt", headers);
      const actual = [
        answer.status,
        answer.headers["content-range"],
        answer.text,
      ];
      assert.deepEqual([headers, ...actual.slice(0, expected.length)], [
        headers,
        ...expected,
      ]);
    }
  }

  it("meets its preconditions in the order of RFC 9110", () =>
    expectAnswers((etag) => [
      [{ "if-none-match": `"a,b", W/${etag}` }, 304],
      [{ "if-none-match": "*" }, 304],
      [{ "if-none-match": '"other"' }, 200],
      [{ "if-match": etag }, 200],
      [{ "if-match": "*" }, 200],
      [{ "if-match": `W/${etag}` }, 412],
      [{ "if-match": '"other"', "if-none-match": etag }, 412],
      [{ "if-none-match": etag, "range": "bytes=0-1" }, 304],
      [{ "if-modified-since": PAST }, 200],
      [{ "if-unmodified-since": PAST }, 200],
    ]));

  it("gets the range it asks for", () =>
    expectAnswers((etag) => [
      [{ range: "bytes=2-4" }, 206, "bytes 2-4/10", "234"],
      [
        { "range": "bytes=7-", "accept-encoding": "br" },
        206,
        "bytes 7-9/10",
        "789",
      ],
      [{ range: "bytes=-2" }, 206, "bytes 8-9/10", "89"],
      [{ range: "bytes=-99" }, 206, "bytes 0-9/10"],
      [{ range: "bytes=8-99" }, 206, "bytes 8-9/10"],
      [{ range: "bytes=0-2,1-4" }, 206, "bytes 0-4/10"],
      [{ range: "bytes=10-" }, 416, "bytes */10"],
      [{ range: "bytes=-0" }, 416],
      [{ range: "bytes=4-2" }, 200],
      [{ range: "lines=1-2" }, 200],
      [{ range: "bytes=0-1", method: "HEAD" }, 200],
      [{ "range": "bytes=0-1", "if-range": etag }, 206],
      [{ "range": "bytes=0-1", "if-range": `W/${etag}` }, 200],
      [{ "range": "bytes=0-1", "if-range": PAST }, 200],
    ]));

  it("gets several ranges as parts", async () => {
    await using s = await site({ "a.txt": "0123456789" });
    await using server = serve(s.darkroom.handler);
    const { text, headers } = await server.send("/a.txt", {
      range: "bytes=0-1,-1",
    });
    const [, boundary] = /^multipart\/byteranges; boundary=(.+)/.exec(
      headers["content-type"],
    );
    const parts = text.split(`\r\n--${boundary}`).slice(1);
    assert.deepEqual(parts.map((part) => part.replace(/^[^]*Range: /, "")), [
      "bytes 0-1/10\r\n\r\n01",
      "bytes 9-9/10\r\n\r\n9",
      "--\r\n",
    ]);
  });
});

/** Runs in the page: the bytes of a short video. */
async function record() {
  const canvas = document.createElement("canvas");
  const recorder = new MediaRecorder(canvas.captureStream(), {
    mimeType: "video/webm",
  });
  const recorded = new Promise((resolve) => recorder.ondataavailable = resolve);
  recorder.start();
  for (let frame = 0; frame < 30; frame++) {
    canvas.getContext("2d").fillText(frame, frame * 9, 20);
    await new Promise((resolve) => setTimeout(resolve, 40));
  }
  recorder.stop();
  return [...await (await recorded).data.bytes()];
}

describeInBrowser("what a page fetches", (visit) => {
  it("can be a video that seeks", async () => {
    await using s = await site({});
    const statuses = [];
    await using tab = await visit(async (request) => {
      const response = await withPage(s.darkroom, () => "<video></video>")(
        request,
      );
      if (request.url.endsWith(".webm")) statuses.push(response.status);
      return response;
    });
    await s.edit({ "a.webm": new Uint8Array(await tab.evaluate(record)) });
    const position = await tab.evaluate(async (src) => {
      const video = document.querySelector("video");
      await new Promise((onloadeddata) =>
        Object.assign(video, { src, onloadeddata })
      );
      await new Promise((onseeked) =>
        Object.assign(video, { currentTime: 0.5, onseeked })
      );
      return video.currentTime;
    }, s.url("a.webm"));
    assert.deepEqual([position, statuses[0]], [0.5, 206]);
  });

  it("can be on another host: fonts, modules and integrity", async () => {
    let darkroom;
    await using cdn = serve((request) => darkroom.handler(request));
    await using s = await site({
      "f.woff2": installed("bootstrap-icons/font/fonts/bootstrap-icons.woff2"),
      "a.css": "@font-face{font-family:f;src:url(f.woff2)} p{font-family:f}",
      "a.js": 'import { b } from "./b.js"; globalThis.seen = b',
      "b.js": "export const b = import.meta.url",
    }, {
      hosts: cdn.origin,
      javascript: "importmap",
      setUp: (d) => darkroom = d,
    });
    await using tab = await visit(
      withPage(darkroom, () => `${darkroom.tags(["a.css", "a.js"])}<p>\uF101`),
    );
    assert.equal(await tab.until("globalThis.seen"), s.url("b.js"));
    await tab.until("[...document.fonts][0].status === 'loaded'");
    assert.deepEqual(tab.problems, []);
  });

  it("can be the chunk of a release that was since replaced", async () => {
    await using s = await site({
      "main.js": 'globalThis.open = async () => (await import("./chart.js")).v',
      "chart.js": "export const v = 1",
    }, { javascript: "iife", entries: "main.js" });
    await using tab = await visit(
      withPage(s.darkroom, () => s.darkroom.tags("main.js")),
    );
    await s.edit({ "chart.js": "export const v = 2" });
    assert.equal(await tab.evaluate("open()"), 1);
  });
});
