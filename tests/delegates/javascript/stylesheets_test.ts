// The stylesheets that scripts import.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import {
  describeInBrowser,
  pageFor,
  seenOn,
  withPage,
  withSources,
} from "../../support/browser.ts";
import { originOf } from "../../support/maps.ts";
import { random, range } from "../../support/random.ts";
import { lineOf, npmPackage, site } from "../../support/site.ts";

const sheetsOf = (s, path) =>
  [...s.darkroom.tags(path).matchAll(/stylesheet" href="(.*?)"/g)]
    .map(([, url]) => s.darkroom.asset(url).text.replace(/\s/g, ""));

describe("the stylesheets of an entry", () => {
  for (const javascript of ["auto", "iife", "bundle"]) {
    it(`are one file, in the order of the imports, in ${javascript} mode`, async () => {
      await using s = await site({
        "main.js":
          'import "./z.css"; import "./part.js"; import "./a.scss"; import "./z.css"',
        "part.js": 'import "./m.css"; import "./main.js"',
        "z.css": "z{}",
        "m.css": '@import "deep.css" layer(x); m{',
        "deep.css": "deep{}",
        "a.scss": "a{top:0}",
      }, { javascript, entries: "main.js", sourceMaps: true });
      const [sheet, ...others] = sheetsOf(s, "main.js");
      assert.deepEqual([sheet.split("/*")[0], others], [
        "z{}@layerx{deep{}}m{}a{top:0;}",
        [],
      ]);
      assert.equal(await originOf(s, "main.js.css", "deep"), "/deep.css:1:0");

      await s.edit({ "m.css": '\n@import "gone.css";' });
      assert.equal(lineOf(s.error()), "/m.css:2");
      assert.deepEqual(sheetsOf(s, "main.js"), [sheet]);
    });
  }

  it("leave out those of modules that sideEffects lets the bundler drop", async () => {
    const parts = Object.fromEntries(
      ["Used", "Other", "Unused"].flatMap((name) => [
        [
          `${name}.js`,
          `import "./${name}.css"; export const ${name} = () => "${name}"`,
        ],
        [`${name}.css`, `${name}{}`],
      ]),
    );
    const index =
      'export * from "./Used.js"; export * from "./Other.js"; export * from "./Unused.js"';
    for (
      const [sideEffects, expected] of [
        [false, "Used{}own{}"],
        [["*.css"], "Used{}own{}"],
        [["./Unused.js", "**/*.{css,scss}"], "Used{}Unused{}own{}"],
        [true, "Used{}Other{}Unused{}own{}"],
      ]
    ) {
      await using s = await site({
        "a.js":
          'import { Used } from "kit"; import "kit/Unused.js"; import "./own.css"; log(Used)',
        "b.js": 'import { Other } from "kit"; log(Other)',
        "own.css": "own{}",
        ...npmPackage("kit", { sideEffects }, { "index.js": index, ...parts }),
      });
      assert.deepEqual([sideEffects, sheetsOf(s, "a.js")], [sideEffects, [
        expected,
      ]]);
    }
  });

  it("are edited without running the bundler again", async () => {
    let runs = 0;
    const { build } = await import("rolldown");
    await using s = await site(
      {
        "main.js": 'import "./a.css"; import "./b.css"',
        "a.css": "a{}",
        "b.css": "b{}",
      },
      {
        javascript: "bundle",
        libraries: {
          rolldown: () => ({ build: (options) => (runs++, build(options)) }),
        },
      },
    );
    await s.edit({ "a.css": "i{}" });
    assert.deepEqual([sheetsOf(s, "main.js"), runs], [["i{}b{}"], 1]);
  });
});

/** Modules that import later ones and stylesheets; the first three are lazy. */
function generatedApp(r) {
  const files = {};
  const importsFrom = (first) =>
    r.times(
      3,
      () =>
        r.chance(0.5) || first > 7
          ? `import "./${r.below(8)}.css";`
          : `import "./${first + r.below(8 - first)}.js";`,
    ).join("");
  for (const n of range(8)) {
    files[`${n}.js`] = importsFrom(Math.max(n + 1, 3));
    // Each pair of stylesheets has a property to fight over.
    files[`${n}.css`] = `p{${
      range(8).map((other) => `--${[n, other].sort().join("-")}:${n}`).join(";")
    }}`;
  }
  files["main.js"] = `${importsFrom(3)} globalThis.lazy = [${
    range(3).map((n) => `() => import("./${n}.js")`)
  }]`;
  return files;
}

/** Runs in the page: the cascade at first, and after each lazy import. */
async function cascades() {
  const read = () =>
    [...document.querySelector("p").computedStyleMap()]
      .filter(([name]) => name.startsWith("--")).map(String).sort().join(" ");
  const seen = [read()];
  for (const load of globalThis.lazy) seen.push(await load().then(read));
  return seen;
}

describeInBrowser("imported stylesheets", (visit) => {
  for (const javascript of ["auto", "iife", "bundle"]) {
    it(`apply as if each import added its own, in generated apps, in ${javascript} mode`, async () => {
      for (const seed of range(12)) {
        const files = generatedApp(random(seed));
        const native = Object.fromEntries(
          Object.entries(files).map(([name, text]) =>
            name.endsWith(".css")
              ? [
                `${name}.js`,
                `document.head.appendChild(document.createElement("style")).append("${text}")`,
              ]
              : [name, text.replaceAll(".css", ".css.js")]
          ),
        );
        await using s = await site(files, { javascript, entries: "main.js" });
        let tags = '<script type="module" src="/raw/main.js"></script>';
        await using tab = await visit(
          withSources(native, withPage(s.darkroom, () => `<p></p>${tags}`)),
        );
        const expected = await tab.evaluate(cascades);
        tags = s.darkroom.tags("main.js");
        await tab.page.reload();
        assert.deepEqual([seed, await tab.evaluate(cascades), tab.problems], [
          seed,
          expected,
          [],
        ]);
      }
    });

    it(`are one file for a lazy chunk, there before it runs, in ${javascript} mode`, async () => {
      await using s = await site({
        "index.html": pageFor(),
        "main.js":
          'import "./a.css"; import("./lazy.js").then(({ top }) => globalThis.seen = [top, document.styleSheets.length])',
        "lazy.js":
          'import "./k.css"; import "./l.css"; import "./a.css"; export const { top } = getComputedStyle(document.querySelector("p"))',
        "a.css": "p{top:1px}",
        "k.css": "p{top:2px}",
        "l.css": "p{top:3px}",
      }, {
        javascript,
        entries: "index.html",
        minify: true,
        targets: "es2018",
      });
      assert.deepEqual(await seenOn(visit, s), ["3px", 2]);
    });
  }

  it("swap in place under dev, joined", async () => {
    await using s = await site({
      "index.html": pageFor(),
      "main.js": 'import "./a.css"; import "./b.css"',
      "a.css": "p{top:1px}",
      "b.css": "p{left:1px}",
    }, { dev: true });
    await using tab = await visit(s.darkroom.handler);
    await tab.evaluate("globalThis.survives = true");
    s.write({ "a.css": "p{top:2px}" });
    await tab.until(
      "getComputedStyle(document.querySelector('p')).top === '2px'",
    );
    assert.equal(await tab.evaluate("globalThis.survives"), true);
  });

  it("come before a style that the script adds to the head, unless the body has one in between", async () => {
    for (
      const [body, expected] of [["", "2"], [
        "<style>p { order: 3 }</style>",
        "1",
      ]]
    ) {
      await using s = await site({
        "index.html":
          `<!doctype html><head></head><body><p>text</p>${body}<script type="module" src="main.js"></script>`,
        "main.js":
          `import "./a.css"; document.head.insertAdjacentHTML("beforeend", "<style>p { order: 2 }</style>");
          globalThis.seen = getComputedStyle(document.querySelector("p")).order;`,
        "a.css": "p { order: 1 }",
      });
      assert.equal(await seenOn(visit, s), expected);
    }
  });
});
