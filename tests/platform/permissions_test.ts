// Deno prompts only in a terminal, and a prompt stops the whole server.
import assert from "node:assert/strict";
import { it } from "node:test";
import {
  DENO,
  describeWith,
  MODULE,
  startInTerminal,
} from "../support/programs.ts";
import { scriptOfSize } from "../support/random.ts";
import { registries } from "../support/registries.ts";
import { folder, installed, site } from "../support/site.ts";

const PROMPT = /Deno requests [^\r\n]*/;
const SERVER = ["--allow-read", "--allow-net"];
const LIBRARIES = ["--allow-ffi", "--allow-env", "--allow-sys"];

const PAGE = {
  "assets/index.html":
    '<link rel="stylesheet" href="a.css"><script type="module" src="a.js"></script>',
  "assets/a.css": "p { color: red }\n".repeat(4200),
  "assets/a.js": 'import "./b.js"',
  "assets/b.js": "export {}",
  "assets/a.svg": '<svg xmlns="http://www.w3.org/2000/svg"> <g/> </svg>',
};
const FOR_LIBRARIES = {
  ...PAGE,
  "assets/a.css": "p { user-select: none }",
  "assets/c.ts": "export const c: number = 1",
  "assets/d.scss": "p { top: 1px + 2px }",
  "package.json": "{}",
  "node_modules": installed(""),
};

const PRELUDE = `
  import { Darkroom } from "${MODULE}";
  const pause = () => new Promise((resolve) => setTimeout(resolve, 20));
  const get = (path, headers) => darkroom.handler(new Request("http://x" + path, { headers }));
  const encodingOf = async (path, headers) => (await get(path, headers)).headers.get("content-encoding");
  const untilCompressed = async (path) => { while (!await encodingOf(path, { "accept-encoding": "br" })) await pause(); };
  const problems = () => [...darkroom.errors, ...darkroom.warnings].map(({ path, fix }) => [path, fix]);
  const finish = (result) => { console.log("RESULT " + JSON.stringify(result)); Deno.exit(); };
  async function askForDelta(old) {
    const hash = new Uint8Array(await crypto.subtle.digest("SHA-256", new TextEncoder().encode(old)));
    const headers = { "accept-encoding": "dcz", "available-dictionary": ":" + hash.toBase64() + ":" };
    return (await get(darkroom.assetPath("a.js"), headers)).status;
  }`;

