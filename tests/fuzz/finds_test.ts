// What long runs have found, each as its least input.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { Darkroom, patterns } from "../../mod.ts";
import { npmPackage, packages, site } from "../support/site.ts";
import { NEIGHBOURS } from "./corpus.ts";
import { assertClearErrors, parses } from "./oracles.ts";

/** Turning this into a string throws. */
const NO_TEXT = { toString: 1 };

describe("a find among odd inputs", () => {
  for (const javascript of ["iife", "importmap", "concat"]) {
    it(`gets no internal error in ${javascript} mode`, async () => {
      const inputs = {
        "comment.js": "f(a<!--b)",
        "await.js": "export const a = await/($^)/",
        "twice.html": '<script integrity=x href="p.png" src=m.js></script>',
        "tab.css":
          '@import "ht\ttp://example.test/a.css"; a { --b: url("/\t/c") }',
        "tab.js": 'import "ht\\ttp://example.test/a.js"',
        "tab.html":
          '<script type=importmap>{ "imports": { "a": "/\\n/b" } }</script><script type=module>import "a"</script>',
        "escape.js": 'import.meta.glob("./\\u{n}")',
        "fetch.js": 'fetch("a.b\\u{n}"); oninstall = () => c.addAll(["\\xg"])',
        "worker.js": "oninstall = () => f(a<!--b)",
        "query.js":
          'import.meta.glob("./*", { query: { a: { toString: 1 } } })',
      };
      await using s = await site({ ...NEIGHBOURS, ...inputs }, { javascript });
      assertClearErrors(s.darkroom, inputs);
      if (javascript === "iife") assert.ok(parses(s.text("comment.js")));
    });
  }

  it("takes a malformed part of a glob as it is", async () => {
    const globs = ["[z-a].js", "[a\\].js", "!(a@(b).js", "!(b)".repeat(40)];
    await using s = await site({
      "app.js": `import.meta.glob(${
        JSON.stringify(globs.map((glob) => `./lib/${glob}`))
      }, { eager: true })`,
      "lib/[z-a].js": "found()",
    }, { entries: "app.js", javascript: "iife" });
    assert.match(s.text("app.js"), /found\(\)/);
  });

  it("refuses a source that would crash Tailwind's scanner", async () => {
    const sheetOf = (glob) =>
      `@tailwind utilities source(none); @source "${glob}";`;
    const malformed = ["*.js}", "*.{js", "*[z-a]", "a}"];
    const sound = ["[user-id]", "[user-id]/*.{js,{a,b}}", "{a,[user-id]/b}*"];
    await using s = await site({
      ...packages("tailwindcss"),
      ...Object.fromEntries(
        [...malformed, ...sound].map((glob, n) => [`${n}.css`, sheetOf(glob)]),
      ),
      "[z-a].css": sheetOf("[user-id]"),
      "[user-id]/a.js": '"underline"',
    });
    assert.deepEqual(
      s.darkroom.errors.map(({ reason, line }) => [reason, line]),
      malformed.map((glob) => [`The source "${glob}" is no valid glob`, 1]),
    );
    assert.match(s.text("[z-a].css"), /underline/);
  });

  it("keeps an invalid keyframe invalid when it minifies", async () => {
    await using s = await site(
      { "a.css": "@keyframes k { + 50% {} + .5% {} } a + .b {}" },
      { minify: { css: true } },
    );
    assert.equal(s.text("a.css"), "@keyframes k{+ 50%{}+ .5%{}}a+.b{}");
  });

  it("keeps the tags in a noscript as they are when it minifies", async () => {
    await using s = await site(
      { "a.html": "<p  a ><noscript  b><img  alt ></noscript><p  c >" },
      { minify: { html: true } },
    );
    assert.equal(
      s.text("a.html"),
      "<p a><noscript b><img  alt ></noscript><p c>",
    );
  });

  it("extends the config of a package whose exports are invalid", async () => {
    await using s = await site({
      "../tsconfig.json": '{ "extends": "kit/base" }',
      ...npmPackage("kit", { exports: { ".": "./a.js", "import": "./a.js" } }, {
        "base.json":
          '{ "compilerOptions": { "baseUrl": "${configDir}/assets/lib" } }',
      }),
      "app.js": 'import "a"',
      "lib/a.js": "",
    });
    s.assertClean();
  });

  it("passes over what a config has in place of a string", async () => {
    const manifest = {
      name: NO_TEXT,
      version: NO_TEXT,
      browser: { "./index.js": NO_TEXT },
      sideEffects: [NO_TEXT, ["a/b"]],
    };
    await using s = await site({
      "tsconfig.json": JSON.stringify({
        compilerOptions: { jsx: NO_TEXT, target: NO_TEXT },
      }),
      ...npmPackage("kit", manifest, { "index.js": "export default 1" }),
      "app.tsx": 'import a from "kit"; f(a)',
    });
    s.assertClean();
  });

  it("blames a damaged manifest, and no option, for its hosts", async () => {
    await using s = await site({ "a.txt": "" });
    await s.darkroom.dump(s.root.path("out"));
    const file = "out/darkroom-manifest.json";
    const manifest = JSON.parse(s.root.read(file));
    for (
      const damage of [{ hosts: ["a"] }, { headers: { " ": "" } }, {
        fallback: "",
      }]
    ) {
      s.root.write({ [file]: JSON.stringify({ ...manifest, ...damage }) });
      await assert.rejects(
        Darkroom.load(s.root.path("out")),
        /The manifest is damaged/,
      );
    }
  });
});

