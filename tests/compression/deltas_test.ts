import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { Darkroom } from "../../mod.ts";
import { describeInBrowser, withPage } from "../support/browser.ts";
import { scriptOfSize } from "../support/random.ts";
import { serve } from "../support/server.ts";
import { digest, eventually, site } from "../support/site.ts";

const BULK = scriptOfSize(200_000);
const version = (n) => ({ "app.js": `globalThis.version = ${n};\n${BULK}` });
const dictionary = `:${digest("sha256", version(1)["app.js"], "base64")}:`;

describe("a delta", () => {
  it("goes only to a client that holds an earlier version, and may read it", async () => {
    await using s = await site(version(1));
    await s.edit(version(2));
    await using server = serve(s.darkroom.handler);
    const url = s.url("app.js");
    const encodingWith = async (headers, at = url) =>
      (await server.send(at, {
        "accept-encoding": "dcz",
        "available-dictionary": dictionary,
        ...headers,
      }))
        .headers["content-encoding"];
    assert.equal(await encodingWith({}), "dcz");
    assert.equal(await encodingWith({}, "/app.js"), undefined);
    assert.equal(
      await encodingWith({ "accept-encoding": "identity" }),
      undefined,
    );
    assert.equal(
      await encodingWith({ "available-dictionary": ":AAAA:" }),
      undefined,
    );
    assert.equal(
      await encodingWith({
        "sec-fetch-site": "cross-site",
        "sec-fetch-mode": "no-cors",
      }),
      undefined,
    );
    const { headers } = await server.send(url);
    assert.equal(headers["use-as-dictionary"], 'match="/app-*.js"');
    assert.equal(headers.vary, "Accept-Encoding, Available-Dictionary");
  });
});

describeInBrowser("a one-line change", (visit) => {
  async function expectDelta(first, deploy) {
    let darkroom = first;
    const sent = [];
    await using server = serve(async (request) => {
      if (request.url.endsWith("probe.js")) {
        return Response.json(request.headers.has("available-dictionary"));
      }
      const response = await withPage(darkroom, () => darkroom.tags("app.js"))(
        request,
      );
      if (response.headers.get("content-encoding") === "dcz") {
        sent.push((await response.clone().bytes()).length);
      }
      return response;
    });
    await using tab = await visit(server.origin);
    // Chromium stores a dictionary a moment after it has loaded it.
    await eventually(() =>
      tab.evaluate("fetch('/app-probe.js').then((r) => r.json())")
    );
    darkroom = await deploy();
    await tab.page.reload();
    assert.equal(await tab.evaluate("globalThis.version"), 2);
    assert.deepEqual(tab.problems, []);
    const whole = await server.sendUntilEncoded(
      darkroom.assetPath("app.js"),
      "br",
    );
    assert.ok(
      sent[0] < whole.body.length / 100,
      `${sent[0]} of ${whole.body.length}`,
    );
  }

  it("costs under 1% of brotli from a running instance", async () => {
    await using s = await site(version(1));
    await expectDelta(
      s.darkroom,
      async () => (await s.edit(version(2)), s.darkroom),
    );
  });

  it("costs under 1% of brotli from a dump, with no library", async () => {
    await using s = await site(version(1));
    const out = s.root.path("out");
    const libraries = { "@bokuweb/zstd-wasm": () => assert.fail() };
    async function release() {
      await s.darkroom.dump(out, { compress: true });
      return await Darkroom.load(out, { libraries });
    }
    await expectDelta(
      await release(),
      async () => (await s.edit(version(2)), release()),
    );
  });
});
