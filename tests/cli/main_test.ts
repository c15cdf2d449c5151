import assert from "node:assert/strict";
import { join } from "node:path";
import { describe, it } from "node:test";
import { Darkroom } from "../../mod.ts";
import { start, THIS_RUNTIME } from "../support/programs.ts";
import { folder, masked, ROOT } from "../support/site.ts";

const cli = ({ dir }, line) =>
  start([
    ...THIS_RUNTIME,
    join(ROOT, "cli.ts"),
    ...line.split(" ").filter(Boolean),
  ], { cwd: dir, env: { NO_COLOR: "" } });

describe("the command line", () => {
  it("builds with the options that its flags name, and prints sizes", async () => {
    using root = folder({
      "a/js/main.js": 'import "/lib.js"; log( DEBUG )',
      "b/lib.js": "log(1)",
    });
    const flags =
      "--out=out --entry js/*.js --prefix s --javascript iife --minify --define DEBUG=42 --compress";
    const { code, stdout } = await cli(root, `build a b ${flags}`).ended;
    assert.equal(code, 0);
    assert.match(
      masked(stdout),
      /^ +Size +Brotli +File\n +\d+ B +\d+ B {2}s\/js\/main-H.js\n.* 1 file in out\n$/,
    );
    assert.match(
      (await Darkroom.load(root.path("out"))).asset("/s/js/main.js").text,
      /log\(1\).*log\(42\)/,
    );
  });

  it("follows directives with --sprockets", async () => {
    using root = folder({
      "a/app.js": "//= require lib",
      "b/lib.js": "log(1)",
    });
    await cli(root, "build a b --out out --entry app.js --sprockets").ended;
    assert.match(
      (await Darkroom.load(root.path("out"))).asset("/app.js").text,
      /log\(1\)/,
    );
  });

  it("fails with the cause", async () => {
    using root = folder({ "a/a.css": '@import "gone.css";' });
    for (
      const [line, expected, message] of [
        ["build a --out out", 1, /a.css:1:10: Cannot find/],
        ["serve typo", 1, /Cannot read the folder/],
        ["build a", 2, /--out/],
        ["build a --out", 2, /--out needs a value/],
        ["build a --out o --minfy", 2, /did you mean --minify/],
        ["serve a --port http", 2, /--port needs a whole number/],
        ["serve a --javascript esm", 2, /must be one of/],
        ["", 2, /No command/],
      ]
    ) {
      const { code, stderr } = await cli(root, line).ended;
      assert.deepEqual([line, code], [line, expected]);
      assert.match(stderr, message);
      assert.ok(!stderr.includes("\x1b"));
    }
    assert.deepEqual(root.list(), ["a/a.css"]);
    assert.match(
      (await cli(root, "--help").ended).stdout,
      /darkroom serve DIR[^]*--compress/,
    );
  });

  it("says once that a folder is not there, or that an asset is broken", async () => {
    using root = folder({ "a/a.css": '@import "gone.css";' });
    const { stderr } = await cli(root, "serve nope").ended;
    assert.equal(stderr.match(/Cannot read the folder/g).length, 1);

    await using program = cli(root, "serve a --port 0");
    await program.printed(/Serving/);
    await program.printed(/Cannot find/);
    assert.equal(program.result.stderr.match(/Cannot find/g).length, 1);
  });

  it("turns the fallback on for a site with one page", async () => {
    using root = folder({
      "one/index.html": "home",
      "two/about.html": "about",
    });
    for (
      const [line, expected] of [
        ["one --base app", "home"],
        ["one --no-fallback", "Not Found\n"],
        ["one two", "Not Found\n"],
        ["one two --fallback about.html", "about"],
      ]
    ) {
      await using program = cli(root, `serve ${line} --no-dev --port 0`);
      const [, url] = await program.printed(/Serving +(\S+)\n/);
      const headers = { accept: "text/html" };
      assert.equal(
        await (await fetch(`${url}a/b`, { headers })).text(),
        expected,
      );
    }
  });

  it("serves, and follows edits", async () => {
    using root = folder({ "a/index.html": "one" });
    await using program = cli(root, "serve a --port 0 --prefix s");
    const [, url] = await program.printed(/Serving +(\S+)\n/);
    root.write({ "a/index.html": "two" });
    assert.match(await (await fetch(url)).text(), /^two<script/);
  });
});
