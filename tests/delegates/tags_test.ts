import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { describeInBrowser, withPage } from "../support/browser.ts";
import { serve } from "../support/server.ts";
import { masked, site } from "../support/site.ts";

const FILES = {
  "a.js": 'import "./shared.js"; ran.push("a")',
  "b.js": 'import "./shared.js"; ran.push("b")',
  "shared.js": "globalThis.ran ??= []",
  "a.css": "p{top:1px}",
  "p.png": "",
};

describe("tags", () => {
  it("load scripts and stylesheets, with integrity", async () => {
    await using s = await site(FILES);
    assert.equal(
      masked(s.darkroom.tags(["a.css", "a.js", "/a.js"])),
      '<link rel="stylesheet" href="/a-H.css" integrity="SRI">\n<script src="/a-H.js" integrity="SRI"></script>',
    );
    assert.throws(() => s.darkroom.tags("p.png"), /use assetPath/);
    assert.throws(
      () => s.darkroom.tags("a.js", { nonse: "" }),
      /did you mean "nonce"/,
    );
  });

  it("escape what they are given", async () => {
    await using s = await site(FILES);
    const attributes = { defer: true, async: false, "data-x": '"><b>&', id: 7 };
    assert.equal(
      masked(s.darkroom.tags("a.js", { nonce: '"n', attributes })),
      '<script src="/a-H.js" integrity="SRI" nonce="&quot;n" defer data-x="&quot;&gt;&lt;b&gt;&amp;" id="7"></script>',
    );
    assert.throws(
      () => s.darkroom.tags("a.js", { attributes: { "a onload": "" } }),
      /no attribute's name/,
    );
    const imports = { "</script><b>": "https://x.example/</script>" };
    await using pinned = await site(FILES, {
      javascript: "importmap",
      imports,
    });
    assert.equal(
      pinned.darkroom.tags("shared.js").split("</script>").length,
      3,
    );
  });

  it("keep an asset on one host", async () => {
    await using s = await site(FILES, {
      hosts: ["https://one.example", "https://two.example"],
    });
    const tags = [1, 2, 3].map(() => s.darkroom.tags("a.css"));
    assert.equal(new Set(tags).size, 1);
    assert.match(
      tags[0],
      /href="https:\/\/\w+.example\/a-.* crossorigin="anonymous"/,
    );
  });

  it("write one import map for several entries, and preload what they share", async () => {
    await using s = await site(FILES, { javascript: "importmap" });
    assert.deepEqual(
      masked(s.darkroom.tags(["a.js", "b.js"], { nonce: "n" })).split("\n"),
      [
        '<script type="importmap" nonce="n">{"imports":{"/a.js":"/a-H.js","/b.js":"/b-H.js","/shared.js":"/shared-H.js"},' +
        '"integrity":{"/a-H.js":"SRI","/b-H.js":"SRI","/shared-H.js":"SRI"}}</script>',
        '<link rel="modulepreload" href="/shared-H.js" integrity="SRI" nonce="n">',
        '<script type="module" src="/a-H.js" integrity="SRI" nonce="n"></script>',
        '<script type="module" src="/b-H.js" integrity="SRI" nonce="n"></script>',
      ],
    );
  });
});

describeInBrowser("tags", (visit) => {
  for (const javascript of ["concat", "iife", "importmap"]) {
    it(`work from other hosts and under a nonce, in ${javascript} mode`, async () => {
      const fromCdn = (request) => s.darkroom.handler(request);
      await using one = serve(fromCdn);
      await using two = serve(fromCdn);
      const lazy = javascript === "concat"
        ? 'ran.push("lazy")'
        : 'import("./lazy.js")';
      await using s = await site(
        {
          ...FILES,
          "b.js": `${FILES["b.js"]}; ${lazy}`,
          "lazy.js": 'ran.push("lazy")',
        },
        { javascript, hosts: [one.origin, two.origin], prefix: "/s" },
      );
      const tags = s.darkroom.tags(["a.css", "a.js", "b.js"], { nonce: "n0" });
      const policy = {
        "content-security-policy":
          "script-src 'nonce-n0' 'unsafe-eval'; style-src 'nonce-n0'",
      };
      await using tab = await visit(
        withPage(s.darkroom, () => `${tags}<p>`, policy),
      );
      assert.deepEqual(await tab.until("globalThis.ran?.[2] && ran"), [
        "a",
        "b",
        "lazy",
      ]);
      assert.equal(await tab.style("p", "top"), "1px");
      assert.deepEqual(tab.problems, []);
      assert.deepEqual(
        tab.requests.filter((url) => !/^http.*-[\da-f]{32}\./.test(url)),
        ["/"],
      );
    });
  }
});
