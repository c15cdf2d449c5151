import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { setTimeout } from "node:timers/promises";
import { islandSite } from "../islands/support.ts";
import { range } from "../support/random.ts";
import { IS_DENO, npmPackage, site } from "../support/site.ts";

// Bun's closures keep more than V8's, and only Bun lets a test collect garbage.
(IS_DENO ? describe.skip : describe)("a rebuild", () => {
  for (const dev of [false, true]) {
    it(`lets go of the versions before it (dev: ${dev})`, async () => {
      await using s = await site({
        "main.js": 'import "p"',
        ...npmPackage("p", {}, { "index.js": "exports.p = 1" }),
      }, { dev });
      const versions = [];
      for (const n of range(20)) {
        await s.edit({ "main.js": `import "p"; log(${n})` });
        versions.push(new WeakRef(s.asset("main.js")));
      }
      await setTimeout(10);
      Bun.gc(true);
      // The collector may take a stale word on the stack for a reference.
      assert.ok(versions.filter((each) => each.deref()).length < 10);
    });
  }

  it("lets go of the islands that it has rendered", async () => {
    const island = (n) =>
      `export default function A() { track(A); return <p>${n}</p>; }`;
    const versions = [];
    globalThis.track = (component) => versions.push(new WeakRef(component));
    await using s = await islandSite({}, { dev: true });
    for (const n of range(20)) {
      await s.edit({ "islands/A.tsx": island(n) });
      assert.ok(s.darkroom.island("islands/A.tsx").includes(`<p>${n}</p>`));
    }
    delete globalThis.track;
    await setTimeout(10);
    Bun.gc(true);
    assert.equal(versions.length, 20);
    assert.ok(versions.filter((each) => each.deref()).length < 10);
  });
});
