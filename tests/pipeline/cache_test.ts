import assert from "node:assert/strict";
import * as fs from "node:fs";
import { describe, it } from "node:test";
import { Darkroom } from "../../mod.ts";
import { MODULE, run, RUNTIMES } from "../support/programs.ts";
import { range } from "../support/random.ts";
import { folder, site } from "../support/site.ts";

/** Builds as a new process would, and says which steps had to run. */
async function restart(
  root,
  { version = "1", lightningVersion = "1", ...options } = {},
) {
  const ran = [];
  const lightningcss = await import("lightningcss");
  const darkroom = new Darkroom(root.path("assets"), {
    cache: root.path("cache"),
    minify: { css: { errorRecovery: false } },
    libraries: {
      lightningcss: () => ({
        version: lightningVersion,
        transform: (
          input,
        ) => (ran.push("minify"), lightningcss.transform(input)),
      }),
      join: () => ({ version }),
    },
    ...options,
  });
  darkroom.register(".x", {
    contentType: "text/plain",
    compile: {
      library: "join",
      handler({ content }) {
        ran.push("compile");
        return {
          content: content + root.read("part"),
          dependencies: ["../part"],
        };
      },
    },
  });
  await darkroom.processOrThrow();
  await darkroom.close();
  return {
    ran,
    texts: ["/a.css", "/b.x"].map((url) => darkroom.asset(url).text),
  };
}

async function sources() {
  const root = folder({
    "assets/a.css": "a { top: 0px }",
    "assets/b.x": "b",
    "part": "1",
  });
  // A file that changes while a step runs keeps its result out of the cache.
  await new Promise((resolve) => setTimeout(resolve, 10));
  return root;
}

describe("cache", () => {
  it("spares a restart its steps until an input changes", async () => {
    using root = await sources();
    const texts = ["a{top:0}", "b1"];
    assert.deepEqual(await restart(root), {
      ran: ["minify", "compile"],
      texts,
    });
    assert.deepEqual(await restart(root), { ran: [], texts });
    assert.deepEqual((await restart(root, { version: "2" })).ran, ["compile"]);
    const upgraded = await restart(root, { lightningVersion: "2" });
    assert.deepEqual(upgraded.ran, ["minify"]);
    const minify = { css: { errorRecovery: true } };
    assert.deepEqual((await restart(root, { minify })).ran, ["minify"]);
    root.write({ "part": "2", "assets/a.css": "a { top: 1px }" });
    assert.deepEqual((await restart(root)).texts, ["a{top:1px}", "b2"]);
  });

  it("takes a damaged entry for a miss", async () => {
    using root = await sources();
    const { texts } = await restart(root);
    for (
      const damage of [
        (b) => b.subarray(0, 9),
        (b) => b.fill(32, b.length - 4),
        () => "",
      ]
    ) {
      for (const name of root.list("cache")) {
        root.write({
          [`cache/${name}`]: damage(
            fs.readFileSync(root.path(`cache/${name}`)),
          ),
        });
      }
      assert.deepEqual(await restart(root), {
        ran: ["minify", "compile"],
        texts,
      });
    }
  });

  it("compresses only the file that changed", async () => {
    const files = range(20).map((n) => [`${n}.txt`, `text ${n} `.repeat(99)]);
    using root = folder(
      Object.fromEntries(files.map(([n, text]) => [`assets/${n}`, text])),
    );
    const dump = () =>
      new Darkroom(root.path("assets"), { cache: root.path("cache") })
        .dump(root.path("out"), { compress: true });
    const stamps = () =>
      root.list("cache").map((n) => fs.statSync(root.path(`cache/${n}`)).ino);
    await dump();
    const before = stamps();
    root.write({ "assets/3.txt": "other ".repeat(99) });
    await dump();
    assert.deepEqual([before.length, new Set([...before, ...stamps()]).size], [
      40,
      42,
    ]);
  });

  it("can be shared by two processes at once", async () => {
    using root = folder({
      ...Object.fromEntries(
        range(40).map((n) => [`assets/${n}.css`, `a { top: ${n}.0px }`]),
      ),
      "main.ts": `
        import { Darkroom } from "${MODULE}";
        const darkroom = new Darkroom(import.meta.dirname + "/assets", { minify: true, cache: import.meta.dirname + "/cache" });
        await darkroom.processOrThrow();
        console.log(darkroom.warnings.length, darkroom.asset("/7.css").text);`,
    });
    const runs = Object.values(RUNTIMES).map((runtime) =>
      run([...runtime, root.path("main.ts")])
    );
    assert.deepEqual(await Promise.all(runs), [
      "0 a{top:7px}\n",
      "0 a{top:7px}\n",
    ]);
    assert.ok(root.list("cache").every((name) => /^[\da-f]{64}$/.test(name)));
  });

  it("warns of a folder that cannot be written, and builds all the same", async () => {
    using root = folder({ file: "" });
    await using s = await site({ "a.css": "a { top: 0 }" }, {
      minify: true,
      cache: root.path("file/cache"),
    });
    assert.equal(s.text("a.css"), "a{top:0}");
    assert.match(s.darkroom.warnings[0].reason, /Cannot write to the cache/);
  });
});
