import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { Darkroom } from "../../../mod.ts";
import { describeInBrowser, withPage } from "../../support/browser.ts";
import { folder, installed, lineOf, site } from "../../support/site.ts";

/** The names in the import map of `html`, each with its URL. */
function namesIn(html) {
  const { imports } = JSON.parse(/importmap">(.*?)<\/script>/.exec(html)[1]);
  return Object.entries(imports).filter(([name]) => !name.startsWith("/"));
}

describe("a pinned folder", () => {
  const FILES = {
    "index.html": '<script type="module" src="main.js"></script>',
    "main.js": 'import "ui";',
    "lib/index.js": "",
    "lib/b.min.js": "",
    "lib/a.ts": "",
    "lib/a/index.js": "// Hidden by a.ts.",
    "lib/types.d.ts": "",
    "lib/look.css": "",
    "lib/reindex.js": "",
    "lib/deep/index.js": "",
    "lib/deep/c d.js": "",
    "lib/own.js": "",
    "lib/inner/lost.js": "",
    "other.js": "",
    "inner/found.js": "",
    "library.js": "",
  };
  const OPTIONS = {
    javascript: "importmap",
    entries: ["main.js", "index.html"],
    imports: {
      "ui/": "lib/",
      "ui/own": "other.js",
      "ui/inner/": "/inner/",
      "cdn/": "https://cdn.example/",
    },
  };

  it("has each of its modules in the map, in templates, pages and dumps", async () => {
    await using s = await site(FILES, OPTIONS);
    s.assertClean();
    const expected = [
      ["ui/a", "lib/a.ts"],
      ["ui/b.min", "lib/b.min.js"],
      ["ui/deep/c d", "lib/deep/c d.js"],
      ["ui/deep", "lib/deep/index.js"],
      ["ui", "lib/index.js"],
      ["ui/reindex", "lib/reindex.js"],
      ["ui/own", "other.js"],
      ["ui/inner/found", "inner/found.js"],
    ].map(([name, path]) => [name, s.url(path)])
      .concat([["cdn/", "https://cdn.example/"]]);
    assert.deepEqual(namesIn(s.darkroom.tags("main.js")), expected);
    assert.deepEqual(namesIn(s.text("index.html")), expected);
    assert.match(s.text("main.js"), /"\/lib\/index.js"/);

    using out = folder();
    await s.darkroom.dump(out.dir);
    const { importMap } = JSON.parse(out.read("darkroom-manifest.json"));
    assert.equal(importMap["ui/deep"], "/lib/deep/index.js");
    const loaded = await Darkroom.load(out.dir);
    assert.deepEqual(namesIn(loaded.tags("main.js")), expected);
  });

  it("leaves its own name to a file or a package that has it", async () => {
    await using s = await site({ ...FILES, "ui.js": "" }, OPTIONS);
    assert.match(s.text("main.js"), /"\/ui.js"/);
  });

  it("follows the files that come and go", async () => {
    await using s = await site(FILES, OPTIONS);
    await s.edit({ "lib/new.js": "", "lib/reindex.js": null });
    for (const html of [s.darkroom.tags("main.js"), s.text("index.html")]) {
      const names = namesIn(html).map(([name]) => name);
      assert.ok(names.includes("ui/new") && !names.includes("ui/reindex"));
    }
  });

  const SLIPS = [
    [undefined, { "controllers/": "controllers/" }, /javascript: "importmap"/],
    ["importmap", {}, /Pin their folder/],
    ["importmap", { controllers: "controllers/" }, /Pin their folder/],
    ["importmap", { "controllers/": "app/controllers/" }, /Pin their folder/],
    ["importmap", { "controllers/": "controllers/" }],
  ];
  for (const [javascript, pins, fix] of SLIPS) {
    it(`is ${fix ? "asked for" : "enough"} for stimulus-loading: ${javascript}, ${JSON.stringify(pins)}`, async () => {
      await using s = await site({
        "main.js": '\nimport "@hotwired/stimulus-loading";',
        "loading.js": "export {};",
        "controllers/a_controller.js": "",
      }, {
        javascript,
        imports: { "@hotwired/stimulus-loading": "loading.js", ...pins },
      });
      const { warnings } = s.darkroom;
      assert.deepEqual(warnings.map(lineOf), fix ? ["/main.js:2"] : []);
      if (fix) assert.match(warnings[0].fix, fix);
    });
  }

  it("has Turbo track the map and the stylesheets along with the entry", async () => {
    const attributes = { "data-turbo-track": "reload", id: "own" };
    await using mapped = await site(FILES, OPTIONS);
    assert.match(
      mapped.darkroom.tags("main.js", { attributes }),
      /^<script type="importmap" data-turbo-track="reload">/,
    );
    await using styled = await site({
      "main.js": 'import "./a.css";',
      "a.css": "",
    });
    assert.match(
      styled.darkroom.tags("main.js", { attributes }),
      /^<link [^>]* data-turbo-track="reload">/,
    );
  });
});

describeInBrowser("Stimulus controllers in a pinned folder", (visit) => {
  /** The two ways in which Rails finds them: by the map, and by the page. */
  const LOADERS = {
    eager:
      `Object.keys(JSON.parse(document.querySelector("[type=importmap]").text).imports)
      .filter((name) => /^controllers\\/.*_controller$/.test(name))`,
    lazy:
      `[...document.querySelectorAll("[data-controller]")].map(({ dataset }) =>
      "controllers/" + dataset.controller.replace("--", "/") + "_controller")`,
  };
  const controller = (text) =>
    `import { Controller } from "@hotwired/stimulus";
    import { shout } from "helpers";
    export default class extends Controller {
      connect() { this.element.textContent = shout("${text}") }
    }`;

  for (const [manner, names] of Object.entries(LOADERS)) {
    it(`connect (${manner})`, async () => {
      await using s = await site({
        "stimulus.js": installed("@hotwired/stimulus/dist/stimulus.js"),
        "application.js": 'import "controllers";',
        "js/helpers/index.js": "export const shout = (text) => text + '!';",
        "js/controllers/index.js":
          `import { Application } from "@hotwired/stimulus";
          const application = Application.start();
          for (const name of ${names}) {
            const identifier = name.slice(12, -11).replace("/", "--");
            import(name).then((module) => application.register(identifier, module.default));
          }`,
        "js/controllers/hello_controller.js": controller("hello"),
        "js/controllers/admin/list_controller.js": controller("list"),
        "js/controllers/unused_controller.js": controller("unused"),
      }, {
        javascript: "importmap",
        entries: "application.js",
        imports: {
          "@hotwired/stimulus": "stimulus.js",
          "controllers/": "js/controllers/",
          "helpers/": "js/helpers/",
        },
      });
      s.assertClean();
      await using tab = await visit(
        withPage(s.darkroom, () =>
          `${s.darkroom.tags("application.js")}
        <b data-controller="hello"></b><b data-controller="admin--list"></b>`),
      );
      await tab.until("document.body.innerText === 'hello!list!'");
      assert.equal(
        tab.requests.includes(s.url("js/controllers/unused_controller.js")),
        manner === "eager",
      );
      assert.deepEqual(tab.problems, []);
    });
  }
});
