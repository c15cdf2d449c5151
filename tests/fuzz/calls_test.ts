// Text that comes from the app or its visitors, and not from a source file.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { parseFragment } from "parse5";
import { AssetError, Darkroom, DumpError } from "../../mod.ts";
import { range } from "../support/random.ts";
import { packages, quietly, site } from "../support/site.ts";
import { NEIGHBOURS } from "./corpus.ts";
import { mutateData } from "./mutations.ts";
import { assertClearErrors } from "./oracles.ts";
import { eachRound } from "./rounds.ts";

const SITE = {
  ...NEIGHBOURS,
  "index.html": '<script type="module" src="app.js"></script><img src="p.png">',
  "app.js": 'import "./m.js"; import("./lib/a.js")',
  "lib/index.html": "<p>".repeat(500),
};

const GLOBS = ["**/*.{js,css}", "lib/[a-c]?(x).js", "/lib/**", "./!(m).*"];

const NOT_IN_HEADER = /[^\t -\xff]/g;
const HEADERS = {
  "accept": "text/html, */*;q=0.8",
  "accept-encoding": "br;q=0.5, gzip, dcz, identity;q=0",
  "access-control-request-method": "GET",
  "available-dictionary": `:${"A".repeat(43)}=:`,
  "if-match": '"a", *',
  "if-none-match": 'W/"a", "b"',
  "if-range": '"a"',
  "origin": "http://x",
  "range": "bytes=0-9, 5-20, -3, 1400-",
  "referer": "http://x/lib/index.html?a",
  "sec-fetch-mode": "cors",
  "sec-fetch-site": "same-origin",
};

/** Runs `action`, which may only throw one of Darkroom's own errors. */
async function expectClearEnd(input, action) {
  try {
    await action();
  } catch (error) {
    if (error instanceof AssetError || error instanceof DumpError) return;
    // A manifest may give an asset a type that has no tag.
    if (error.message.startsWith("Cannot write a tag")) return;
    assert.fail(`${error.message}\n${JSON.stringify(input)}\n${error.stack}`);
  }
}

function filtersOf(pattern) {
  const args = ["id", "code", "query"].map((kind) => ({
    kind,
    key: "c",
    pattern,
  }));
  return [
    { id: pattern },
    { id: { exclude: [pattern] }, code: pattern },
    [{ kind: "include", expr: { kind: "or", args } }],
  ];
}

function requestOf(urls, { r, spoil }) {
  const perhapsSpoiled = (text) => r.chance(0.5) ? spoil(r, text) : text;
  const headers = Object.entries(HEADERS).filter(() => r.chance(0.3))
    .map((
      [name, value],
    ) => [name, perhapsSpoiled(value).replace(NOT_IN_HEADER, "")]);
  return new Request(`http://x/${perhapsSpoiled(r.pick(urls))}`, {
    method: r.pick(["GET", "GET", "GET", "HEAD", "OPTIONS", "POST"]),
    headers,
  });
}

describe("Darkroom copes with mutated", () => {
  for (const dev of [false, true]) {
    it(dev ? "requests under dev" : "requests", async () => {
      await using s = await site(SITE, { dev, fallback: "index.html" });
      const urls = [
        "lib",
        "lib/index.html",
        "p.png?a",
        s.url("app.js").slice(1),
      ];
      await quietly(() =>
        eachRound(async (round) => {
          for (const _ of range(20)) {
            const request = requestOf(urls, round);
            const input = JSON.stringify([request.url, ...request.headers]);
            const response = await s.darkroom.handler(request);
            const { byteLength } = await response.arrayBuffer();
            const length = request.method === "GET" &&
              response.headers.get("content-length");
            assert.ok(response.status < 500, `Failed: ${input}`);
            assert.equal(
              Number(length || byteLength),
              byteLength,
              `Wrong length: ${input}`,
            );
          }
        })
      );
    });
  }

  it("paths and globs in calls", async () => {
    await using s = await site(SITE);
    await eachRound(async ({ r, spoil }) => {
      for (const _ of range(10)) {
        const path = spoil(r, r.pick(["lib/**/*.js", "/lib/../m.css"]));
        s.darkroom.asset(path);
        await expectClearEnd(path, () => s.darkroom.assetPath(path));
        await expectClearEnd(path, () => s.darkroom.tags(path));
      }
    });
  });

  it("filters and ids of plugins", () =>
    eachRound(async ({ r, spoil }) => {
      const inputs = {
        glob: spoil(r, r.pick(GLOBS)),
        id: spoil(r, r.pick(["\0virtual:a/b.js?c", "a.module.css", "a?b.css"])),
      };
      const plugin = {
        name: "fuzz",
        resolveId: (name) => name === "virtual" ? inputs.id : null,
        load: (id) => id === inputs.id ? "/**/" : null,
        transform: {
          filter: r.pick(filtersOf(inputs.glob)),
          handler: () => null,
        },
      };
      await using s = await site(
        { "app.js": 'import "virtual"' },
        { plugins: [plugin], javascript: "iife" },
      );
      assertClearErrors(s.darkroom, inputs);
    }));

  it("props of islands, which reach the page as they are", async () => {
    await using s = await site({
      ...packages("preact", "preact-render-to-string"),
      "A.js": 'import { h } from "preact"; export default () => h("p")',
    }, { islands: "A.js" });
    const sample = { a: ["</script><!--", { "b'": '&amp;"' }], c: "\r\n" };
    await eachRound(({ r, spoil }) => {
      for (const _ of range(20)) {
        const props = { value: mutateData(r, sample, spoil) };
        const [wrapper] =
          parseFragment(s.darkroom.island("A.js", props)).childNodes;
        const { value } = wrapper.childNodes.flatMap(({ attrs }) => attrs)
          .find(({ name }) => name === "data-props");
        assert.equal(value, JSON.stringify(props));
      }
    });
  });

  it("manifests of dumps", async () => {
    await using s = await site(SITE, {
      javascript: "importmap",
      base: "/app",
      fallback: "index.html",
      hosts: "https://example.test",
      headers: { "x-a": "b" },
    });
    await s.darkroom.dump(s.root.path("out"), { compress: true });
    const file = "out/darkroom-manifest.json";
    const manifest = JSON.parse(s.root.read(file));

    await eachRound(async ({ r, spoil }) => {
      for (const _ of range(5)) {
        const field = r.pick(Object.keys(manifest));
        const input = { [field]: mutateData(r, manifest[field], spoil) };
        s.root.write({ [file]: JSON.stringify({ ...manifest, ...input }) });
        await expectClearEnd(input, async () => {
          await using loaded = await Darkroom.load(s.root.path("out"));
          loaded.tags("app.js");
          for (const path of ["/app.js", "/missing"]) {
            const headers = { accept: "text/html" };
            const response = await loaded.handler(
              new Request(`http://x${path}`, { headers }),
            );
            await response.arrayBuffer();
          }
        });
      }
    });
  });
});
