import assert from "node:assert/strict";
import * as fs from "node:fs";
import { describe, it } from "node:test";
import { Darkroom, delegates } from "../../mod.ts";
import { slowTest } from "../support/quick.ts";
import { random, range } from "../support/random.ts";
import { digest, PNG, quietly, site } from "../support/site.ts";

describe("a rebuild", () => {
  it("redoes only what changed and what depends on it", async () => {
    const done = [];
    const note = (step) => ({
      handler: ({ path, content }) => (done.push(step + path), content),
    });
    await using s = await site({
      "app.css": '@import "a.css"; @import "b.css";',
      "a.css": "a{}",
      "b.css": "b{}",
      "other.css": '@import "b.css";',
    }, {
      entries: ["app.css", "other.css"],
      setUp: (darkroom) =>
        darkroom.register(".css", {
          extends: delegates.css,
          compile: note("compile"),
          finalize: note("finalize"),
        }),
    });
    done.length = 0;
    await s.edit({ "b.css": "b{}" });
    assert.deepEqual(done, []);
    await s.edit({ "a.css": "i{}" });
    assert.deepEqual(done, ["compile/a.css", "finalize/app.css"]);
  });

  it("gives a stylesheet a new URL when its image changes", async () => {
    await using s = await site({
      "site.css": "a{b:url(sky.png)}",
      "sky.png": PNG,
      "x.css": "",
    });
    const before = ["site.css", "sky.png", "x.css"].map(s.url);
    await s.edit({ "sky.png": "other" });
    const isSame = ["site.css", "sky.png", "x.css"].map((p, i) =>
      s.url(p) === before[i]
    );
    assert.deepEqual(isSame, [false, false, true]);
  });

  it("sees files that are added, renamed and deleted", async () => {
    await using s = await site({ "a.css": "a{b:url(p.png)}" });
    await s.edit({ "p.png": PNG });
    assert.ok(s.text("a.css").includes(s.url("p.png")));
    fs.renameSync(`${s.dir}/p.png`, `${s.dir}/q.png`);
    await s.edit({});
    assert.equal(s.text("a.css"), "a{b:url(p.png)}");
    assert.deepEqual([
      (await s.get("/p.png")).status,
      (await s.get("/q.png")).status,
    ], [404, 200]);
  });

  it("sees an edit that keeps size and mtime", async () => {
    await using s = await site({ "a.txt": "0" });
    for (const index of range(4)) {
      if (index % 2) await new Promise((resolve) => setTimeout(resolve, 80));
      await s.edit({});
      s.write({ "a.txt": String(index + 1) });
      fs.utimesSync(`${s.dir}/a.txt`, 1000, 1000);
      await s.edit({});
      assert.equal(s.text("a.txt"), String(index + 1));
    }
  });

  it("keeps serving the last good version of a broken asset", async () => {
    await using s = await site({
      "a.css": "a{b:url(p.png)}",
      "p.png": PNG,
      "new.js": "(",
    });
    const [url, image] = [s.url("a.css"), s.url("p.png")];
    await s.edit({ "a.css": '@import "gone.css";', "p.png": "changed" });
    assert.equal(s.url("a.css"), url);
    assert.equal(s.asset("a.css").errors.length, 1);
    assert.ok((await (await s.get(url)).text()).includes(image));
    assert.equal((await s.get(image)).status, 200);

    assert.equal(s.url("new.js"), "/new.js");
    const response = await s.get("/new.js");
    assert.deepEqual([response.status, await response.text()], [
      500,
      "Internal Server Error\n",
    ]);
  });

  for (const javascript of ["concat", "iife", "importmap", "bundle"]) {
    slowTest(
      `equals a fresh build after any edits, in ${javascript} mode`,
      async () => {
        for (const seed of range(6)) {
          await compareWithFresh(random(seed), javascript);
        }
      },
    );
  }
});

async function compareWithFresh(r, javascript) {
  const name = (extension) =>
    `${r.pick(["", "d/"])}${r.pick([..."abc"])}.${extension}`;
  const query = () => r.pick(["", "", "?asset-path", "?asset-content"]);
  const writers = {
    css: () =>
      r.times(
        2,
        () => `@import "/${name("css")}" ${r.pick(["", "print", "layer(x)"])};`,
      ).join("") +
      `a{b:url(/${name("png")}${query()});c:${r.below(3)}}`,
    js: () =>
      r.times(2, () => `import "/${name("js")}";`).join("") +
      r.pick([
        "f(1)",
        "f(2)",
        "export var v",
        "f(",
        `import("/${name("js")}")`,
        'import "./d/*"',
        `import { v } from "/${name("js")}"; f(v)`,
      ]),
    html: () =>
      `<link rel=stylesheet href="/${name("css")}${query()}"><script src="/${
        name("js")
      }"></script>`,
    ts: () =>
      `export const v: number = ${r.below(3)}; ${
        r.pick(["", `import "/${name("js")}"`])
      }`,
    scss: () =>
      `${r.pick(["", `@use "${r.pick([..."abc"])}";`])} a { top: ${
        r.below(3)
      } }`,
    png: () => `image ${r.below(3)}`,
  };
  const files = new Map();
  const options = { javascript, sourceMaps: r.chance(0.5), onError() {} };
  await using s = await site({}, options);
  for (const _ of range(25)) {
    for (const _ of range(1 + r.below(4))) {
      const extension = r.pick(Object.keys(writers));
      const path = name(extension);
      const content = files.get(path) && r.chance(0.2)
        ? null
        : writers[extension]();
      files.set(path, content);
      s.write({ [path]: content });
    }
    await s.edit({});
    await using fresh = new Darkroom(s.dir, options);
    await quietly(() => fresh.process());
    const messages = (list) => list.map(({ message }) => message).sort();
    assert.deepEqual(messages(s.darkroom.errors), messages(fresh.errors));
    for (const [path, content] of files) {
      // What names a broken asset differs by design: it has a last good version.
      const namesBroken = path.endsWith(".html") && fresh.errors.length > 0;
      const asset = content && fresh.asset(fresh.assetPath(path));
      const isBroken = asset?.path !== `/${path}` || asset.errors.length > 0;
      if (isBroken || namesBroken) continue;
      assert.equal(s.text(path), asset.text);
    }
  }
}

describe("a rebuild of a large bundle", () => {
  it("has the bytes and the digest of a fresh one, wherever the edit is", async () => {
    const part = (text) => `// ${text.repeat(1.5e6)}\n`;
    const files = {
      "a.js": part("a"),
      "b.js": part("é"),
      "c.js": part("c"),
      "main.js": 'import "./a.js"; import "./b.js"; import "./c.js"',
    };
    await using s = await site(files, { entries: "main.js" });
    for (
      const edit of [{ "c.js": part("C") }, { "a.js": part("A") }, {
        "b.js": `${part("é")}1`,
      }, { "b.js": part("é") }]
    ) {
      await s.edit(edit);
      Object.assign(files, edit);
      const { bytes, text, integrity } = s.asset("main.js");
      assert.ok(
        ["a.js", "b.js", "c.js"].every((name) => text.includes(files[name])),
      );
      assert.equal(integrity, `sha384-${digest("sha384", bytes, "base64")}`);
    }
  });
});
