import assert from "node:assert/strict";
import * as fs from "node:fs";
import { basename } from "node:path";
import { describe, it } from "node:test";
import { and, code, exclude, id, include, not } from "rolldown/filter";
import { openSite } from "../../dev/hot/support.ts";
import { describeInBrowser, pageFor, seenOn } from "../../support/browser.ts";
import { originOf } from "../../support/maps.ts";
import { lineOf, logOf, npmPackage, PNG, site } from "../../support/site.ts";

const IIFE = { javascript: "iife", entries: "main.js" };

const virtual = (name, load) => ({
  name,
  resolveId: (specifier) => specifier === name ? `\0${name}` : null,
  load(id) {
    return id === `\0${name}` ? load.call(this) : null;
  },
});

/** Takes the rules out of `css` templates, and hands them back under an id of its own. */
function extractor() {
  const sheets = new Map();
  return {
    name: "extract",
    resolveId: (specifier) => sheets.has(specifier) ? specifier : null,
    load: (id) => sheets.get(id),
    transform(code, id) {
      const [template, rules] = /css`(.*?)`/.exec(code) ?? [];
      if (!template) return null;
      sheets.set(`${id}?rules.css`, rules);
      return `import ${JSON.stringify(`${id}?rules.css`)};${
        code.replace(template, "")
      }`;
    },
  };
}

