import assert from "node:assert/strict";
import { describe, it } from "node:test";
import {
  Darkroom,
  delegates,
  MissingLibraryError,
  patterns,
} from "../../mod.ts";
import { MODULE, run, THIS_RUNTIME } from "../support/programs.ts";
import { IS_DENO, masked, npmPackage, PNG, site } from "../support/site.ts";

const IMPORT = new RegExp(`include ${patterns.quotedPath.source}\n`);
const REFERENCE = new RegExp(`ref=${patterns.reference.source}`);

function siteWith(delegate, files, options = {}) {
  const setUp = (darkroom) =>
    darkroom.register([".x", "y"], { contentType: "text/plain", ...delegate });
  return site(files, { setUp, ...options });
}

describe("register", () => {
  it("takes a content type, and applies to a built instance", async () => {
    await using s = await site({ "words.idx_v2": Uint8Array.of(255, 0) }, {
      minProcessInterval: 1e6,
    });
    s.darkroom.register(".idx_v2", "application/octet-stream");
    assert.equal(await s.darkroom.process(), true);
    const response = await s.get(s.url("words.idx_v2"));
    assert.equal(
      response.headers.get("content-type"),
      "application/octet-stream",
    );
    assert.deepEqual(await response.bytes(), Uint8Array.of(255, 0));
  });

  it("names what is wrong with a delegate", () => {
    const contentType = "text/plain";
    for (
      const [delegate, message] of [
        ["plain", /media type/],
        ["text/plain\r\nA: b", /media type/],
        [{}, /needs "contentType"/],
        [{ contentType, compyle: {} }, /did you mean "delegate.compile"/],
        [{ contentType, compile: {} }, /needs a "handler"/],
        [{ contentType, import: { pattern: /x/ } }, /group \(\?<path>/],
      ]
    ) assert.throws(() => new Darkroom(".").register(".x", delegate), message);
    assert.throws(
      () => new Darkroom(".").register("a/b", contentType),
      /extension/,
    );
  });
});

describe("a library", () => {
  it("is found in the app's folder, where Darkroom lies elsewhere", async () => {
    await using s = await site({
      "a.x": "",
      ...npmPackage("only-here", {}, { "index.js": 'exports.text = "found"' }),
      "../main.js": `import { Darkroom } from "${MODULE}";
        const darkroom = new Darkroom("assets");
        darkroom.register(".x", { contentType: "text/plain", compile: { library: "only-here", handler: ({ library }) => library.text } });
        await darkroom.processOrThrow();
        console.log(darkroom.asset("/a.x").text);`,
    });
    assert.equal(
      await run([...THIS_RUNTIME, "main.js"], { cwd: s.root.dir }),
      "found\n",
    );
  });
});

describe("a delegate's rules", () => {
  it("put imports first, once, cycles included", async () => {
    await using s = await siteWith({ import: { pattern: IMPORT } }, {
      "a.x": "include 'd/b.y'\ninclude \"/c.x\"\nA",
      "d/b.y": "include '../c.x'\nB",
      "c.x": "include 'a.x'\nC",
    });
    assert.equal(s.text("a.x"), "C\nB\nA");
    assert.equal(s.text("c.x"), "B\nA\nC");
  });

  it("replace references by default, or as a handler says", async () => {
    const handler = ({ asset, format, match }) =>
      format === "utf8"
        ? {
          text: `[${asset.text}]`,
          start: match.index,
          end: match.index + match[0].length,
        }
        : undefined;
    await using s = await siteWith({
      reference: { pattern: REFERENCE, handler },
    }, {
      "a.x":
        "ref='p.png?asset-path' ref=t.txt?asset-content ref=\"t.txt?asset-content=utf8\"",
      "p.png": PNG,
      "t.txt": "hi",
    });
    assert.equal(
      masked(s.text("a.x")),
      "ref='/p-H.png' ref=data:text/plain;charset=utf-8;base64,aGk= [hi]",
    );
  });

  it("share data with the steps, which run in order", async () => {
    const step = (name) => ({
      handler: ({ content, data }) =>
        Promise.resolve(`${name}${data.names}(${content})`),
    });
    const delegate = {
      import: { pattern: IMPORT, handler: ({ asset }) => `<${asset.path}>` },
      parse: {
        names: {
          pattern: /@(?<name>\w)/,
          handler: ({ match, data }) =>
            void (data.names = (data.names ?? "") + match.groups.name),
        },
        shout: { pattern: /!/, handler: () => "!!" },
      },
      compile: step("c"),
      finalize: step("f"),
      minify: step("m"),
    };
    const files = { "a.x": "include 'b.x'\n@1@2!", "b.x": "@3b" };
    await using s = await siteWith(delegate, files, { minify: true });
    assert.equal(s.text("a.x"), "m12(f12(c3(b)\nc12(</b.x>!!)))");
  });

  it("report each error at its place, and go on", async () => {
    const handler = ({ error, match }) =>
      error(`No ${match[0]}`, { fix: "Leave it out" });
    await using s = await siteWith(
      { parse: { ban: { pattern: /bad/, handler } } },
      { "a.x": "ok\n  bad bad" },
    );
    assert.deepEqual(
      s.darkroom.errors.map(({ line, column }) => [line, column]),
      [[2, 3], [2, 7]],
    );
    assert.equal(
      s.darkroom.errors[0].message,
      "/a.x:2:3: No bad\n      bad bad\n      ^\n  Leave it out",
    );
  });
});

describe("a delegate's steps", () => {
  it("hand over to another delegate", async () => {
    const compile = {
      delegate: delegates.javascript,
      handler: ({ content }) =>
        `import "./base.js";\nsay(${JSON.stringify(content)})`,
    };
    await using s = await siteWith({ contentType: undefined, compile }, {
      "app.js": 'import "./hello.x";',
      "hello.x": "hello",
      "base.js": "function say(text) { said = text }",
    });
    assert.equal(s.asset("hello.x").contentType, "text/javascript");
    assert.equal(
      new Function(`let said; ${s.text("app.js")}; return said`)(),
      "hello",
    );
  });

  it("extend a built-in delegate", async () => {
    const parse = { colour: { pattern: /\$brand/, handler: () => "teal" } };
    await using s = await siteWith({
      extends: delegates.css,
      contentType: "text/css",
      parse,
    }, {
      "a.x": '@import "b.css"; a{color:$brand}',
      "b.css": "b{}",
    });
    assert.equal(s.text("a.x"), "b{}\n a{color:teal}");
  });

  it("load a library only when a file needs it, and once", async () => {
    let loads = 0;
    await using s = await siteWith(
      {
        compile: {
          library: "shout",
          handler: ({ library, content }) => library.shout(content),
        },
      },
      { "a.txt": "" },
      {
        libraries: {
          shout: () => (loads++, { shout: (text) => text.toUpperCase() }),
        },
      },
    );
    assert.equal(loads, 0);
    await s.edit({ "a.x": "a", "b.x": "b" });
    assert.deepEqual([s.text("a.x"), s.text("b.x"), loads], ["A", "B", 1]);
  });

  it("give this runtime's install command for a missing library", async () => {
    const compile = {
      library: "@darkroom-tests/absent/sub",
      handler: () => "",
    };
    await using s = await siteWith({ compile }, { "a.x": "" });
    assert.ok(s.error() instanceof MissingLibraryError);
    const command = IS_DENO ? "deno add npm:" : "bun add ";
    assert.equal(s.error().fix, `Install it: ${command}@darkroom-tests/absent`);
  });

  it("run again when a declared file or glob changes", async () => {
    let runs = 0;
    const handler = () => ({
      content: `${++runs}`,
      dependencies: ["../data/**/*.csv", "../c.ini"],
    });
    await using s = await siteWith({ compile: { handler } }, { "a.x": "" });
    for (
      const [files, expected] of [
        [{ "../data/other.txt": "" }, "1"],
        [{ "../data/deep/new.csv": "" }, "2"],
        [{ "../c.ini": "a" }, "3"],
        [{ "../c.ini": "b" }, "4"],
        [{ "../data": null }, "5"],
      ]
    ) {
      s.write(files);
      await new Promise((resolve) => setTimeout(resolve, 5));
      await s.edit({});
      assert.equal(s.text("a.x"), expected);
    }
  });

  it("make whatever is thrown that asset's error", async () => {
    const cause = new Error("Out of ink");
    const handler = () => Promise.reject(cause);
    await using s = await siteWith({ finalize: { handler } }, {
      "a.x": "",
      "b.txt": "b",
    });
    assert.deepEqual([s.error().path, s.error().cause, s.text("b.txt")], [
      "/a.x",
      cause,
      "b",
    ]);
  });
});
