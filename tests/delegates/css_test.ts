import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { AssetNotFoundError, CircularReferenceError } from "../../mod.ts";
import { describeInBrowser, withPage } from "../support/browser.ts";
import { masked, PNG, site } from "../support/site.ts";

async function built(css, files = {}) {
  await using s = await site({ "d/a.css": css, "d/p.png": PNG, ...files }, {
    prefix: "/s",
  });
  s.assertClean();
  return masked(s.text("d/a.css"));
}

describe("an @import of a fragment that looks like a file", () => {
  it("does nothing, as in a browser, and gets a warning", async () => {
    await using s = await site({
      "a.css": '@import "#b.css"; p{top:0}',
      "b.css": "b{}",
    });
    assert.equal(s.text("a.css").trim(), "p{top:0}");
    assert.match(s.darkroom.warnings.join(), /a.css:1:10: .*#b.css/);
  });
});

describe("URLs in CSS", () => {
  it("are versioned wherever one may stand", async () => {
    for (
      const css of [
        "a{b:url(@)}",
        "a{b:URL( '@' )}",
        'a{b:u\\72l(@) , url("@?v=1#x")}',
        'a{b:image-set("@" 1x, url(@) type("image/png"))}',
        'a{b:-webkit-image-set("@" 1x)}',
        '@font-face{src:local("p.png"),url(@?#iefix) format("p.png")}',
        "a{&:hover{b:url(@)}c:url(@)}@media print{a{b:url(@)}}",
        "a{--image:url(@)}",
      ]
    ) {
      const fill = (url) => css.replace(/@(?![a-z])/g, url);
      for (
        const url of [
          "p.png",
          "./p.png",
          "../d/p.png",
          "/d/p.png",
          "/s/d/p.png",
          "p\\2e png",
        ]
      ) {
        assert.equal(await built(fill(url)), fill("/s/d/p-H.png"));
      }
    }
  });

  it("are not seen where there is none, or none of ours", async () => {
    for (
      const css of [
        '/* was url(gone.png); try @import "demo.css"; */ p::after{content:"url(nope.png)"}',
        `i{mask:url("data:image/svg+xml,%3Csvg%3E%3Cg fill='rgb(1,2,3)' filter='url(%23soft)'/%3E%3C/svg%3E");clip-path:url(#edge)}`,
        "a{b:url(https://x.example/p.png),url(//x.example/p.png),url()}",
        "a{b:my-url(p.png) 1url(p.png) #url(p.png) url(p .png)}",
        "@namespace url(p.png);@supports (b:url(p.png)){}",
      ]
    ) assert.equal(await built(css), css);
  });

  it("take each form of reference, in any case", async () => {
    const files = { "d/i.svg": "<svg a='#'/>" };
    for (
      const [query, url] of [
        ["asset-path", "/s/d/i-H.svg"],
        ["ASSET-Path=Versioned#id", "/s/d/i-H.svg#id"],
        ["v=2&asset-path=unversioned", "/s/d/i.svg?v=2"],
        [
          "asset-content",
          `data:image/svg+xml;base64,${btoa(files["d/i.svg"])}`,
        ],
        [
          "asset-content=utf8",
          "data:image/svg+xml;utf8,%3Csvg%20a=%27%23%27/%3E",
        ],
      ]
    ) {
      assert.equal(
        await built(`a{b:url(i.svg?${query})}`, files),
        `a{b:url(${url})}`,
      );
    }
  });

  it("warn if plain and missing, and fail if asked for", async () => {
    await using s = await site({
      "a.css": "a{b:url(demo/bg.png)}",
      "b.css": "\n a{b:url(gone.png?asset-path)}",
      "c.css": "a{b:url(a.css?asset-content=displace)}",
    });
    assert.equal(s.text("a.css"), "a{b:url(demo/bg.png)}");
    assert.match(
      s.darkroom.warnings[0].message,
      /^\/a.css:1:9: Cannot find "\/demo\/bg.png"/,
    );
    const [missing, format] = s.darkroom.errors;
    assert.ok(missing instanceof AssetNotFoundError);
    assert.deepEqual([missing.path, missing.line, missing.column], [
      "/b.css",
      2,
      10,
    ]);
    assert.equal(format.fix, 'Use "base64" or "utf8"');
  });

  it("show a cycle of references, which an unversioned one breaks", async () => {
    await using s = await site({
      "a.css": "a{b:url(b.css)}",
      "b.css": "a{b:url(a.css?asset-content)}",
    });
    assert.ok(s.error() instanceof CircularReferenceError);
    assert.deepEqual(s.error().cycle, ["/b.css", "/a.css", "/b.css"]);
    assert.equal((await s.get("/a.css")).status, 500);
    await s.edit({ "b.css": "a{b:url(a.css?asset-path=unversioned)}" });
    s.assertClean();
  });
});

describe("@import", () => {
  it("is replaced by the file, with its URLs rebased", async () => {
    const files = {
      "e/b.css": '@import url(/c.css);\nb{b:url("../d/p.png")}',
      "c.css": "c{}",
    };
    assert.equal(
      await built('@import "../e/b.css";\na{}', files),
      'c{}\nb{b:url("/s/d/p-H.png")}\na{}',
    );
  });

  it("leaves no byte-order mark or @charset inside", async () => {
    const files = {
      "d/one.css": '@charset "utf-8";\nh1{margin:0}',
      "d/two.css": '\uFEFFh2::before{content:"§"}',
    };
    assert.equal(
      await built('@import "one.css";\n@import "two.css";\n', files),
      'h1{margin:0}\nh2::before{content:"§"}\n',
    );
  });

  it("is warned of after a rule, and not inlined", async () => {
    await using s = await site({
      "a.css": 'a{}\n@import "b.css";',
      "b.css": "b{}",
    });
    assert.equal(s.text("a.css"), "a{}\n");
    assert.match(
      s.darkroom.warnings[0].message,
      /^\/a.css:2:1: Browsers ignore/,
    );
  });

  it("stays at the top if it is external", async () => {
    assert.equal(
      await built(
        '@import url(https://x.example/f.css) print;\n@import "b.css";\na{}',
        { "d/b.css": "b{}" },
      ),
      '@import "https://x.example/f.css" print;\nb{}\na{}',
    );
  });

  it("refuses what is not a stylesheet", async () => {
    await using s = await site({ "a.css": '@import "p.png";', "p.png": PNG });
    assert.match(s.error().reason, /image\/png, not CSS/);
  });
});

describeInBrowser("inlined content", (visit) => {
  it("arrives exactly as it was", async () => {
    const text =
      `<svg a="'#%41 \\ ) (">\r\n\t é 😀 &amp; </style> \${x}\0</svg> `;
    const quotings = ["", "'", '"'].flatMap((q) =>
      ["utf8", "base64"].map((f) => `url(${q}i.svg?asset-content=${f}${q})`)
    );
    await using s = await site({
      "i.svg": text,
      "a.css": `p{background-image:${quotings}}`,
    }, { minify: true });
    await using tab = await visit(
      withPage(s.darkroom, () => `${s.darkroom.tags("a.css")}<p>`),
    );
    const urls = (await tab.style("p", "background-image")).match(
      /data:[^"]+/g,
    );
    const texts = await tab.evaluate(
      (urls) => Promise.all(urls.map(async (u) => (await fetch(u)).text())),
      urls,
    );
    assert.deepEqual(texts, quotings.map(() => text));
  });
});