describe("a plugin", () => {
  it("runs in the order of enforce, around the file's own compiler", async () => {
    const seen = [];
    const spy = (name, more) => ({
      name,
      ...more,
      transform: (code, _, { moduleType }) =>
        void seen.push(`${name} ${moduleType} ${/: number|\$n/.test(code)}`),
    });
    const plugins = [
      spy("post", { enforce: "post" }),
      [false, Promise.resolve(spy("plain"))],
      spy("pre", { enforce: "pre" }),
      spy("dev", { apply: "serve" }),
    ];
    await using s = await site(
      { "a.ts": "let a: number", "b.scss": "$n: 1;" },
      { plugins },
    );
    s.assertClean();
    assert.deepEqual(seen, [
      "pre ts true",
      "plain js false",
      "post js false",
      "pre scss true",
      "plain css false",
      "post css false",
    ]);
  });

  for (const options of [{}, { dev: true }, { javascript: "bundle" }]) {
    it(`sees each module once, and again when it changes, with ${JSON.stringify(options)}`, async () => {
      const seen = [];
      await using s = await site({
        "main.js":
          'import "./a.ts"; import b from "./b.note"; import kit from "kit"; import "virtual:v"; log(b, kit);',
        "other.js": 'import "./a.ts"; import "kit";',
        "a.ts": "export {}",
        "b.note": "1",
        ...npmPackage("kit", {}, { "index.js": "module.exports = WORD;" }),
      }, {
        ...options,
        plugins: [virtual("virtual:v", () => "log()"), {
          transform(code, id) {
            seen.push(basename(id));
            return id.endsWith(".note")
              ? `export default ${code}`
              : code.replace("WORD", "'replaced'");
          },
        }],
      });
      s.assertClean();
      assert.deepEqual(seen.splice(0).sort(), [
        "\0virtual:v",
        "a.ts",
        "b.note",
        "index.js",
        "main.js",
        "other.js",
      ]);
      const urls = s.darkroom.tags("main.js").match(
        /(?<=(?:src|href)=")\/(?!~darkroom)[^"]+/g,
      );
      const texts = await Promise.all(
        urls.map(async (url) => (await s.get(url)).text()),
      );
      assert.match(texts.join(), /replaced/);

      for (
        const [name, text] of [["a.ts", "export const a = 1"], ["b.note", "2"]]
      ) {
        await s.edit({ [name]: text });
        assert.deepEqual(seen.splice(0), [name]);
      }
    });
  }

  for (
    const [filter, expected] of [
      [{ id: /\.note$/g }, ["a.note", "b.note"]],
      [{ id: { include: "**/*.{note,js}", exclude: ["**/deep/**", /main/] } }, [
        "a.note",
      ]],
      [{ code: "second" }, ["b.note"]],
      [{ moduleType: ["js"] }, ["main.js"]],
      [[exclude(id(/main/)), include(and(id(/note$/), not(code("second"))))], [
        "a.note",
      ]],
    ]
  ) {
    it(`is called for what its filter lets through: ${expected}`, async () => {
      const seen = [];
      const handler = (_, id) => void seen.push(basename(id));
      await using _s = await site(
        {
          "main.js": 'import "./a.note"; import "./deep/b.note";',
          "a.note": "first",
          "deep/b.note": "second",
        },
        { plugins: [{ transform: { filter, handler } }] },
      );
      assert.deepEqual(seen, expected);
    });
  }

  it("runs again for a file or a folder that it watches", async () => {
    await using first = await site({ "../word.txt": "a", "../posts/1": "" });
    const [word, posts] = ["word.txt", "posts"].map(first.root.path);
    const plugin = virtual("virtual:v", function () {
      [word, posts].forEach(this.addWatchFile);
      return `log("${fs.readFileSync(word)}${fs.readdirSync(posts).length}")`;
    });
    await using s = await site({ "main.js": 'import "virtual:v"' }, {
      ...IIFE,
      plugins: [plugin],
    });
    for (
      const [edit, expected] of [[{}, "a1"], [{ "word.txt": "b" }, "b1"], [{
        "posts/2": "",
      }, "b2"]]
    ) {
      first.root.write(edit);
      await s.edit({});
      assert.deepEqual(logOf(s, "main.js"), [expected]);
    }
  });

  it("can redirect an import, name files by their ids, and give TypeScript", async () => {
    const plugins = [{
      async resolveId(specifier, importer) {
        if (specifier === "old") return await this.resolve("./new", importer);
        if (specifier === "pages") {
          return `\0pages${
            (await this.resolve("old", importer) ??
              await this.resolve("./new", importer)).id
          }`;
        }
      },
      load(id) {
        if (!id.startsWith("\0pages")) return;
        const code = `import { n } from ${
          JSON.stringify(id.slice(6))
        }; export default (n + 1) as number;`;
        return { code, moduleType: "ts" };
      },
      transform(code) {
        if (code.startsWith("export const")) {
          assert.equal(this.parse(code).body[0].type, "ExportNamedDeclaration");
        }
      },
    }];
    const files = {
      "main.js":
        'import { n } from "old"; import m from "pages"; log(n); log(m);',
      "new.ts": "export const n = 1;",
    };
    await using s = await site(files, { ...IIFE, plugins });
    assert.deepEqual(logOf(s, "main.js"), [1, 2]);
    await using elsewhere = await site(files, { ...IIFE, plugins });
    assert.equal(elsewhere.url("main.js"), s.url("main.js"));
  });

  it("can claim a query or a known kind of file, and else leaves those alone", async () => {
    await using s = await site({
      "main.js":
        `import a from "./i.svg?size"; import b from "./i.svg"; import c from "./a.txt"; import d from "./d.json";
        import e from "./a.note?raw"; import f from "./i.png"; [a, b.slice(0, 3), c, d, e, f.slice(0, 3)].forEach(log);`,
      "i.svg": "<svg/>",
      "i.png": PNG,
      "a.txt": "text",
      "a.note": "note",
      "d.json": "4",
    }, {
      ...IIFE,
      plugins: [{
        load: (id) =>
          id.endsWith("?size")
            ? `export default ${fs.statSync(id.split("?")[0]).size}`
            : null,
        transform: (code, id) =>
          /\.(?:txt|note)/.test(id) ? `export default "${code}!"` : `${code}\n`,
      }],
    });
    assert.deepEqual(logOf(s, "main.js"), [
      6,
      "/i-",
      "text!",
      4,
      "note",
      "/i-",
    ]);
  });

  it("has its source map composed", async () => {
    const banner = {
      enforce: "pre",
      transform: (code) => ({
        code: `//\n//\n${code.replace("A", "B")}`,
        map: { mappings: ";;AAAA;AACA" },
      }),
    };
    await using s = await site(
      { "main.ts": "let A: number;\nconsole.log(1);" },
      { plugins: [banner], sourceMaps: true },
    );
    assert.equal(await originOf(s, "main.ts", "console"), "/main.ts:2:0");
  });

  it("fails only the asset that it throws on, until that is mended", async () => {
    const strict = {
      name: "strict",
      transform(code) {
        if (code.includes("thrown")) throw new TypeError("Out of ink");
        if (code.includes("placed")) {
          this.error("Not here", code.indexOf("placed"));
        }
        if (code.includes("odd")) this.warn("How odd", { line: 2, column: 0 });
        if (code.includes("emits")) this.emitFile({});
      },
    };
    await using s = await site({ "a.js": "thrown", "b.js": "fine" }, {
      plugins: [strict],
    });
    assert.match(
      s.error().message,
      /^\/a.js: The plugin "strict" failed in "transform": Out of ink/,
    );
    assert.ok(s.error().cause instanceof TypeError);
    assert.equal(s.text("b.js"), "fine");
    await s.edit({ "a.js": "\nplaced" });
    assert.equal(lineOf(s.error()), "/a.js:2");
    await s.edit({ "a.js": "emits" });
    assert.match(s.error().reason, /this.emitFile\(\) is not supported/);
    await s.edit({ "a.js": "\nodd" });
    assert.deepEqual([s.darkroom.errors, s.darkroom.warnings.map(lineOf)], [
      [],
      ["/a.js:2"],
    ]);
  });

  for (
    const [title, plugin, message] of [
      [
        "an id that nothing loads",
        { resolveId: () => "\0lost" },
        /^\/main.js:1:8: .*\\u0000lost.*none loads/,
      ],
      [
        "a resolveId that throws",
        { resolveId: () => assert.fail("No way") },
        /^\/main.js.*"resolveId": No way/,
      ],
      [
        "a buildStart that throws",
        { buildStart: () => assert.fail("No key") },
        /"buildStart": No key/,
      ],
      [
        "a function that was not called",
        function yaml() {},
        /holds the function yaml/,
      ],
      ["a stylesheet made a script", {
        transform: {
          filter: { id: /css$/ },
          handler: () => "export default 1",
        },
      }, /into a script/],
    ]
  ) {
    it(`gets an error for ${title}`, async () => {
      await using s = await site({
        "main.js": 'import "./a.css";',
        "a.css": "",
      }, { plugins: [plugin] });
      assert.match(s.error().message, message);
    });
  }

  it("is started and closed once, and hears of the hooks that are not run", async () => {
    const calls = [];
    const hooks = Object.fromEntries(
      ["buildStart", "closeBundle", "renderChunk"].map((
        name,
      ) => [name, () => void calls.push(name)]),
    );
    const plugins = [
      { name: "wide", ...hooks, generateBundle: { handler() {} }, api: {} },
      { name: "vite:vue", transform: assert.fail },
    ];
    await using s = await site({ "a.js": "" }, { plugins });
    await s.edit({ "a.js": "1" });
    assert.deepEqual(s.darkroom.warnings.map(({ reason }) => reason), [
      'The plugin "wide" has hooks that are not run: "renderChunk", "generateBundle"',
      'The plugin "vite:vue" is not run, as its work is built in',
    ]);
    await s.darkroom.close();
    await s.darkroom.close();
    assert.deepEqual(calls, ["buildStart", "closeBundle"]);
  });

  it("can name a file without its ending, and put a module beside the files", async () => {
    await using s = await site({
      "main.js": 'import { n } from "made"; log(n);',
      "d/real.ts": "export const n = 1;",
    }, {
      ...IIFE,
      plugins: [{
        resolveId(specifier, importer) {
          const folder = importer.replace(/(?:d.)?\w+\.js$/, "d");
          return {
            made: `${folder}/made.js`,
            alias: `${folder}/real`,
          }[specifier];
        },
        load: (id) =>
          id.endsWith("made.js")
            ? 'import "./real.ts"; export { n } from "alias";'
            : null,
      }],
    });
    assert.deepEqual(logOf(s, "main.js"), [1]);
  });
});

describeInBrowser("a plugin that hands back CSS", (visit) => {
  const ORDER = 'getComputedStyle(document.querySelector("p")).order';
  const main = (n) => ({
    "js/main.js":
      `css\`p { order: ${n}; background: url(i.png) }\`; import.meta.hot?.accept();`,
  });

  it("has it applied in production", async () => {
    await using s = await site(
      { "index.html": pageFor("js/main.js"), ...main(1), "js/i.png": PNG },
      { plugins: [extractor()], javascript: "bundle" },
    );
    s.assertClean();
    assert.equal(await seenOn(visit, s, { until: ORDER }), "1");
  });

  it("has it updated with its module", async () => {
    await using page = await openSite(visit, { ...main(1), "js/i.png": PNG }, {
      load: ["js/main.js"],
      plugins: [extractor()],
    });
    await page.shows(main(2), `${ORDER} === "2"`);
    await page.shows(main(3), `${ORDER} === "3"`);
  });
});
