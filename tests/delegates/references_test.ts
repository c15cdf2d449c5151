import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { Darkroom } from "../../mod.ts";
import { fileServer } from "../support/server.ts";
import { masked, npmPackage, PNG, site } from "../support/site.ts";

const FILES = {
  "p.png": PNG,
  "a b.png": PNG,
  "d.pdf": "",
  "t.zip": "",
  "notes.txt": "",
  "about.html": "",
  "v1.2.html": "",
  "docs/index.html": "",
  "robots.txt": "",
};
const NARROW = { entries: "index.html", prefix: "s" };

/** The page as it is built, and the plain names that its dump has beside it. */
async function built(html, options = NARROW, files = {}) {
  await using s = await site(
    { ...FILES, ...files, "index.html": html },
    options,
  );
  s.assertClean();
  await s.darkroom.dump(s.root.path("out"));
  const plain = s.root.list("out").filter((name) =>
    masked(name) === name && !/manifest.json|robots|^(?:s\/)?index/.test(name)
  );
  return [masked(s.text("index.html")), ...plain];
}

async function expectBuilt(cases, options) {
  for (const [html, expected = html, ...plain] of cases) {
    assert.deepEqual(await built(html, options), [expected, ...plain]);
  }
}

const unchanged = undefined;

describe("a link", () => {
  it("changes only where it would not arrive", () =>
    expectBuilt([
      ["<a href=d.pdf#page=2>", unchanged, "s/d.pdf"],
      [
        "<a href='/d.pdf?a&amp;b#c'>",
        "<a href='/s/d.pdf?a&amp;b#c'>",
        "s/d.pdf",
      ],
      ["<a href=/s/t.zip>", unchanged, "s/t.zip"],
      ["<a href=robots.txt>", "<a href=/robots.txt>"],
      ["<a href=/docs/>", "<a href=/s/docs/>", "s/docs/index.html"],
      ["<a href=/docs>", "<a href=/s/docs/>", "s/docs/index.html"],
      ["<a href=/>"],
      [
        "<form action=/about.html>",
        "<form action=/s/about.html>",
        "s/about.html",
      ],
      ["<a href=docs>", unchanged, "s/docs/index.html"],
      ["<a href=/about>", unchanged, "s/about.html"],
      ["<a href=v1.2>", unchanged, "s/v1.2.html"],
      ["<a href=/login><a href=#top><a href=?a><a href=mailto:d.pdf>"],
      [
        "<base href=/><a href=d.pdf>",
        "<base href=/><a href=/s/d.pdf>",
        "s/d.pdf",
      ],
      [
        "<meta http-equiv=refresh content='0; URL=/about.html'>",
        "<meta http-equiv=refresh content='0; URL=/s/about.html'>",
        "s/about.html",
      ],
    ]));

  it("gets the base, as does <base>", () =>
    expectBuilt([
      ["<a href=/d.pdf>", "<a href=/app/d.pdf>", "d.pdf"],
      ["<a href=/>", "<a href=/app/>"],
      ["<a href=/app/d.pdf>", unchanged, "d.pdf"],
      ["<a href=/about>", "<a href=/app/about>", "about.html"],
      [
        "<base href=/><a href=d.pdf>",
        "<base href=/app/><a href=d.pdf>",
        "d.pdf",
      ],
      ["<img src=/app/p.png>", "<img src=/app/p-H.png>"],
    ], { entries: "index.html", base: "app" }));

  it("is what a hint for a later request is, so pages may prefetch each other", async () => {
    const html =
      "<link rel=prefetch href=about.html><link rel=preload as=fetch href=notes.txt>";
    assert.deepEqual(
      await built(html, NARROW, {
        "about.html": "<link rel=prefetch href=index.html>",
      }),
      [html, "s/about.html", "s/notes.txt"],
    );
  });

  it("in the fallback arrives from outside the prefix too", () =>
    expectBuilt([
      ["<a href=d.pdf>", "<a href=/s/d.pdf>", "s/d.pdf"],
    ], { ...NARROW, fallback: "index.html" }));

  it("stays the app's in a template, unless it is to a file", async () => {
    await using s = await site({
      ...FILES,
      "index.html": "",
      "t.htx": '<p><a href="/"></a><a href="/d.pdf"></a></p>',
    }, { prefix: "s" });
    assert.match(s.text("t.htx"), /href[^]*[`"']\/[`"'][^]*\/s\/d\.pdf/);
  });
});

describe("an attribute", () => {
  it("that a lazy loader or a crawler reads gets the file", () =>
    expectBuilt([
      ["<img data-src=/p.png>", "<img data-src=/s/p.png>", "s/p.png"],
      ["<p data-markdown=notes.txt>", unchanged, "s/notes.txt"],
      [
        "<p data-bgset='x.png [(max-width: 5px)] | /p.png'>",
        "<p data-bgset='x.png [(max-width: 5px)] | /s/p.png'>",
        "s/p.png",
      ],
      ["<p data-bg='url(p.png)'>", unchanged, "s/p.png"],
      ["<iframe data-src=about.html></iframe>", unchanged, "s/about.html"],
      ["<a data-full=/p.png>", "<a data-full=/s/p.png>", "s/p.png"],
      [
        "<meta name=twitter:image content=p.png>",
        "<meta name=twitter:image content=/s/p-H.png>",
      ],
      [
        "<meta property=og:image content=https://site.example/p.png>",
        unchanged,
        "p.png",
        "s/p.png",
      ],
    ]));

  it("that is text stays text, and publishes nothing", () =>
    expectBuilt([
      ["<img alt=p.png title=d.pdf><meta name=description content=p.png>"],
      ["<p data-name=notes.txt data-tab=about data-src=none.png>"],
      ["<p title='Write logo.svg?asset-path for that'>"],
    ]));

  it("of any name takes a query", () =>
    expectBuilt([
      ["<x-y icon='p.png?asset-path'>", "<x-y icon='/s/p-H.png'>"],
      ["<x-y icon='a b.png?asset-path'>", "<x-y icon='/s/a%20b-H.png'>"],
      ["<a href=t.zip?asset-path>", "<a href=/s/t-H.zip>"],
      [
        `<p onclick="open('d.pdf?asset-path#2', &quot;p.png?asset-path&quot;)">`,
        `<p onclick="open('/s/d-H.pdf#2', &quot;/s/p-H.png&quot;)">`,
      ],
      [
        "<x-y all='p.png?asset-path 1x, d.pdf?asset-path 2x'>",
        "<x-y all='/s/p-H.png 1x, /s/d-H.pdf 2x'>",
      ],
      [
        "<x-y all='p.png?asset-path,d.pdf?asset-path'>",
        "<x-y all='/s/p-H.png,/s/d-H.pdf'>",
      ],
    ]));

  it("whose query names nothing is an error", async () => {
    await using s = await site({
      "a.html": "\n<x-y icon=none.png?asset-path>",
    });
    assert.match(s.error().message, /^\/a.html:2:11: Cannot find "\/none.png"/);
  });
});

describe("a file of an unknown type", () => {
  it("is served where something names it, and only there", async () => {
    await using s = await site({
      "index.html":
        "<a href=t.zip></a><object data=m.xyz></object><link rel=stylesheet href=a.css>",
      "a.css": "p{behavior:url(b.htc)}",
      ...Object.fromEntries(
        ["t.zip", "m.xyz", "b.htc", "u.zip"].map((n) => [n, n]),
      ),
    });
    s.assertClean();
    assert.deepEqual(
      ["t.zip", "m.xyz", "b.htc", "u.zip"].map((name) =>
        s.get(`/${name}`).status
      ),
      [200, 200, 200, 404],
    );
    assert.equal(
      s.get("/t.zip").headers.get("content-type"),
      "application/zip",
    );
  });

  it("is not the source of a page that a server runs", async () => {
    await using s = await site({
      "index.html": "<a href=mail.php>",
      "mail.php": "secret",
    });
    assert.equal(s.get("/mail.php").status, 404);
  });

  it("is no script and no stylesheet, as a browser would refuse it", async () => {
    await using s = await site({
      "index.html":
        "<script src=a.coffee></script><link rel=stylesheet href=a.less>",
      "a.coffee": "",
      "a.less": "",
    });
    assert.deepEqual(
      s.darkroom.warnings.map(({ name }) => name),
      Array(2).fill("UnrecognizedExtensionError"),
    );
  });

  it("in .well-known is at the root, as all there are", async () => {
    const names = [
      "apple-app-site-association",
      "security.txt",
      "acme-challenge/x",
    ];
    await using s = await site({
      "index.html": "",
      ...Object.fromEntries(names.map((name) => [`.well-known/${name}`, name])),
    }, NARROW);
    await s.darkroom.dump(s.root.path("out"));
    const loaded = await Darkroom.load(s.root.path("out"));
    for (
      const handler of [
        s.darkroom.handler,
        loaded.handler,
        fileServer(s.root.path("out")),
      ]
    ) {
      for (const name of names) {
        const response = await handler(
          new Request(`http://x/.well-known/${name}`),
        );
        assert.equal(await response.text(), name);
      }
    }
    assert.equal(
      s.get(`/.well-known/${names[0]}`).headers.get("content-type"),
      "application/json",
    );
  });
});

describe("a web manifest", () => {
  const manifest = {
    name: "p.png",
    scope: "/docs/",
    start_url: "/docs/?app",
    icons: [{ sizes: "1x1", src: "p.png" }, { src: "https://x.example/i.png" }],
    screenshots: [{ src: "/p.png" }],
    shortcuts: [{ url: "/login" }, { url: "/about.html" }],
  };

  for (const name of ["app.webmanifest", "manifest.json"]) {
    it(`has its images and links followed, as ${name}`, async () => {
      await using s = await site({
        ...FILES,
        "index.html": "",
        [name]: JSON.stringify(manifest),
      }, { entries: name, prefix: "s" });
      s.assertClean();
      assert.deepEqual(JSON.parse(masked(s.text(name))), {
        ...manifest,
        scope: "/s/docs/",
        start_url: "/s/docs/?app",
        icons: [{ sizes: "1x1", src: "/s/p-H.png" }, manifest.icons[1]],
        screenshots: [{ src: "/s/p-H.png" }],
        shortcuts: [{ url: "/login" }, { url: "/s/about.html" }],
      });
    });
  }

  it("keeps all its links within its scope, under a base", async () => {
    const links = (base) => ({
      scope: `${base}/`,
      start_url: `${base}/home`,
      share_target: { action: `${base}/share` },
    });
    await using s = await site({ "a.webmanifest": JSON.stringify(links("")) }, {
      base: "app",
    });
    assert.deepEqual(JSON.parse(s.text("a.webmanifest")), links("/app"));
  });

  it("is not taken for other JSON, and warns of a missing icon", async () => {
    const data = '{"name":"set","icons":[{"src":"p.png"}]}';
    await using s = await site({
      "p.png": PNG,
      "data.json": data,
      "a.webmanifest": '{\n"icons":[{"src":"q.png"}]}',
    });
    assert.equal(s.text("data.json"), data);
    assert.match(
      s.darkroom.warnings.join(),
      /a.webmanifest:2:18: Cannot find "\/q.png"/,
    );
  });
});

describe("an SVG", () => {
  it("may name itself, and a stylesheet that names it", async () => {
    const svg =
      `<svg><style>@import "a.css";</style><use href="a.svg#b"/><image href="p.png"/></svg>`;
    await using s = await site({
      "p.png": PNG,
      "a.svg": svg,
      "a.css": "p{mask:url(a.svg)}",
    }, { entries: "a.css" });
    s.assertClean();
    assert.equal(masked(s.text("a.svg")), svg.replace("p.png", "/p-H.png"));
  });
});

describe("a URL in Sass", () => {
  it("starts from the entry where its own file has nothing there", async () => {
    await using s = await site({
      "img/i.png": PNG,
      "fonts/f.woff2": "",
      "css/mixins/deep/_bg.scss": "@mixin bg($url) { background: url($url) }",
      "css/a.scss": `@use "mixins/deep/bg";
        @use "kit/font" with ($dir: "../fonts/");
        p { @include bg.bg("../img/i.png") }`,
      ...npmPackage("kit", {}, {
        "font.scss":
          '$dir: "./" !default; @font-face { src: url($dir + "f.woff2") }',
      }),
    }, { entries: "css/a.scss" });
    s.assertClean();
    assert.deepEqual(masked(s.text("css/a.scss")).match(/(?<=url\(")[^"]+/g), [
      "/fonts/f-H.woff2",
      "/img/i-H.png",
    ]);
  });
});
