import assert from "node:assert/strict";
import * as fs from "node:fs";
import { describe, it } from "node:test";
import { DENO, MODULE, run, start, THIS_RUNTIME } from "../support/programs.ts";
import { range } from "../support/random.ts";
import { eventually, npmPackage, site } from "../support/site.ts";

const dev = { dev: true, sourceMaps: false, minProcessInterval: 60_000 };
const comesToHold = (s, url, text) =>
  eventually(() => s.darkroom.asset(url)?.text.includes(text));

describe("watching", () => {
  it("sees atomic saves, new folders, replaced folders and bursts", async () => {
    await using s = await site({ "k.css": "", "old/a.css": "" }, dev);
    for (const text of ["one{}", "two{}"]) {
      s.write({ "k.css.tmp": text });
      fs.renameSync(`${s.dir}/k.css.tmp`, `${s.dir}/k.css`);
      await comesToHold(s, "/k.css", text);
    }
    for (const text of ["new{}", "edited{}"]) {
      s.write({ "fresh/deep/z.css": text });
      await comesToHold(s, "/fresh/deep/z.css", text);
    }
    s.write({ "old": null, "old/a.css": "again{}" });
    await comesToHold(s, "/old/a.css", "again");
    s.write({ "old/a.css": "still{}" });
    await comesToHold(s, "/old/a.css", "still");
    for (const n of range(200)) s.write({ [`burst/${n % 20}.css`]: `n${n}{}` });
    await comesToHold(s, "/burst/19.css", "n199");
    s.write({ "k.css": null });
    await eventually(() => !s.darkroom.asset("/k.css"));
  });

  it("sees what a build read outside the load paths", async () => {
    await using s = await site({
      "a.css": '@import "kit"; @import "link.css";',
      "link.css": { linkTo: "../elsewhere/real.css" },
      "../elsewhere/real.css": "",
      ...npmPackage("kit", {}, { "index.css": "" }),
    }, dev);
    s.write({ "../elsewhere/real.css": "linked{}" });
    await comesToHold(s, "/a.css", "linked");
    s.write({ "../node_modules/kit/index.css": "packaged{}" });
    await comesToHold(s, "/a.css", "packaged");
    s.write(
      npmPackage("kit", { style: "other.css" }, { "other.css": "upgraded{}" }),
    );
    await comesToHold(s, "/a.css", "upgraded");
  });

  it("never answers a request after a save with stale content", async () => {
    await using s = await site(
      { "a.css": '@import "d/b.css";', "d/b.css": "" },
      dev,
    );
    for (const n of range(40)) {
      s.write({ "d/b.css": `n${n % 10}{}`, [`new${n}/x.txt`]: "x" });
      const url = n % 2 ? "/a.css" : `/new${n}/x.txt`;
      assert.match(
        await (await s.get(url)).text(),
        n % 2 ? new RegExp(`n${n % 10}`) : /^x$/,
      );

      const before = s.url("a.css");
      s.write({ "d/b.css": `page${n}{}` });
      assert.equal(
        await s.darkroom.respond(new Request("http://x/page")),
        undefined,
      );
      assert.notEqual(s.url("a.css"), before);
    }
  });

  const script = (body) =>
    `import * as fs from "node:fs";
    import { Darkroom } from "${MODULE}";
    const assets = import.meta.dirname + "/assets";
    ${body}`;

  it("polls where there is no watcher, and lets the process exit on close", async () => {
    await using s = await site({
      "a.txt": "old",
      "../main.ts": script(`
        Deno.watchFs = () => { throw new Error("No watchers left") };
        const darkroom = new Darkroom(assets, { dev: true });
        await darkroom.process();
        await new Promise((resolve) => setTimeout(resolve, 100));
        fs.writeFileSync(assets + "/a.txt", "new");
        while (darkroom.asset("/a.txt").text !== "new") await new Promise((resolve) => setTimeout(resolve, 10));
        await darkroom.close();`),
    });
    assert.match(
      await run([
        DENO,
        "run",
        "--allow-read",
        "--allow-write",
        s.root.path("main.ts"),
      ]),
      /overview is at \/~darkroom\//,
    );
  });

  it("shows an error in the terminal, with no request", async () => {
    await using s = await site({
      "a.css": "",
      "../main.ts": script(`
        await new Darkroom(assets, { dev: true }).close();
        const darkroom = new Darkroom(assets, { dev: true });
        while (!fs.existsSync(assets + "/../stop")) await new Promise((resolve) => setTimeout(resolve, 10));
        await darkroom.close();`),
    });
    await using program = start([...THIS_RUNTIME, s.root.path("main.ts")]);
    await program.printed(/watching/);
    s.write({ "a.css": '\n@import "gone.css";' });
    await program.printed(
      /\/a.css:2:10: Cannot find.*\n +@import "gone.css";\n +\^\n +Add the file/,
    );
    s.write({ "../stop": "" });
    assert.equal((await program.ended).code, 0);
  });
});
