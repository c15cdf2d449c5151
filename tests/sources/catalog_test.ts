import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { UnrecognizedExtensionError } from "../../mod.ts";
import { serve } from "../support/server.ts";
import { site } from "../support/site.ts";

describe("the load paths", () => {
  it("hold no hidden, temporary, installed or unregistered file", async () => {
    const ignored = [
      ".env.txt",
      ".git/a.txt",
      "node_modules/a/b.js",
      "notes.md",
      "a.css~",
      "#a.css#",
      ".#a.css",
      ".a.css.swp",
      "._a.css",
      "a.css.tmp",
      "a.css___jb_tmp___",
    ];
    const names = [...ignored, ".well-known/a.txt", "LOUD.CSS"];
    await using s = await site(Object.fromEntries(names.map((n) => [n, ""])));
    s.assertClean();
    const served = names.filter((n) =>
      s.darkroom.asset(`/${encodeURIComponent(n).replaceAll("%2F", "/")}`)
    );
    assert.deepEqual(served, [".well-known/a.txt", "LOUD.CSS"]);
    assert.equal(s.asset("LOUD.CSS").contentType, "text/css");
  });

  it("give reserved and accented names distinct, working URLs", async () => {
    const names = [
      "50% off.png",
      "no#1.png",
      "a b.png",
      "a%20b.png",
      "café (2).png",
      "[x]?'\".png",
    ];
    await using s = await site({
      ...Object.fromEntries(names.map((name) => [name, name])),
      "a.css": names.map((name) => `a{b:url("${encodeURIComponent(name)}")}`)
        .join("\n"),
    }, { prefix: "/my assets" });
    await using server = serve(s.darkroom.handler);
    s.assertClean();
    const inCss = s.text("a.css").match(/(?<=")\/[^"]+/g);
    assert.deepEqual(inCss, names.map(s.url));
    for (const name of names) {
      assert.equal(
        await (await fetch(server.origin + s.url(name))).text(),
        name,
      );
    }
  });

  it("know a decomposed name by its composed form", async () => {
    await using s = await site({
      "cafe\u0301.txt": "",
      "a.css": "a{b:url(cafe\u0301.txt)}",
    });
    assert.match(s.url("caf\u00e9.txt"), /^\/caf%C3%A9-/);
    assert.ok(s.text("a.css").includes(s.url("cafe\u0301.txt")));
  });

  it("follow links, and stop at a loop", async () => {
    await using s = await site({
      "../elsewhere/a.txt": "a",
      "linked": { linkTo: "../elsewhere" },
      "dir/loop": { linkTo: ".." },
    });
    assert.equal(s.text("linked/a.txt"), "a");
    assert.match(
      s.darkroom.warnings[0].message,
      /^\/dir\/loop: Skipped a link/,
    );
  });

  it("make a dangling link that asset's error alone", async () => {
    await using s = await site({
      "gone.css": { linkTo: "nowhere" },
      "a.css": "a{}",
    });
    assert.match(s.error().message, /^\/gone.css: Cannot read the file/);
    assert.equal(s.text("a.css"), "a{}");
  });

  it("refuse an import in the wrong case on every system", async () => {
    await using s = await site({
      "Base.css": "",
      "a.css": '@import "base.css";',
    });
    assert.equal(s.error().fix, 'Did you mean "/Base.css"?');
  });

  it("say how to register an extension that is needed", async () => {
    await using s = await site({
      "m.glb": "",
      "a.css": "a{b:url(m.glb?asset-path)}",
    });
    assert.ok(s.error() instanceof UnrecognizedExtensionError);
    assert.match(s.error().fix, /register\(".glb"/);
  });

  it("cannot be left by an import or a reference", async () => {
    for (
      const way of ["../", "/../", "%2e%2e/", "..%2f", "..\\\\", "x/../../"]
    ) {
      await using s = await site({
        "../secret.css": "secret{}",
        "../secret.js": "secret",
        "a.css": `@import "${way}secret.css";`,
        "b.css": `a{b:url("${way}secret.css?asset-content")}`,
        "c.js": `import "./${way}secret.js";`,
      });
      assert.deepEqual(s.darkroom.errors.map((e) => e.path), [
        "/a.css",
        "/b.css",
        "/c.js",
      ]);
    }
  });
});