describeWith(["script"], "Deno in a terminal", (script) => {
  /** What `code` passes to `finish`, or the prompt that stopped it. */
  async function outcomeOf(root, flags, code, { env, meanwhile } = {}) {
    root.write({ "main.js": `${PRELUDE}\n${code}` });
    await using program = startInTerminal(
      script,
      [DENO, "run", ...flags, "main.js"],
      { cwd: root.dir, env: { DENO_NO_UPDATE_CHECK: "1", ...env } },
    );
    const end = new RegExp(`RESULT (.*)\\r?\\n|${PROMPT.source}\\.`);
    await meanwhile?.((pattern) =>
      program.printed(new RegExp(`${pattern.source}|${PROMPT.source}`))
    );
    const [prompt, result] = await program.printed(end);
    return result === undefined ? prompt : JSON.parse(result);
  }

  it("shows this test a prompt that is due", async () => {
    using root = folder();
    assert.equal(
      await outcomeOf(root, SERVER, 'finish(Deno.env.get("A"))'),
      'Deno requests env access to "A".',
    );
  });

  it("serves and compresses large files with read and net access", async () => {
    const video = new Uint8Array(5e6);
    using root = folder({
      ...PAGE,
      "assets/a.mp4": video,
      "assets/b.mp4": video,
    });
    const code = `
      const darkroom = new Darkroom("assets");
      await untilCompressed("/a.css");
      finish([problems(), (await (await get("/b.mp4")).bytes()).length]);`;
    assert.deepEqual(await outcomeOf(root, SERVER, code), [[], 5e6]);
  });

  for (
    const read of ["--allow-read", "--allow-read=.", "--allow-read=assets"]
  ) {
    it(`follows edits, and shows the overview, with ${read}`, async () => {
      await using registry = registries();
      using outside = folder({ "e.txt": "linked" });
      using root = folder({
        ...PAGE,
        "deno.json": "{}",
        "assets/e.txt": { linkTo: outside.path("e.txt") },
        "assets/f.js": 'import "absent"',
      });
      const code = `
        const darkroom = new Darkroom("assets", { dev: true, onError() {} });
        await darkroom.process();
        console.log("built");
        while (!darkroom.asset("/new/g.txt")) await pause();
        const overview = await get("/~darkroom/");
        finish([overview.status, (await overview.text()).includes("a.css")]);`;
      async function meanwhile(printed) {
        await printed(/built/);
        root.write({ "assets/new/g.txt": "g" });
      }
      const options = { env: registry.env, meanwhile };
      assert.deepEqual(
        await outcomeOf(root, [read, "--allow-net"], code, options),
        [200, true],
      );
    });
  }

  it("loads a dump, and is asked for a delta, with read access to it alone", async () => {
    const old = scriptOfSize(30_000);
    await using s = await site({ "a.js": old });
    using root = folder({ "package.json": "{}" });
    await s.darkroom.dump(root.path("public"));
    await s.edit({ "a.js": `${old};1` });
    await s.darkroom.dump(root.path("public"));
    const code = `
      const darkroom = await Darkroom.load("public");
      await untilCompressed("/a.js");
      const missing = await Darkroom.load("gone").catch((error) => error.name);
      finish([await askForDelta(${JSON.stringify(old)}), missing]);`;
    const flags = ["--allow-read=public,gone"];
    assert.deepEqual(await outcomeOf(root, flags, code), [200, "DumpError"]);

    root.write({ "node_modules": installed("") });
    assert.deepEqual(await outcomeOf(root, flags, code), [200, "DumpError"]);
  });

  it("dumps and caches with access to those folders", async () => {
    using root = folder(PAGE);
    const code = `
      const darkroom = new Darkroom("assets", { cache: "cache" });
      await darkroom.dump("public", { compress: true, clear: true });
      finish(problems());`;
    const flags = [
      "--allow-read=assets,public,cache",
      "--allow-write=public,cache",
    ];
    assert.deepEqual(await outcomeOf(root, flags, code), []);
    assert.ok(root.list("public").includes("index.html"));
    assert.notDeepEqual(root.list("cache"), []);
  });

  it("warns of a cache that it may not write", async () => {
    using root = folder(PAGE);
    const code = `
      const darkroom = new Darkroom("assets", { cache: "cache", minProcessInterval: 0 });
      await untilCompressed("/a.css");
      await darkroom.process();
      finish(darkroom.warnings.map(({ reason }) => reason).join());`;
    assert.match(
      await outcomeOf(root, ["--allow-read=assets"], code),
      /^Cannot write to the cache.*--allow-write/,
    );
  });

  const BUILD = `
    const minify = { javascript: true, css: true, html: true, svg: true };
    const darkroom = new Darkroom("assets", { minify, targets: ["safari15"], onError() {} });
    await darkroom.process();
    finish(problems());`;

  it("runs every library with the flags for libraries", async () => {
    using root = folder(FOR_LIBRARIES);
    assert.deepEqual(
      await outcomeOf(root, [...SERVER, ...LIBRARIES], BUILD),
      [],
    );
  });

  it("names the flags that a library lacks", async () => {
    using root = folder(FOR_LIBRARIES);
    for (
      const [flags, paths, advice] of [
        [SERVER, ["/a.css", "/c.ts", "/d.scss"], LIBRARIES],
        [["--allow-read=.", ...LIBRARIES], ["/a.css", "/c.ts"], [
          "--allow-read",
          ...LIBRARIES,
        ]],
      ]
    ) {
      const problems = await outcomeOf(root, flags, BUILD);
      assert.ok(Array.isArray(problems), String(problems));
      const fixes = new Map(problems);
      for (const path of paths) {
        assert.equal(
          fixes.get(path),
          `Run Deno with ${advice.join(" ")}`,
          path,
        );
      }
    }
  });

  it("names the flag for a package or a registry that it may not read", async () => {
    await using registry = registries({
      npm: { "one@1.0.0": { "index.js": "export {}" } },
    });
    using root = folder({
      "deno.json": "{}",
      "assets/a.js": 'import "npm:one@1"',
      "assets/b.js": 'import "jsr:@t/two@1"',
    });
    const code = `
      const darkroom = new Darkroom("assets", { onError() {} });
      await darkroom.process();
      finish(darkroom.errors.map(({ message }) => message).join());`;
    const flags = [
      "--allow-read=.",
      "--allow-env",
      "--allow-import=localhost:1",
    ];
    assert.match(
      await outcomeOf(root, flags, code, { env: registry.env }),
      /a\.js[^]*Run Deno with --allow-read[^]*b\.js.*--allow-import/,
    );
  });
});
