import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { Darkroom } from "../../../mod.ts";
import { openSite } from "../../dev/hot/support.ts";
import { describeInBrowser } from "../../support/browser.ts";
import { slowTest } from "../../support/quick.ts";
import { random } from "../../support/random.ts";
import { folder, inFolder, installed, site } from "../../support/site.ts";
import { classesIn, IMPORT, PROJECT } from "./support.ts";

const ALL = Array.from({ length: 9 }, (_, n) => `p-${n + 1}`);

describe("Tailwind's search for classes", () => {
  it("leaves out dumps, caches, packages and what the project ignores", async () => {
    await using s = await site({
      ...PROJECT,
      "app.css": IMPORT,
      "a.js": "'p-1'",
      "../views/a.html": "p-2",
      "../node_modules/kit/a.js": "p-3",
      "../.gitignore": "tmp",
      "../tmp/a.html": "p-4",
      "../public/darkroom-manifest.json": "{}",
      "../public/js/a.js": "p-5",
      [`../cache/${"ab".repeat(32)}`]: " p-6 ",
    });
    assert.deepEqual(classesIn(s, ALL), ["p-1", "p-2"]);

    const before = s.url("app.css");
    await s.darkroom.dump(s.root.path("dist"));
    await s.edit({ "../tmp/b.html": "p-7" });
    assert.equal(s.url("app.css"), before);

    await s.edit({ "../.gitignore": "views" });
    assert.deepEqual(classesIn(s, ALL), ["p-1", "p-4", "p-7"]);
    await s.edit({ "app.css": `${IMPORT}@source "../public";` });
    assert.deepEqual(classesIn(s, ALL), ["p-1", "p-4", "p-5", "p-7"]);
  });

  it("has a load path that the project ignores", async () => {
    await using s = await site({
      ...PROJECT,
      "../.gitignore": "assets",
      "app.css": IMPORT,
      "a.js": "'p-1'",
    });
    assert.deepEqual(classesIn(s, ALL), ["p-1"]);
  });

  it("takes the project from the working directory, or else from above the load path", async () => {
    using root = folder({
      "node_modules/tailwindcss": installed("tailwindcss"),
      "app/deno.json": "{}",
      "app/server.ts": "p-1",
      "app/web/package.json": "{}",
      "app/web/page.html": "p-2",
      "app/web/assets/app.css": IMPORT,
      "other/a.html": "p-3",
    });
    for (
      const [cwd, expected] of [["app", ["p-1", "p-2"]], ["", ["p-1", "p-2"]], [
        "other",
        ["p-2"],
      ]]
    ) {
      await using darkroom = inFolder(
        root.path(cwd),
        () => new Darkroom(root.path("app/web/assets")),
      );
      await darkroom.processOrThrow();
      const s = {
        text: (path) => darkroom.asset(darkroom.assetPath(path)).text,
      };
      assert.deepEqual([cwd, classesIn(s, ALL)], [cwd, expected]);
    }
  });

  it("follows edits of the project's plugin, and says when one needs a restart", async () => {
    const plugin = (name) =>
      `import { color } from "./color.mjs"; export default (api) => api.addUtilities({ ".${name}": { color } });`;
    await using s = await site({
      ...PROJECT,
      "app.css": `${IMPORT}@plugin "../lamp.mjs";`,
      "../lamp.mjs": plugin("one"),
      "../color.mjs": 'export const color = "red";',
      "../a.html": "one two",
    });
    await s.edit({ "../lamp.mjs": plugin("two") });
    assert.deepEqual(classesIn(s, ["one", "two"]), ["two"]);
    s.assertClean();

    await s.edit({ "../color.mjs": 'export const color = "tan";' });
    assert.match(s.darkroom.warnings[0].message, /color.mjs: .*\n.*Restart/);
  });

  slowTest("gives after any edits what a fresh build does", async () => {
    const words =
      `p-1 2xl:m-2 -mt-3 text-red-500 animate-spin shadow-lg w-1/2 hover:underline word other
      --color-lime-300 bg-ink space-x-2 [color:red] prose before:block 3xl:flex after:content-['\\2014']`
        .split(/\s+/);
    const names = [
      "a.js",
      "../server.ts",
      "../views/a.html",
      "../views/deep/b.html",
      "../new/c.html",
    ];
    const { pick, below } = random(13);
    const app = (ink) =>
      `${IMPORT}@plugin "@tailwindcss/typography"; @theme { --color-ink: ${ink} }`;
    await using s = await site({ ...PROJECT, "app.css": app("red") }, {
      entries: "app.css",
    });

    const written = new Set();
    for (let step = 0; step < 40; step++) {
      const name = pick(names);
      const text = Array.from({ length: below(4) }, () => pick(words)).join(
        " ",
      );
      if (step % 13 === 12) await s.edit({ "app.css": app(`#00${step % 10}`) });
      else if (below(5) === 0 && written.delete(name)) {
        await s.edit({ [name]: null });
      } else {
        written.add(name);
        await s.edit({ [name]: `"${text}"` });
      }

      await using fresh = new Darkroom(s.dir, { entries: "app.css" });
      await fresh.processOrThrow();
      assert.equal(
        s.text("app.css"),
        fresh.asset(fresh.assetPath("app.css")).text,
        `step ${step}`,
      );
    }
  });

  it("finds a word after a byte-order mark, and drops one with a backslash", async () => {
    await using s = await site({
      ...PROJECT,
      "app.css": IMPORT,
      "../a.txt": "\uFEFFp-1 after:content-['\\2014']",
    });
    assert.match(s.text("app.css"), /\.p-1 [^]*2014/);
    await s.edit({ "../a.txt": "p-1" });
    assert.doesNotMatch(s.text("app.css"), /2014/);
  });
});

describeInBrowser("Tailwind under dev", (visit) => {
  const order = (value) =>
    `getComputedStyle(document.querySelector("p")).order === "${value}"`;

  it("shows a class of a server template as it comes and goes", async () => {
    await using page = await openSite(
      visit,
      { ...PROJECT, "app.css": IMPORT, "../server.ts": "" },
      { load: ["app.css"], body: '<p class="order-3 order-7">text</p>' },
    );
    await page.shows({ "../server.ts": '"order-3"' }, order(3));
    await page.shows({ "../views/new/a.html": "order-7" }, order(7));
    await page.shows({ "../views": null }, order(3));
    await page.shows({ "../server.ts": "// none" }, order(0));
    assert.deepEqual(page.tab.problems, []);
  });

  it("sends a module's new class along with it", async () => {
    const main = (name) =>
      `import "./app.css"; document.querySelector("p").className = "${name}"; import.meta.hot.accept();`;
    await using page = await openSite(visit, {
      ...PROJECT,
      "app.css": IMPORT,
      "main.js": main("order-1"),
    });
    await page.tab.until(order(1));
    await page.shows({ "main.js": main("order-2") }, order(2));
  });
});
