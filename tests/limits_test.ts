import assert from "node:assert/strict";
import * as fs from "node:fs";
import { describe, it } from "node:test";
import { slowTest } from "./support/quick.ts";
import { range } from "./support/random.ts";
import { resultOf, site } from "./support/site.ts";

/** Files `0.ext` to `length.ext`, of which each but the last names the next. */
const chain = (length, extension, write, last = "") =>
  Object.fromEntries(
    range(length + 1).map((
      n,
    ) => [
      `${n}.${extension}`,
      n < length ? write(`./${n + 1}.${extension}`, n) : last,
    ]),
  );

describe("large input", () => {
  for (const javascript of ["concat", "iife"]) {
    slowTest(
      `may be an import chain 10,000 deep in ${javascript} mode`,
      async () => {
        const files = chain(
          10_000,
          "js",
          (next) => `import "${next}"; globalThis.result++`,
          "globalThis.result = 0",
        );
        await using s = await site(files, {
          javascript,
          entries: "0.js",
          sourceMaps: true,
        });
        assert.equal(resultOf(s, "0.js"), 10_000);
      },
    );
  }

  slowTest("may be a chain of 10,000 stylesheets or references", async () => {
    await using s = await site({
      ...chain(10_000, "css", (next) => `@import "${next}";`, "last{}"),
      ...chain(10_000, "html", (next) => `<img src="${next}">`),
    }, { entries: ["0.css", "0.html"] });
    assert.equal(s.text("0.css"), "last{}\n");
    const before = s.url("0.html");
    await s.edit({ "10000.html": "changed" });
    assert.notEqual(s.url("0.html"), before);
  });

  it("may be diamonds that a browser would expand 2^40 times", async () => {
    const files = chain(
      40,
      "css",
      (next, n) => `@import "${next}"; @import "${next}"; n${n}{}`,
      "last{}",
    );
    await using s = await site(files, { entries: "0.css" });
    assert.equal(s.text("0.css").match(/\{\}/g).length, 41);
  });

  slowTest(
    "may be a script of 20 MB on one line, or 1,000 brackets deep",
    async () => {
      await using s = await site({
        "long.js": `let n=0;${
          "n+=`${1}`.length/1;".repeat(1_060_000)
        }globalThis.result=n`,
        "deep.js": `globalThis.result = ${"(".repeat(1000)}7${
          ")".repeat(1000)
        }`,
      }, { javascript: "iife" });
      assert.ok(s.text("long.js").length > 20e6);
      assert.equal(resultOf(s, "deep.js"), 7);
    },
  );
});

describe("input past a limit", () => {
  async function expectRefusal(files, reason, options) {
    await using s = await site({ ...files, "good.txt": "good" }, {
      entries: /^\/(0\.|good)/,
      ...options,
    });
    assert.match(s.darkroom.errors[0].reason, reason);
    assert.equal(s.text("good.txt"), "good");
  }

  it("is refused for its size", async () => {
    await using s = await site({ "a.mp4": "", "b.js": "" });
    fs.truncateSync(`${s.dir}/a.mp4`, 501e6);
    fs.truncateSync(`${s.dir}/b.js`, 101e6);
    await s.darkroom.process();
    assert.match(
      s.darkroom.errors.join(),
      /501 MB, and the limit is 500 MB[^]*101 MB, and the limit for text/,
    );
  });

  it("is refused for its nesting", async () => {
    await expectRefusal({ "0.js": "[".repeat(1e6) }, /nested too deeply/);
    await expectRefusal({ "0.htx": "<b>".repeat(1e5) }, /nest more than 1000/);
  });

  it("is refused for an expression that would crash Rolldown", async () => {
    const files = { "0.js": `a${"+a".repeat(200_000)}` };
    for (
      const options of [{ javascript: "bundle" }, { minify: true }, {
        targets: "es2018",
      }]
    ) {
      await expectRefusal(files, /operators in a row/, options);
    }
  });

  slowTest("is refused for what it expands to", async () => {
    const twice = (next) =>
      `@import "${next}" layer(a); @import "${next}" layer(b);`;
    await expectRefusal(
      chain(40, "css", twice),
      /more than 100000 stylesheets/,
    );
    await expectRefusal(
      chain(10, "css", twice, `/*${"x".repeat(1e6)}*/`),
      /bundle is over the limit/,
    );
    const inlineTwice = (next) =>
      `a{b:url(${next}?asset-content);c:url(${next}?asset-content)}`;
    await expectRefusal(chain(40, "css", inlineTwice), /inlines more than/);
  });

  slowTest(
    "is refused when every file of a long chain is an entry",
    async () => {
      await using s = await site(
        chain(3000, "js", (next) => `import "${next}"`),
      );
      assert.match(s.error().fix, /"entries"/);
    },
  );
});
