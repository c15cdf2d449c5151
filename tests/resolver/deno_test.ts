// Packages on Deno with no `node_modules`, from registries on loopback.
import assert from "node:assert/strict";
import * as fs from "node:fs";
import { describe, it } from "node:test";
import { runInNewContext } from "node:vm";
import { DENO, MODULE, run } from "../support/programs.ts";
import { slowTest } from "../support/quick.ts";
import { registries } from "../support/registries.ts";
import { folder } from "../support/site.ts";

const NPM = {
  "inner@1.0.0": { "index.js": 'module.exports = "inner 1"' },
  "inner@2.0.0": { "index.js": 'module.exports = "inner 2"' },
  "outer@1.2.0": {
    "package.json": {
      dependencies: { inner: "1" },
      exports: {
        ".": {
          deno: "./server.js",
          browser: "./browser.js",
          default: "./server.js",
        },
        "./theme.css": "./dist/theme.css",
        "./colors": { sass: "./dist/_colors.scss" },
      },
    },
    "browser.js":
      'import inner from "inner"; export default `outer with ${inner}`',
    "server.js": 'export default "for the server"',
    "dist/theme.css": "a{top:url(i.svg)}",
    "dist/i.svg": "<svg/>",
  },
  "late@1.0.0": { "index.js": 'module.exports = "late"' },
};

const JSR = {
  "@t/greet@1.0.0": {
    exports: { ".": "./mod.ts" },
    "mod.ts": 'export const greet = "old"',
  },
  "@t/greet@1.1.0": {
    "exports": { ".": "./mod.ts", "./loud": "./src/loud.ts" },
    "mod.ts":
      `import { name } from "./src/name.ts"; import late from "npm:late@1";
      export const greet: string = \`hello \${name}, \${late}\`; log("greet runs");`,
    "src/name.ts": 'export { name } from "jsr:@t/name@^2"',
    "src/loud.ts": 'export const loud = "HELLO"',
  },
  "@t/name@2.0.1": {
    exports: { ".": "./mod.ts" },
    "mod.ts": 'export const name = "jsr" as string',
  },
};

const BUILD = `import { Darkroom } from "${MODULE}";
  const darkroom = new Darkroom("assets", { onError() {} });
  await darkroom.process();
  console.log(JSON.stringify({
    errors: darkroom.errors.map(({ path, reason, fix }) => ({ path, reason, fix })),
    script: darkroom.asset("/main.js")?.text,
    style: darkroom.asset("/main.css")?.text,
  }));`;

function project(env, files) {
  const root = folder({ "build.ts": BUILD, ...files });
  const deno = (...args) => run([DENO, ...args], { cwd: root.dir, env });
  return {
    ...root,
    deno,
    async build(...flags) {
      const built = JSON.parse(await deno("run", "-A", ...flags, "build.ts"));
      assert.ok(!fs.existsSync(root.path("node_modules")));
      const log = [];
      if (built.errors.length === 0) {
        runInNewContext(built.script, { log: (value) => void log.push(value) });
      }
      return { ...built, log };
    },
  };
}

