import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { runInNewContext } from "node:vm";
import { delegates } from "../../mod.ts";
import { DENO, MODULE, run } from "../support/programs.ts";
import { folder, PNG, site } from "../support/site.ts";

const FILES = {
  "lib.js":
    "/*! Lib licence */\n// chatter\nfunction double(number) { return number * 2 }\nconst unused = 1",
  "app.js": 'import "./lib.js";\n/** @license App */\nvar result = double(21)',
  "lib.css": "/*! Lib licence */\n/* chatter */\nb { color: #ff0000 }",
  "app.css": '@import "lib.css";\n/*! App licence */\na { margin: 0px }',
};

describe("minify", () => {
  it("keeps licences, and a concat bundle's globals", async () => {
    await using s = await site(FILES, { minify: true });
    assert.equal(
      s.text("app.css"),
      "/*! Lib licence */\n/*! App licence */\nb{color:red}a{margin:0}",
    );
    const script = s.text("app.js");
    assert.match(script, /Lib licence[^]*@license App/);
    assert.doesNotMatch(script, /chatter|number/);
    assert.equal(
      runInNewContext(`${script};[result, double(2), unused].join()`),
      "42,4,1",
    );
  });

  it("keeps the licences inside an iife bundle", async () => {
    await using s = await site({
      "app.js": '/*! App */\nimport { a } from "./lib.js";\nf(a)',
      "lib.js": "/*! Lib */\nexport const a = 1;\n/*! Last */",
    }, { minify: true, javascript: "iife" });
    assert.deepEqual(s.text("app.js").match(/(?<=\/\*! )\w+/g).sort(), [
      "App",
      "Last",
      "Lib",
    ]);
  });

  it("goes by language, passes options on, and skips what is minified", async () => {
    const files = { ...FILES, "x.min.js": "f( 1 )", "y-min.js": "f( 1 )" };
    await using s = await site(files, {
      minify: { javascript: { mangle: false } },
    });
    assert.match(s.text("lib.js"), /double\(number\)\{/);
    assert.match(s.text("lib.css"), /chatter/);
    assert.deepEqual([s.text("x.min.js"), s.text("y-min.js")], [
      "f( 1 )",
      "f( 1 )",
    ]);
    await using custom = await site(files, {
      minify: true,
      minified: "lib.js",
    });
    assert.match(custom.text("lib.js"), /chatter/);
    assert.equal(custom.text("x.min.js"), "f(1);");
  });

  it("reports a minifier's error in the file that holds it", async () => {
    await using s = await site({
      "app.css": '@import "bad.css"; a{}',
      "bad.css": "/* é */\n\n..a { color: red }",
      "app.js": 'import "./bad.js";',
      "bad.js": '"é€";\n\n1 = 2;',
    }, {
      minify: { javascript: true, css: { errorRecovery: false } },
      entries: /app/,
    });
    const places = s.darkroom.errors.map((
      { path, line, reason },
    ) => [path, line, reason.split(":")[0]]);
    assert.deepEqual(places, [["/bad.css", 3, "Cannot minify"], [
      "/bad.js",
      3,
      "Cannot minify",
    ]]);
  });

  it("can be done by Terser", async () => {
    const minify = {
      library: "terser",
      handler: async ({ library, content }) =>
        (await library.minify(content)).code,
    };
    await using s = await site(FILES, {
      minify: true,
      setUp: (d) =>
        d.register(".js", { extends: delegates.javascript, minify }),
    });
    assert.match(s.text("app.js"), /return 2\*\w/);
  });
});

describe("with minify off", () => {
  it("loads no library, and needs only read and net on Deno", async () => {
    using root = folder({
      "assets/index.html":
        "<link rel=stylesheet href=app.css><script src=app.js></script><img src=p.png>",
      "assets/p.png": PNG,
      "assets/big.txt": "compress me ".repeat(5000),
      ...Object.fromEntries(
        Object.entries(FILES).map(([name, text]) => [`assets/${name}`, text]),
      ),
      "main.ts": `
        import { Darkroom } from "${MODULE}";
        const darkroom = new Darkroom("assets");
        const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, darkroom.handler);
        const origin = "http://127.0.0.1:" + server.addr.port;
        const page = await (await fetch(origin)).text();
        const big = () => darkroom.handler(new Request(origin + "/big.txt", { headers: { "accept-encoding": "br" } }));
        while (!(await big()).headers.has("content-encoding"));
        console.log(darkroom.errors.length, page.includes(darkroom.assetPath("app.js")));
        await server.shutdown();`,
    });
    // Without npm and without FFI, loading a minifier could only fail.
    const flags = [
      "--no-prompt",
      "--no-npm",
      "--no-remote",
      "--allow-read",
      "--allow-net",
    ];
    assert.equal(
      await run([DENO, "run", ...flags, "main.ts"], { cwd: root.dir }),
      "0 true\n",
    );
  });

  it("calls no loader", async () => {
    const called = [];
    const libraries = Object.fromEntries(
      ["rolldown", "rolldown/utils", "lightningcss"].map((
        n,
      ) => [n, () => called.push(n)]),
    );
    await using _plain = await site(FILES, { libraries, sourceMaps: true });
    assert.deepEqual(called, []);
    await using _minified = await site(FILES, {
      libraries,
      minify: { css: true, svg: true, html: true },
    });
    assert.deepEqual(called, []);
    await using _withOptions = await site(FILES, {
      libraries,
      minify: { css: { errorRecovery: true } },
    });
    assert.deepEqual(called, ["lightningcss"]);
  });
});
