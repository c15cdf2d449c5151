// Dumps on this machine's own disk, which tells spellings apart.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { DENO, MODULE, run } from "../support/programs.ts";
import { masked, site } from "../support/site.ts";

describe("a dump on a disk that heeds case", () => {
  it("holds names that differ by case, and prunes the one that goes", async () => {
    await using s = await site({ "A.html": "one", "a.html": "two" });
    const pages = () =>
      s.root.list("out").filter((name) => name.endsWith(".html")).map(masked);
    await s.darkroom.dump(s.root.path("out"));
    assert.deepEqual(pages(), ["A-H.html", "A.html", "a-H.html", "a.html"]);
    await s.edit({ "A.html": null });
    await s.darkroom.dump(s.root.path("out"), { keep: 1 });
    assert.deepEqual(pages(), ["a-H.html", "a.html"]);
  });

  it("does not prune a current file through a link with the old spelling", async () => {
    await using s = await site({ "Img/a.txt": "a" });
    await s.darkroom.dump(s.root.path("out"));
    await s.edit({ "Img": null, "img/a.txt": "a" });
    s.root.write({ "out/Img": null });
    s.root.write({ "out/img/other.txt": "", "out/Img": { linkTo: "img" } });
    await s.darkroom.dump(s.root.path("out"), { keep: 1 });
    assert.deepEqual(s.root.list("out/img").map(masked), [
      "a-H.txt",
      "other.txt",
    ]);
  });
});

describe("a dump that fails", () => {
  it("says that a file is in the way", async () => {
    await using s = await site({ "img/a.txt": "", "../out/img": "" });
    await assert.rejects(s.darkroom.dump(s.root.path("out")), {
      fix: "Remove the file or folder that is in the way, and dump again",
    });
  });

  it("names the flag that Deno lacks", async () => {
    await using s = await site({
      "a.txt": "",
      "../main.js": `import { Darkroom } from "${MODULE}";
        await new Darkroom("assets").dump("out").catch(({ fix }) => console.log(fix));`,
    });
    assert.match(
      await run([DENO, "run", "--allow-read", "main.js"], { cwd: s.root.dir }),
      /^Run Deno with .*--allow-write/,
    );
  });
});