describe("a find among deep inputs", () => {
  const nested = (opening, closing, depth) =>
    `${opening.repeat(depth)}a${closing.repeat(depth)}`;

  for (const options of [{ javascript: "bundle" }, { define: { a: "1" } }]) {
    it(`is refused before Rolldown crashes, with "${Object.keys(options)}"`, async () => {
      const inputs = {
        "unclosed.js": nested("f(", "", 50_000),
        "calls.js": nested("f(", ")", 2500),
        "functions.js": nested("(function () { return ", "})", 1000),
        "conditions.js": nested("a ? b : ", "", 8000),
        "negations.js": nested("!", "", 20_000),
        "statements.js": nested("if (a) ", "", 3500),
      };
      await using s = await site(inputs, options);
      for (const name of Object.keys(inputs)) {
        assert.match(s.asset(name).errors[0].reason, /nested too deeply/);
      }
    });
  }

  it("is refused before lowering overflows the stack", async () => {
    await using s = await site(
      {
        "fits.css": nested("a{", "}", 1000),
        "deep.css": nested("a{", "}", 50_000),
      },
      { targets: "chrome130" },
    );
    assert.match(
      s.error().message,
      /^\/deep.css:1:\d+: .* more than 1000 deep/,
    );
  });
});

// Each of these took time by the square of its length, which is minutes.
describe("a find among long inputs", () => {
  const SIZE = 500_000;
  const SPACES = " ".repeat(SIZE);
  const CASES = {
    "spaces in a template": [{ "a.jst.ejs": SPACES }],
    "spaces in a <meta>": [{
      "a.html": `<meta http-equiv=a content="${SPACES}">`,
    }],
    "spaces in a @value": [{
      "a.module.css": `@value a${SPACES}b; @value a${SPACES}b from "./m.css";`,
    }],
    "digits in calc()": [{ "a.css": `a { top: calc(${"1".repeat(SIZE)}) }` }, {
      targets: "chrome80",
    }],
    "comments in a table": [{
      "a.html": `<table>${`${" ".repeat(20)}<!--a-->`.repeat(100_000)}`,
    }, { minify: { html: true } }],
    "backslashes in a script that is put into a page": [{
      "a.html": '<script src="b.js?asset-content=displace"></script>',
      "b.js": `"${"\\".repeat(SIZE)}"`,
    }],
    "arguments of importScripts": [{
      "a.js": `importScripts(${'"#.a",'.repeat(100_000)})`,
    }],
    "blank lines in CSS that Sass imports": [{
      "a.scss": '@import "b";',
      "b.css": "\n".repeat(SIZE),
    }, { sprockets: true }],
    "open comments and strings in a config": [{
      "a.js": 'import "b"',
      "tsconfig.json": `${'\\"'.repeat(SIZE / 4)}\n${"/* ".repeat(SIZE / 2)}`,
    }],
    "a range of versions": [{
      "a.js": `import "kit@1.0.0+${"a".repeat(SIZE)}${SPACES}||1"`,
      ...npmPackage("kit", {}, { "index.js": "" }),
    }],
  };

  for (const [name, [inputs, options]] of Object.entries(CASES)) {
    it(`ends on ${name}`, async () => {
      await using s = await site({ ...NEIGHBOURS, ...inputs }, {
        entries: /^\/a\./,
        ...options,
      });
      assertClearErrors(s.darkroom, inputs);
    });
  }

  it("ends on a word that a delegate searches for a reference", () => {
    const text = `${"a".repeat(SIZE)} b.png?asset-path`;
    assert.equal(patterns.reference.exec(text).groups.path, "b.png");
  });
});
