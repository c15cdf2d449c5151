import assert from "node:assert/strict";
import { join } from "node:path";
import { describe, it } from "node:test";
import { Darkroom, DumpError } from "../../mod.ts";
import { describeInBrowser, withPage } from "../support/browser.ts";
import {
  DENO,
  MODULE,
  OTHER_RUNTIME,
  run,
  RUNTIMES,
} from "../support/programs.ts";
import { folder, lineOf, ROOT } from "../support/site.ts";
import {
  COUNTER,
  counter,
  FRAMEWORKS,
  islandSite,
  takeEvents,
  thrownBy,
} from "./support.ts";

/** `html` without what tells one instance of an island from the next. */
function withoutPrefix(html) {
  return html.replaceAll(/ id="(.*?)"/.exec(html)[1], "");
}

function serverFilesIn(out) {
  return out.list().filter((name) => /^darkroom-manifest\.json\./.test(name));
}

describe("islands in a dump", () => {
  it("render with no sources, no packages and only read access", async () => {
    using out = folder({
      "main.ts": `import { Darkroom } from "${MODULE}";
        const darkroom = await Darkroom.load("dist", {
          libraries: { rolldown: () => { throw new Error("Rolldown was asked for") } },
        });
        console.log(darkroom.island("${COUNTER}", { start: 3 }));`,
    });
    let expected;
    {
      await using s = await islandSite({}, { minify: true, base: "/app" });
      expected = s.darkroom.island(COUNTER, { start: 3 });
      await s.darkroom.dump(out.path("dist"));
    }
    const deno = [DENO, "run", "--no-config", "--no-prompt", "--allow-read"];
    for (const runtime of [deno, RUNTIMES.bun]) {
      const html = await run([...runtime, "main.ts"], { cwd: out.dir });
      assert.equal(withoutPrefix(html.trim()), withoutPrefix(expected));
    }
  });

  it("are the same bytes from the other runtime", async () => {
    await using s = await islandSite({
      "../main.ts": `import { Darkroom } from "${MODULE}";
        await new Darkroom("assets", { islands: "islands", jsx: "react" }).dump("other");`,
    });
    await s.darkroom.dump(s.root.path("own"));
    await run([...OTHER_RUNTIME, "main.ts"], { cwd: s.root.dir });
    assert.deepEqual(s.root.list("other"), s.root.list("own"));
  });

  it("give errors at their place, and name the nearest", async () => {
    await using s = await islandSite({
      "islands/Bad.tsx":
        "// A remark for colleagues.\nexport default function Bad() {\n  throw new Error('no');\n}",
      "islands/store.ts": "export const a = 1;",
    }, { framework: "preact" });
    using out = folder();
    await s.darkroom.dump(out.dir);
    const loaded = await Darkroom.load(out.dir);
    assert.equal(
      lineOf(thrownBy(() => loaded.island("islands/Bad.tsx"))),
      "/islands/Bad.tsx:3",
    );
    assert.throws(
      () => loaded.island("islands/Bda.tsx"),
      /mean "\/islands\/Bad.tsx"/,
    );
    assert.throws(() => loaded.island("islands/store.ts"), /no default export/);
  });

  it("have a file for the server that is checked, pruned and never served", async () => {
    await using s = await islandSite({}, { framework: "preact" });
    using out = folder();
    await s.darkroom.dump(out.dir, { compress: true });
    const [first] = serverFilesIn(out);
    await s.edit({ [COUNTER]: counter("preact", "Clicks") });
    await s.darkroom.dump(out.dir, { compress: true });
    const [name, ...others] = serverFilesIn(out);
    assert.notEqual(name, first);
    assert.deepEqual(others, []);

    const loaded = await Darkroom.load(out.dir);
    assert.match(loaded.island(COUNTER), /Clicks/);
    for (const darkroom of [loaded, s.darkroom]) {
      const response = await darkroom.handler(new Request(`http://x/${name}`));
      assert.equal(response.status, 404);
    }

    out.write({ [name]: out.read(name).replace("Clicks", "Tricks") });
    await assert.rejects(Darkroom.load(out.dir), DumpError);
  });

  it("are missed clearly in a dump from before them", async () => {
    const loaded = await Darkroom.load(join(ROOT, "tests/dump/format-1"));
    assert.throws(
      () => loaded.island(COUNTER),
      /dump again, with the "islands"/,
    );
  });
});

describeInBrowser("islands from a dump", (visit) => {
  for (const framework of Object.keys(FRAMEWORKS)) {
    it(`hydrate (${framework})`, async () => {
      await using s = await islandSite({}, {
        framework,
        minify: true,
        sourceMaps: true,
        targets: ["chrome80", "safari14"],
      });
      using out = folder();
      await s.darkroom.dump(out.dir);
      const loaded = await Darkroom.load(out.dir);
      await using tab = await visit(
        withPage(loaded, () => loaded.island(COUNTER)),
      );
      assert.deepEqual(await takeEvents(tab, 1), ["mount counter"]);
      await tab.page.click("button");
      await tab.until("document.body.innerText.trim() === 'Count 1'");
      assert.equal(await tab.style("button", "color"), "rgb(1, 2, 3)");
      assert.deepEqual(tab.problems, []);
    });
  }
});
