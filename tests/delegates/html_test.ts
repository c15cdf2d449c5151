import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { describeInBrowser } from "../support/browser.ts";
import { masked, PNG, site } from "../support/site.ts";

const FILES = {
  "d/p.png": PNG,
  "d/a.css": "a{}",
  "d/a.js": "a()",
  "d/other.html": "",
  "d/icons.svg":
    '<?xml version="1.0"?>\n<!-- by hand --><svg class="own" width="9"><g id="bell"/></svg>\n',
};

async function built(html, options) {
  await using s = await site({ ...FILES, "d/page.html": html }, options);
  s.assertClean();
  return masked(s.text("d/page.html"));
}

describe("URLs in HTML", () => {
  it("are versioned wherever a subresource may stand", async () => {
    for (
      const html of [
        "<img src=@><IMG SRC = '@'><img\nalt='>' src=\"@\"/>",
        '<img srcset="@ 1x,@ 2x, @"><source srcset="@, @ 9w">',
        "<video src=@ poster=@><track src=@></video><audio src=@><embed src=@>",
        "<object data=@></object><input type=image src=@><body background=@>",
        '<link rel="shortcut icon" href=@><link rel=preload as=image imagesrcset="@ 1x">',
        "<svg><image href=@ /><use xlink:href='@#a'/><g fill='url(@#a)'/></svg>",
        "<style>/* url(x.png) */a{b:url(@)}</style><noscript><img src=@></noscript>",
        '<p style="b:url(&quot;@&quot;);c:url(@)">',
        '<iframe srcdoc="<img src=&quot;@&quot;>"></iframe>',
        "<template><img src=@></template><svg><title><img src=@></title></svg>",
      ]
    ) {
      assert.equal(
        await built(html.replaceAll("@", "p.png")),
        html.replaceAll("@", "/d/p-H.png"),
      );
    }
  });

  it("are left alone in links between pages, and in text", async () => {
    for (
      const html of [
        "<a href=other.html></a><a href=/app/route></a><link rel=canonical href=other.html>",
        "<!-- <img src=x.png> --><!--><textarea><img src=x.png></textarea><title><img src=x.png></title>",
        "<script>'<img src=x.png>'</script><script><!--<script></script><img src=x.png>--></script>",
        '<p title="<img src=x.png>" data-src=x.png>src=x.png',
        "<base href=https://x.example/><img src=p.png>",
        "<img src=p.png",
      ]
    ) assert.equal(await built(html), html);
  });

  it("follow <base>, entities and explicit references", async () => {
    assert.equal(
      await built("<base href=/><img src=d/p.png>"),
      "<base href=/><img src=/d/p-H.png>",
    );
    assert.equal(
      await built('<img src="&#112;.png?a&amp;b">'),
      '<img src="/d/p-H.png?a&amp;b">',
    );
    assert.equal(
      await built("<a href='other.html?Asset-Path'>"),
      "<a href='/d/other-H.html'>",
    );
    assert.equal(
      await built("<style>@import 'a.css';</style>"),
      "<style>@import '/d/a-H.css';</style>",
    );
  });

  it("are never inlined into <use>", async () => {
    for (const query of ["", "?asset-content"]) {
      const html = await built(
        `<svg><use href="icons.svg${query}#bell"/></svg>`,
      );
      assert.equal(html, '<svg><use href="/d/icons-H.svg#bell"/></svg>');
    }
  });

  it("publish a linked page that is no entry", async () => {
    await using s = await site({
      ...FILES,
      "index.html": "<a href=d/other.html>",
    }, { entries: "index.html" });
    assert.equal((await s.get("/d/other.html")).status, 200);
  });

  it("get integrity on scripts and stylesheets, in place of a stale one", async () => {
    assert.equal(
      await built(
        "<link rel=stylesheet href=a.css><script integrity=old src=a.js defer></script>",
      ),
      '<link rel=stylesheet href=/d/a-H.css integrity="SRI"><script  src=/d/a-H.js defer integrity="SRI"></script>',
    );
  });
});

describe("displace", () => {
  it("puts the content in place of the element", async () => {
    assert.equal(
      await built(
        "<link href='a.css?asset-content=displace' type='text/css' media=print>" +
          "<script nonce=n src='a.js?asset-content=displace'></script>" +
          "<img class=logo width=20 alt='A & B' src='icons.svg?asset-content=displace'>",
      ),
      "<style media=print>a{}</style><script nonce=n>a()</script>" +
        '<svg width=20 class="own logo" role="img" aria-label="A &amp; B"><g id="bell"/></svg>',
    );
  });

  it("refuses an element of the wrong kind", async () => {
    await using s = await site({
      ...FILES,
      "a.html": "\n<img src=d/p.png?asset-content=displace>",
    });
    assert.match(
      s.error().message,
      /^\/a.html:2:1: Cannot displace <img> with "\/d\/p.png"/,
    );
  });
});

describeInBrowser("displaced content", (visit) => {
  it("cannot end its element, and means what it did", async () => {
    const scripts = {
      "a.js": String
        .raw`seen.push("</script><!--", '\</SCRIPT>', "\\</script>", ${"`<!--<script>`"}) // </script>`,
      "b.js":
        "seen.push(String.raw`</script>`, /<!--/.source, 1 </script/.lastIndex)",
      "c.js": 'seen.push(document.querySelector("p") !== null)',
    };
    const page = (query) =>
      `<script>seen = []</script><link rel=stylesheet href=a.css${query}>` +
      Object.keys(scripts).map((n) =>
        `<script src=${n}${query} ${n === "c.js" ? "defer" : ""}></script>`
      ).join("") + "<p>";
    await using s = await site({
      ...scripts,
      "a.css": 'p::after{content:"</style></STYLE >é"}',
      "inline.html": page("?asset-content=displace"),
      "linked.html": page(""),
    });
    const results = [];
    for (const path of ["/linked.html", "/inline.html"]) {
      await using tab = await visit(s.darkroom.handler, path);
      results.push(
        await tab.evaluate(
          '[...seen, getComputedStyle(document.querySelector("p"), "::after").content]',
        ),
      );
      assert.deepEqual(tab.problems, []);
      if (path === "/inline.html") assert.deepEqual(tab.requests, [path]);
    }
    assert.equal(results[0].length, 9);
    assert.deepEqual(results[1], results[0]);
  });
});
