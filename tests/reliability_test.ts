import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { brotliDecompressSync } from "node:zlib";
import { describeInBrowser, withPage } from "./support/browser.ts";
import { slowTest } from "./support/quick.ts";
import { random, range } from "./support/random.ts";
import { serve } from "./support/server.ts";
import { digest, PNG, quietly, site } from "./support/site.ts";

describe("under requests, while files are edited, deleted, half written and broken", () => {
  for (const dev of [false, true]) {
    slowTest(
      `no good asset fails and no body disagrees with its headers (dev: ${dev})`,
      async () => {
        const filler = "/* filler */".repeat(50);
        const whole = (n) => `globalThis.n = { value: ${n} }; ${filler}`;
        await using s = await site({
          "good.css": filler,
          "main.js": 'import "./part.js"',
          "part.js": whole(0),
        }, { dev, javascript: "iife" });
        await using server = serve(s.darkroom.handler);
        const fingerprints = new Set();
        let isEditing = true;

        async function request(seed) {
          for (const r = random(seed); isEditing;) {
            const name = r.pick(["good.css", "main.js"]);
            const url = r.chance(0.5) ? s.url(name) : `/${name}`;
            const { status, headers, body } = await server.send(url, {
              "accept-encoding": r.pick(["br", "identity"]),
            });
            assert.deepEqual([url, status, Number(headers["content-length"])], [
              url,
              200,
              body.length,
            ]);
            const plain = headers["content-encoding"]
              ? brotliDecompressSync(body)
              : body;
            const fingerprint = digest("sha384", plain, "hex").slice(0, 32);
            assert.ok(
              headers.etag.includes(fingerprint) &&
                (url === `/${name}` || url.includes(fingerprint)),
            );
            fingerprints.add(fingerprint);
          }
        }
        async function edit() {
          const r = random(0);
          for (const n of range(100)) {
            s.write({ "part.js": whole(n) });
            await s.edit({
              "part.js": r.pick([
                whole(n),
                whole(n),
                whole(n).slice(0, 20),
                null,
                "",
                new Uint8Array([255, 1]),
              ]),
            });
            await server.send("/good.css");
          }
          isEditing = false;
        }
        await quietly(() =>
          Promise.all([edit(), ...range(4).map(request)]).finally(() =>
            isEditing = false
          )
        );
        assert.ok(fingerprints.size > 5);
      },
    );
  }
});

describeInBrowser("a name or an option full of syntax", (visit) => {
  for (const javascript of ["concat", "iife", "importmap", "bundle"]) {
    it(`stays text in headers, tags, stylesheets and scripts, in ${javascript} mode`, async () => {
      const name = "a\"'`);}*\n<!--\u2028${leak=1}<script>leak=1<";
      const url = (extension) =>
        JSON.stringify(`./${encodeURIComponent(name)}${extension}`);
      await using s = await site({
        [`${name}.png`]: PNG,
        [`${name}.css`]: `p{background:url(${url(".png")});top:1px}`,
        [`${name}.js`]: `import ${url(".htx")}; import ${
          url(".jst.ejs")
        }; globalThis.ran = true`,
        [`${name}.htx`]: "<p/>",
        [`${name}.jst.ejs`]: "",
      }, {
        javascript,
        prefix: name,
        sourceMaps: true,
        imports: { [name]: `https://example.com/${name}` },
      });
      s.assertClean();
      const tags = () =>
        s.darkroom.tags([`${name}.css`, `${name}.js`], {
          nonce: name,
          attributes: { title: name },
        });
      await using tab = await visit(
        withPage(s.darkroom, () => `${tags()}<p>text`),
      );
      await tab.until("globalThis.ran");
      assert.deepEqual(
        [
          await tab.evaluate("globalThis.leak"),
          await tab.evaluate("document.body.innerText"),
          await tab.style("p", "top"),
          tab.problems,
        ],
        [undefined, "text", "1px", []],
      );
    });
  }
});
