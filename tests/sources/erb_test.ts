import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { folder, lineOf, npmPackage, site } from "../support/site.ts";

const TEMPLATES = {
  ...npmPackage("gem", {}, { "z.js.erb": "" }),
  "lib/x.js.erb": "log(<%= 1 %>);",
  "lib/y.js.coffee.erb": "log <%= 1 %>",
  "css/a.css.erb": "a { top: <%= 1 %> }",
  "sass/_b.scss.erb": "b { top: <%= 1 %> }",
  "sass/c.css.scss.erb": "i { top: <%= 1 %> }",
  "logo.svg.erb": "<svg/>",
  "about.html.erb": "<%= 1 %>",
};

/** The asker, its text, and the template that it asks for. */
const WAYS = [
  ["app.js", 'import "./lib/x.js";', "/lib/x.js.erb"],
  ["app.js", 'import "./lib/x";', "/lib/x.js.erb"],
  ["app.js", 'import "lib/x.js";', "/lib/x.js.erb"],
  ["app.js", 'import "./lib/x.js.erb";', "/lib/x.js.erb"],
  ["app.js", 'import "gem/z.js.erb";', "/node_modules/gem/z.js.erb"],
  ["app.js", 'import "./lib/y.js";', "/lib/y.js.coffee.erb"],
  ["app.js", 'import("./lib/x.js");', "/lib/x.js.erb"],
  ["app.js", 'import "./css/a.css";', "/css/a.css.erb"],
  ["app.js", 'import u from "./logo.svg.erb?url"; log(u);', "/logo.svg.erb"],
  ["app.js", 'new URL("./logo.svg", import.meta.url);', "/logo.svg.erb"],
  ["app.css", '@import "css/a.css";', "/css/a.css.erb"],
  ["app.css", '@import "./css/a";', "/css/a.css.erb"],
  ["app.css", '@import "css/a.css.erb";', "/css/a.css.erb"],
  ["app.css", "p { background: url(logo.svg) }", "/logo.svg.erb"],
  ["app.css", "p { background: url(logo.svg.erb) }", "/logo.svg.erb"],
  ["app.scss", '@import "css/a";', "/css/a.css.erb"],
  ["app.scss", '@use "sass/b";', "/sass/_b.scss.erb"],
  ["app.scss", '@import "sass/c";', "/sass/c.css.scss.erb"],
  ["app.scss", '@import "sass/_b.scss.erb";', "/sass/_b.scss.erb"],
  ["app.html", '<script src="lib/x.js"></script>', "/lib/x.js.erb"],
  [
    "app.html",
    '<link rel="stylesheet" href="sass/c.css">',
    "/sass/c.css.scss.erb",
  ],
  ["app.html", '<img src="logo.svg.erb">', "/logo.svg.erb"],
];

