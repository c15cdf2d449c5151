import assert from "node:assert/strict";
import process from "node:process";
import { describe, it } from "node:test";
import { Darkroom } from "../../mod.ts";
import { range } from "../support/random.ts";
import { serve } from "../support/server.ts";
import { IS_DENO, npmPackage, quietly, site } from "../support/site.ts";
import { mutateData } from "./mutations.ts";
import { assertClearErrors } from "./oracles.ts";
import { eachRound } from "./rounds.ts";

const EDITS_IN_A_ROUND = 4;

const PROJECT = {
  "app.js":
    'import "@/a"; import "mapped"; import "lib/a.js"; import "#own/a"; import "member"; import "kit"; import "kit/parts/a"; import "old"; import "./view.tsx"',
  "app.css": '@import "kit"; @import "old"; a { mask: url(@/a.js) }',
  "view.tsx": "class A { b = 1 }",
  "lib/a.js": "globalThis.a = 1",
  "../members/one/deno.json": '{ "name": "member", "exports": "./a.js" }',
  "../members/one/a.js": "",
  ...npmPackage("kit", {}, { "a.js": 'import "#b"', "b.js": "", "a.css": "" }),
  ...npmPackage("old", {}, {
    "a.js": 'import "fs"; import "./c.js"',
    "b.js": "",
    "c.js": "",
    "a.css": "",
  }),
};

const CONFIGS = {
  "../tsconfig.json": {
    extends: ["./base", "kit/tsconfig"],
    references: [{ path: "./base.json" }],
    compilerOptions: { target: "es2020", jsx: "react", jsxFactory: "h" },
  },
  "../base.json": {
    include: ["assets/**/*", "${configDir}/assets/*.tsx"],
    exclude: ["assets/lib"],
    compilerOptions: { baseUrl: "assets", paths: { "@/*": ["./lib/*"] } },
  },
  "../deno.json": {
    imports: { "mapped": "./assets/lib/a.js", "lib/": "./assets/lib/" },
    scopes: { "./assets/": { mapped: "./assets/lib/a.js" } },
    workspace: ["./members/*"],
    compilerOptions: { jsxImportSource: "kit" },
  },
  "../package.json": {
    imports: { "#own/*": [{ browser: "./assets/lib/*.js" }, "kit"] },
    workspaces: { packages: ["members/one"] },
    dependencies: { kit: "^1.0.0" },
  },
  "../node_modules/kit/package.json": {
    version: "1.0.0",
    type: "module",
    exports: {
      ".": { style: "./a.css", import: ["./a.js"], default: null },
      "./parts/*": "./*.js",
    },
    imports: { "#b": "./b.js" },
    sideEffects: ["*.css", "./{a,b}.js", "[a-c].js"],
  },
  "../node_modules/old/package.json": {
    version: "1.0.0",
    main: "a",
    module: "./a.js",
    style: "a.css",
    browser: { "fs": false, "./c.js": "./b.js" },
    sideEffects: ["**/+(a|b).js"],
  },
};

const RANGES = ["^1.2.0", "~1.2", ">=1.0.0-a.1 <2 || 3.x", "1.0 - 2.0.0+b"];

function written(config) {
  return `// a\n${JSON.stringify(config, null, 1)} /* b */`;
}

/** Its text is spoiled, or more often its data, which leaves it JSON. */
function spoiled(config, { r, spoil }) {
  return r.chance(0.2)
    ? spoil(r, written(config))
    : written(mutateData(r, config, spoil));
}

function outcomeOf(darkroom) {
  return darkroom.errors.length > 0
    ? darkroom.errors.map(({ message }) => message).sort()
    : ["app.js", "app.css"].map((path) => darkroom.assetPath(path));
}

/** Has Deno ask a server that has nothing, in place of JSR. */
function emptyJsr() {
  const server = serve(() => new Response(null, { status: 404 }));
  const before = process.env.JSR_URL;
  process.env.JSR_URL = server.origin;
  return {
    [Symbol.asyncDispose]() {
      if (before === undefined) delete process.env.JSR_URL;
      else process.env.JSR_URL = before;
      return server.stop();
    },
  };
}

describe("resolving ends, with only clear errors, on mutated", () => {
  it("configs, and a rebuild equals a fresh build", () =>
    eachRound(async (round) => {
      const sound = Object.fromEntries(
        Object.entries(CONFIGS).map((
          [name, config],
        ) => [name, written(config)]),
      );
      const options = {
        entries: "app.*",
        javascript: round.seed % 2 ? "bundle" : "iife",
        onError() {},
      };
      await using s = await site({ ...PROJECT, ...sound }, options);
      assert.deepEqual(s.darkroom.errors, []);

      for (const _ of range(EDITS_IN_A_ROUND)) {
        const name = round.r.pick(Object.keys(CONFIGS));
        const inputs = { [name]: spoiled(CONFIGS[name], round) };
        await s.edit({ ...sound, ...inputs });
        assertClearErrors(s.darkroom, inputs);

        await using fresh = new Darkroom(s.dir, options);
        await quietly(() => fresh.process());
        assert.deepEqual(
          outcomeOf(s.darkroom),
          outcomeOf(fresh),
          `A rebuild differs: ${JSON.stringify(inputs)}`,
        );
      }
    }));

  // Deno would ask npm for a version that is not installed.
  it(
    "ranges of versions",
    { skip: IS_DENO },
    () =>
      eachRound(async ({ r, spoil }) => {
        const specifiers = range(20).map(() =>
          `npm:kit@${spoil(r, r.pick(RANGES))}`
        );
        const inputs = Object.fromEntries(
          specifiers.map((
            name,
            n,
          ) => [`${n}.js`, `import ${JSON.stringify(name)}`]),
        );
        const version = r.pick([
          "1.2.3",
          "1.0.0-a.2",
          mutateData(r, "1.2.3-a"),
        ]);
        const kit = npmPackage("kit", { version }, { "index.js": "" });
        await using s = await site({ ...inputs, ...kit }, {
          javascript: "iife",
        });
        assertClearErrors(s.darkroom, inputs);
      }),
  );

  it("deno.lock", { skip: !IS_DENO }, async () => {
    await using _jsr = emptyJsr();
    const lock = {
      specifiers: { "jsr:@a/b@1": "1.2.3", "jsr:@a/b@^1.1.0": "1.3.0-c.1" },
    };
    await eachRound(async (round) => {
      const inputs = {
        "../deno.lock": spoiled(lock, round),
        "app.js": 'import "jsr:@a/b@1"; import "jsr:@a/b@~1.2"',
      };
      await using s = await site(inputs, { javascript: "iife" });
      assertClearErrors(s.darkroom, inputs);
    });
  });
});