describe("Deno with no node_modules", () => {
  slowTest(
    "resolves npm: and jsr:, by deno.json and as written, and then offline",
    async () => {
      await using registry = registries({ npm: NPM, jsr: JSR });
      using app = project(registry.env, {
        "deno.jsonc": `{ // Names of our own.
        "imports": { "kit": "npm:outer@^1.1", "greet": "jsr:@t/greet@^1", "two": "npm:inner@2", } }`,
        "assets/main.ts":
          `import kit from "kit"; import two from "two"; import same from "npm:outer@1";
        import { greet } from "greet"; import { loud } from "greet/loud"; import { name } from "jsr:@t/name@2";
        log([kit, two, same, greet, loud, name].join("; "));`,
        "assets/main.css": '@import "kit/theme.css";',
      });
      const expected = [
        "greet runs",
        "outer with inner 1; inner 2; outer with inner 1; hello jsr, late; HELLO; jsr",
      ];

      await app.deno("install");
      const built = await app.build();
      assert.deepEqual([built.errors, built.log], [[], expected]);
      assert.match(built.style, /url\(\/~npm\/outer\/dist\/i-\w+\.svg\)/);

      await registry.stop();
      assert.deepEqual(await app.build("--cached-only"), built);
    },
  );

  slowTest(
    "downloads what is not installed yet, and keeps to deno.lock",
    async () => {
      await using registry = registries({ npm: NPM, jsr: JSR });
      using app = project(registry.env, {
        "deno.json": '{ "imports": { "greet": "jsr:@t/greet@~1.0" } }',
        "assets/main.js":
          'import kit from "npm:outer@1"; import { greet } from "jsr:@t/greet@^1"; log(`${kit}; ${greet}`)',
      });
      await app.deno("install");
      assert.deepEqual((await app.build()).log, ["outer with inner 1; old"]);

      app.write({
        "assets/main.js": "",
        "assets/a.js": 'import "jsr:@t/greet@^1.1"',
        "assets/b.js": 'import "npm:outer@2"',
        "assets/c.js": 'import "npm:absent@1"',
        "assets/d.js": 'import "jsr:@t/absent"',
        "deno.json":
          '{ "imports": { "greet": "jsr:@t/greet@~1.0", "kit": "npm:outer@1" } }',
      });
      await app.deno("install");
      const { errors } = await app.build();
      assert.deepEqual(errors.map(({ path, fix }) => [path, fix]), [
        ["/a.js", 'Ask for "@t/greet@1.0.0" instead'],
        ["/b.js", 'Ask for "outer@1.2.0" instead'],
        ["/c.js", "Install it: deno add npm:absent@1"],
        ["/d.js", "Install it: deno add jsr:@t/absent"],
      ]);
    },
  );

  slowTest(
    "gives advice that works, and reads the config of a workspace's member",
    async () => {
      await using registry = registries({ npm: NPM });
      using app = project(registry.env, {
        "deno.json": '{ "workspace": ["./packages/*", "./assets"] }',
        "assets/deno.json": '{ "imports": { "@/": "./lib/" } }',
        "assets/lib/own.js": 'export default "own"',
        "assets/main.js":
          'import late from "late"; import own from "@/own.js"; import { ui } from "@app/ui"; log([late, own, ui].join())',
        "packages/ui/deno.json":
          '{ "name": "@app/ui", "exports": "./mod.ts", "imports": { "dep": "npm:inner@2", "~/": "./src/" } }',
        "packages/ui/mod.ts":
          'import dep from "dep"; import { a } from "~/a.ts"; export const ui: string = a + dep',
        "packages/ui/src/a.ts": 'export const a = "ui with "',
      });
      await app.deno("install");
      const { errors: [{ fix }, ...others] } = await app.build();
      assert.deepEqual(others, []);

      await app.deno(.../deno (add .*)/.exec(fix)[1].split(" "));
      assert.deepEqual((await app.build()).log, ["late,own,ui with inner 2"]);
    },
  );

  it("needs no library and no further permission for plain modules", async () => {
    await using registry = registries();
    using app = project(registry.env, {
      "deno.json": "{}",
      "assets/main.js":
        'import a, * as all from "./a.js"; log([a, Object.keys(all), import.meta.env.MODE].join())',
      "assets/a.js": 'import "./main.css"; export default 1',
      "assets/main.css": "",
    });
    const built = JSON.parse(
      await app.deno(
        "run",
        "--allow-read",
        "--allow-net",
        "--no-prompt",
        "build.ts",
      ),
    );
    const log = [];
    runInNewContext(built.script, { log: (value) => void log.push(value) });
    assert.deepEqual([built.errors, log, registry.requests], [[], [
      "1,default,production",
    ], []]);
  });
});
