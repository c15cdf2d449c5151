// Libraries in an app that imports Darkroom from a clone.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { DENO, MODULE, run, THIS_RUNTIME } from "../support/programs.ts";
import { slowTest } from "../support/quick.ts";
import { registries } from "../support/registries.ts";
import { folder, installed, IS_DENO } from "../support/site.ts";

/** Builds `a.x` with the library "stamp", and says whether the step ran. */
const appWith = (version) => ({
  "assets/a.x": "",
  "main.js": `
    import { Darkroom } from "${MODULE}";
    const darkroom = new Darkroom("assets", { cache: "cache", onError() {} });
    const handler = ({ library }) => (console.log("ran"), library.stamp);
    darkroom.register(".x", {
      contentType: "text/plain",
      compile: { library: "stamp", version: ${
    JSON.stringify(version)
  }, handler },
    });
    await darkroom.process();
    console.log(darkroom.errors[0]?.message ?? darkroom.asset("/a.x").text);
    await darkroom.close();`,
});

const stamp = (version, code = `export const stamp = "${version}"`) => ({
  "package.json": "{}",
  "node_modules/stamp/package.json": JSON.stringify({
    name: "stamp",
    version,
    type: "module",
    exports: { ".": { import: "./main.js" } },
  }),
  "node_modules/stamp/main.js": code,
});

describe("a library in the app's node_modules", () => {
  const build = (app) => run([...THIS_RUNTIME, "main.js"], { cwd: app.dir });

  it("loads though it is for import alone, and its upgrade misses the cache", async () => {
    using app = folder({ ...appWith(), ...stamp("1.0.0") });
    assert.equal(await build(app), "ran\n1.0.0\n");
    assert.equal(await build(app), "1.0.0\n");
    app.write(stamp("1.0.1"));
    assert.equal(await build(app), "ran\n1.0.1\n");
  });

  it("is reported with its own error if it is broken", async () => {
    const broken = stamp("1.0.0", 'throw new Error("Out of ink")');
    using app = folder({ ...appWith(), ...broken });
    const message = await build(app);
    assert.match(message, /"stamp": Out of ink\n.*installed in .*stamp"/);
    assert.ok(message.endsWith(`${IS_DENO ? "deno" : "bun"} install\n`));
  });
});

describe("a library on Deno", () => {
  for (const source of ["deno.json", "the delegate"]) {
    slowTest(
      `misses the cache after an upgrade, with its range in ${source}`,
      async () => {
        const isMapped = source === "deno.json";
        using app = folder({
          ...appWith(isMapped ? undefined : "^1.0.0"),
          "deno.json": JSON.stringify({
            lock: false,
            imports: isMapped ? { stamp: "npm:stamp@^1.0.0" } : {},
          }),
        });
        async function buildWith(version) {
          const files = { "index.js": `exports.stamp = "${version}"` };
          await using registry = registries({
            npm: { [`stamp@${version}`]: files },
          });
          const options = { cwd: app.dir, env: registry.env };
          return await run([DENO, "run", "-A", "main.js"], options);
        }
        assert.equal(await buildWith("1.0.0"), "ran\n1.0.0\n");
        assert.equal(await buildWith("1.0.0"), "1.0.0\n");
        assert.equal(await buildWith("1.0.1"), "ran\n1.0.1\n");
      },
    );
  }

  it("is not called missing for want of --allow-ffi", async () => {
    using app = folder({
      "package.json": "{}",
      "node_modules": installed(""),
      "assets/a.ts": "let a: number",
      "main.js": `import { Darkroom } from "${MODULE}";
        await new Darkroom("assets").processOrThrow().catch((error) => console.log(error.message));`,
    });
    const flags = ["--allow-read", "--allow-env", "--allow-sys"];
    assert.match(
      await run([DENO, "run", ...flags, "main.js"], { cwd: app.dir }),
      /Requires ffi access.*\n *Run Deno with --allow-ffi/,
    );
  });
});
