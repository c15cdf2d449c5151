import assert from "node:assert/strict";
import { it } from "node:test";
import { describeInBrowser } from "../support/browser.ts";
import { lineOf, site } from "../support/site.ts";

const FILES = {
  "index.html": `<!doctype html>
    <!-- a note -->
    <style> li { display: inline } rect { fill: red } </style>
    <ul>
      <li>one</li>   <li>two <b> three </b> </li>
    </ul>
    <pre>  a
       b</pre>
    <textarea>  c  d </textarea>
    <svg width="20" height="20" viewBox="0 0 10 10" fill="blue"><use href="icons.svg#bell"/></svg>
    <img src="shape.svg">   <img src="shape.svg?asset-content=displace">`,
  "icons.svg":
    '<svg xmlns="http://www.w3.org/2000/svg">\n  <symbol id="bell"><circle r="9" fill="black"/></symbol>\n</svg>',
  "shape.svg":
    '<svg xmlns="http://www.w3.org/2000/svg" width="20" height="20">\n  <!-- a note -->\n  <rect width="10.0" height="10"/>\n</svg>',
};

describeInBrowser("minified SVG and HTML", (visit) => {
  it("are asked for by key, and look the same", async () => {
    const results = [];
    for (const minify of [true, { svg: true, html: true }]) {
      await using s = await site(FILES, { minify });
      s.assertClean();
      await using tab = await visit(s.darkroom.handler);
      const notes = ["index.html", "shape.svg"].map((path) =>
        s.text(path).includes("a note")
      );
      results.push({ notes, picture: await tab.page.screenshot() });
    }
    assert.deepEqual(results.map(({ notes }) => notes), [[true, true], [
      false,
      false,
    ]]);
    assert.ok(results[0].picture.equals(results[1].picture));
  });

  it("keep the spaces that a handler or a style could show", async () => {
    const files = {
      "a.svg": '<svg onload="count(this.childNodes)"> <g/> </svg>',
      "a.html":
        "<!doctype html><style>html{white-space:pre}</style></head>\n\n\n<body>x",
    };
    await using s = await site(files, { minify: { svg: true, html: true } });
    assert.deepEqual(Object.keys(files).map(s.text), Object.values(files));
  });

  it("warn of a broken image at its line", async () => {
    await using s = await site({ "a.svg": "<svg>\n<g></svg>" }, {
      minify: { svg: true },
    });
    assert.deepEqual(s.darkroom.warnings.map(lineOf), ["/a.svg:2"]);
    assert.equal(s.text("a.svg"), "<svg>\n<g></svg>");
  });
});