describe("an ERB template", () => {
  for (const [name, text, template] of WAYS) {
    it(`is an error where ${name} has ${text}`, async () => {
      await using s = await site({ ...TEMPLATES, [name]: text });
      assert.equal(s.error().path, `/${name}`);
      assert.ok(
        s.error().reason.endsWith(`"${template}": ERB is not run`),
        s.error().reason,
      );
      assert.ok(
        s.error().fix.startsWith(`Save it as "${template.slice(0, -4)}"`),
      );
      assert.throws(() => s.url(template), /ERB is not run/);
    });
  }

  for (const entries of ["lib/x.js", "lib/x.js.erb"]) {
    it(`is an error as the entry ${entries}`, async () => {
      await using s = await site(TEMPLATES, { entries });
      assert.match(s.error().message, /^\/lib\/x.js.erb: .* ERB is not run/);
      assert.deepEqual(s.darkroom.warnings, []);
      using out = folder();
      await assert.rejects(s.darkroom.dump(out.dir), /ERB is not run/);
    });
  }

  const WILDCARDS = [
    [{ "app.js": 'import "./lib/x*.js";' }],
    [{ "app.js": 'import.meta.glob(["./lib/*.js", "!./lib/y*"]);' }],
    [{ "app.css": '@import "./css/*";' }],
    [{}, "lib/x*.js"],
    [{}, /x\.js$/],
  ];
  for (const [files, entries] of WILDCARDS) {
    it(`is a warning where ${entries ?? Object.values(files)} covers it`, async () => {
      await using s = await site({ ...TEMPLATES, ...files }, { entries });
      assert.deepEqual(s.darkroom.errors, []);
      const warnings = s.darkroom.warnings.filter(({ reason }) =>
        /ERB is not run/.test(reason)
      );
      assert.equal(warnings.length, 1);
      assert.match(warnings[0].fix, /"exclude"/);
    });
  }

  for (const entries of ["lib/x*.js", "*.html"]) {
    it(`does not stand in for all that the entry ${entries} lacks`, async () => {
      await using s = await site(TEMPLATES, { entries });
      using out = folder();
      await assert.rejects(s.darkroom.dump(out.dir), /"entries" option/);
    });
  }

  it("is left alone as a server's view", async () => {
    await using s = await site({
      "parts/card.js": "",
      "parts/card.html.erb": "",
      "about.html.erb": "",
      "config.json.erb": "",
      "app.js": 'fetch("/config.json");',
      "index.html": '<a href="/about.html">A route</a>',
    }, {
      javascript: "importmap",
      entries: ["index.html", "app.js", "parts/**"],
      imports: { "parts/": "parts/" },
    });
    s.assertClean();
  });

  it("leaves a warning behind if a helper's tag outlives it", async () => {
    await using s = await site({
      "a.js": "\nlog(\"<%= asset_path 'x.png' %>\");",
      "b.css": "p { background: url(<%=image_path('x.png')%>) }",
      "c.js": 'log(RAILS_ASSET_URL("/x.png"));',
      "d.js": 'log("<%= name %>");',
    }, { sprockets: true });
    assert.deepEqual(
      s.darkroom.warnings.filter(({ reason }) => /ERB|Propshaft/.test(reason))
        .map(lineOf).sort(),
      ["/a.js:2", "/b.css:1", "/c.js:1"],
    );
  });

  it("is named by assetPath and tags, and is otherwise no problem", async () => {
    await using s = await site({
      ...TEMPLATES,
      "404.html.erb": "",
      "robots.txt.erb": "",
      "index.html": '<a href="/about">A route</a>',
      "app.js": `import text from "./lib/x.js.erb?raw";
        log(text, import.meta.glob("./css/*", { query: "?raw" }));`,
    }, { entries: ["index.html", "app.js"] });
    s.assertClean();
    assert.throws(
      () => s.url("lib/x.js"),
      /x.js.erb": ERB is not run[^]*"define"/,
    );
    assert.throws(
      () => s.darkroom.tags("sass/c.css"),
      /ERB is not run[^]*url\(/,
    );
    assert.equal((await s.get("/lib/x.js.erb")).status, 404);
  });

  it("gives way to the file that its error asks for", async () => {
    await using s = await site({
      ...TEMPLATES,
      "app.css": '\n@import "./css/a.css";\np { background: url(late.svg) }',
    }, { entries: "app.css" });
    assert.equal(lineOf(s.error()), "/app.css:2");
    await s.edit({ "css/a.css": "a { top: 1px }" });
    assert.match(s.text("app.css"), /top: 1px/);

    await s.edit({ "late.svg.erb": "" });
    assert.equal(lineOf(s.error()), "/app.css:3");
  });

  it("is built by a delegate that is registered for it", async () => {
    await using s = await site({
      ...TEMPLATES,
      "app.html": '<img src="logo.svg.erb">',
    }, {
      setUp: (darkroom) => darkroom.register(".svg.erb", "image/svg+xml"),
    });
    s.assertClean();
  });
});
