import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { describe, it } from "node:test";
import { AssetSyntaxError } from "../../mod.ts";
import { masked, PNG, site } from "../support/site.ts";

const SOURCES = {
  "a.css": '@import "b.css";\na::after { content: "é§"; b: url(p.png) }\n',
  "a.js": 'import "./b.js";\nconsole.log("é§");\n',
  "a.html": '<img alt="é§" src="p.png">\n',
  "a.json": '{"é": "§"}',
  "a.svg": "<svg><text>é§</text></svg>",
};
const SAVED_AS = {
  "UTF-8 with a mark": (text) => Buffer.from(`\uFEFF${text}`),
  "UTF-16LE": (text) => Buffer.from(`\uFEFF${text}`, "utf16le"),
  "UTF-16BE": (text) => Buffer.from(`\uFEFF${text}`, "utf16le").swap16(),
};
const OTHERS = { "b.css": "b{}", "b.js": "b()", "p.png": PNG };

describe("decoding", () => {
  for (const [name, save] of Object.entries(SAVED_AS)) {
    it(`gives the same bytes from ${name}`, async () => {
      const all = { ...SOURCES, "b.css": "b{}", "b.js": "b()" };
      const saved = Object.entries(all).map((
        [path, text],
      ) => [path, save(text)]);
      await using clean = await site({ ...OTHERS, ...SOURCES });
      await using s = await site({ ...OTHERS, ...Object.fromEntries(saved) });
      for (const path in SOURCES) assert.equal(s.text(path), clean.text(path));
    });
  }

  it("follows a declared legacy encoding, and declares UTF-8 instead", async () => {
    const latin = (text) => Buffer.from(text, "latin1");
    await using s = await site({
      "a.css": latin('@charset "ISO-8859-1";\na{content:"é\x80"}'),
      "a.html": latin("<!-- charset=x --><meta charset=windows-1252><p>é"),
      "b.html": latin(
        '<meta http-equiv=Content-Type content="text/html; charset=latin1">é',
      ),
      "a.svg": latin('<?xml version="1.0" encoding="ISO-8859-1"?><svg>é</svg>'),
    });
    assert.equal(s.text("a.css"), 'a{content:"é€"}');
    assert.equal(
      s.text("a.html"),
      "<!-- charset=x --><meta charset=utf-8><p>é",
    );
    assert.match(s.text("b.html"), /charset=utf-8">é$/);
    assert.equal(
      s.text("a.svg"),
      '<?xml version="1.0" encoding="UTF-8"?><svg>é</svg>',
    );
  });

  it("names the place of bytes that do not decode", async () => {
    await using s = await site({
      "a.js": Buffer.from('1;\n"caf\xe9"', "latin1"),
    });
    assert.ok(s.error() instanceof AssetSyntaxError);
    assert.match(
      s.error().message,
      /^\/a.js:2:5: .*not valid UTF-8[^]*Save the file as UTF-8/,
    );
  });

  it("reads CRLF files, and counts their lines", async () => {
    await using s = await site({
      ...OTHERS,
      "a.css": SOURCES["a.css"].replaceAll("\n", "\r\n"),
      "a.js": '// one\r\n\r\nimport "./gone.js";\r\n',
    });
    assert.match(masked(s.text("a.css")), /^b\{\}\na::after .*\/p-H.png/);
    assert.deepEqual([s.error().line, s.error().sourceLine], [
      3,
      'import "./gone.js";',
    ]);
  });

  for (const javascript of ["concat", "iife", "importmap"]) {
    it(`takes empty files in ${javascript} mode, minified`, async () => {
      await using s = await site({
        "e.css": "",
        "e.js": "",
        "e.html": "",
        "e.png": "",
        "a.css": '@import "e.css"; a{b:url(e.png?asset-content)}',
        "a.js": 'import "./e.js";',
      }, { javascript, minify: true, sourceMaps: true });
      s.assertClean();
      assert.equal((await s.get(s.url("e.png"))).status, 200);
    });
  }
});
