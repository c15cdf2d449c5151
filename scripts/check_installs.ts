// Installs Darkroom outside the checkout in each way that users can, and checks
// that every copy serves a minified site. Run it with: deno run --allow-all
import assert from "node:assert/strict";
import * as fs from "node:fs";
import { join } from "node:path";
import { chromium } from "playwright-core";
import * as library from "../mod.ts";
import { CHROMIUM } from "../tests/support/browser.ts";
import { expectHotUpdate, hotApp } from "../tests/support/hot_copy.ts";
import {
  BUN,
  DENO,
  findProgram,
  run,
  start,
} from "../tests/support/programs.ts";
import { freePort, serve } from "../tests/support/server.ts";
import { eventually, folder, ROOT } from "../tests/support/site.ts";
import { checkNode } from "./installs/node.ts";

type App = ReturnType<typeof folder>;

const NAME = "@darkroom/darkroom";
const { devDependencies, peerDependencies } = JSON.parse(
  fs.readFileSync(join(ROOT, "package.json"), "utf8"),
);
const pinned = (name: string): string => `${name}@${devDependencies[name]}`;
const MINIFIERS = ["rolldown", "lightningcss"].map(pinned);
const NPM_INSTALL = ["npm", "install", "--no-audit", "--no-fund"];
const RUN = { deno: [DENO, "run", "--allow-all"], bun: [BUN, "--no-install"] };

const SITE = {
  "assets/a.css": '@import "b.css";',
  "assets/b.css": "p { top: 0px }",
  "assets/a.ts": "console.log( 1 + 2 as number )",
};
const mainFor = (specifier: string): string => `
  import { Darkroom } from "${specifier}";
  const darkroom = new Darkroom("assets", { minify: true, targets: "safari15", dev: true, sourceMaps: false });
  await darkroom.processOrThrow();
  const address = { hostname: "127.0.0.1", port: Number(process.argv[2]) };
  if ("Bun" in globalThis) Bun.serve({ ...address, fetch: darkroom.handler });
  else Deno.serve(address, darkroom.handler);`;

/** A temporary app that imports the package by name, before any install. */
function createApp(): App {
  return folder({ ...SITE, "package.json": "{}", "main.js": mainFor(NAME) });
}

async function expectServed(
  title: string,
  cwd: string,
  command: string[],
  env = {},
): Promise<void> {
  const port = await freePort();
  await using server = start([...command, String(port)], { cwd, env });
  await server.printed(/watching/);

  const textAt = (path: string) =>
    fetch(`http://127.0.0.1:${port}${path}`).then((r) => r.text(), () => "");
  assert.equal(await eventually(() => textAt("/a.css")), "p{top:0}");
  assert.equal(await textAt("/a.js"), "console.log(3);");
  console.log(`ok: ${title}`);
}

/** Checks the types, the exports and the command line of the package, on Deno. */
async function expectInterface(
  title: string,
  app: App,
): Promise<void> {
  const cwd = app.dir;
  app.write({
    "types.ts":
      `import { Darkroom } from "${NAME}";\nnew Darkroom("a", { minify: "yes" });`,
    "names.js":
      `import * as all from "${NAME}";\nconsole.log(Object.keys(all).filter((name) => all[name]).join());`,
  });
  const { stderr } = await start([DENO, "check", "types.ts"], { cwd }).ended;
  assert.deepEqual(stderr.match(/TS\d+/g), ["TS2322"]);
  assert.match(stderr, /MinifyOptions/);

  const isBuilt = fs.existsSync(app.path(`node_modules/${NAME}/dist`));
  const flags = isBuilt ? [] : ["--allow-read=node_modules"];
  assert.equal(
    await run([DENO, "run", ...flags, "names.js"], { cwd }),
    `${Object.keys(library)}\n`,
  );
  const bin = `node_modules/${NAME}/bin/darkroom.js`;
  assert.match(await run([...RUN.deno, bin, "--help"], { cwd }), /darkroom/);
  console.log(`ok: types and names of ${title}`);
}

/** Checks that the browser code is complete, and needs no library. */
async function expectHotUpdates(
  title: string,
  app: App,
): Promise<void> {
  app.write(hotApp(NAME));
  await using browser = await chromium.launch({
    executablePath: findProgram(CHROMIUM),
  });
  const page = await browser.newPage();
  for (const [runtime, command] of Object.entries(RUN)) {
    await expectHotUpdate(page, app, [...command, "hot.js"]);
    console.log(`ok: hot updates of ${title} on ${runtime}`);
  }
}

async function checkTarball(): Promise<void> {
  using app = createApp();
  const cwd = app.dir;
  const tarball = await run([
    "npm",
    "pack",
    "--silent",
    "--pack-destination",
    cwd,
  ]);
  await run([...NPM_INSTALL, `./${tarball.trim()}`], { cwd });
  const installed = fs.readdirSync(app.path("node_modules"))
    .filter((name) => !name.startsWith("."));
  assert.deepEqual(installed, ["@darkroom"]);

  await expectInterface("npm tarball", app);
  await expectHotUpdates("npm tarball", app);

  const libraries = Object.keys(peerDependencies).map(pinned);
  await run([...NPM_INSTALL, ...libraries], { cwd });
  await checkNode(app);
  for (const [runtime, command] of Object.entries(RUN)) {
    const title = `npm tarball on ${runtime}`;
    await expectServed(title, cwd, [...command, "main.js"]);
    await expectLauncher(app, runtime, command[0]!);
  }
}

/** Checks that npm's `darkroom` command builds with only `runtime` on the `PATH`. */
async function expectLauncher(
  app: App,
  runtime: string,
  executable: string,
): Promise<void> {
  using bin = folder({ [runtime]: { linkTo: executable } });
  const node = (await run(["node", "-p", "process.execPath"])).trim();
  const args = ["build", "assets", "--out", "out", "--minify"];
  const printed = await run([node, "node_modules/.bin/darkroom", ...args], {
    cwd: app.dir,
    env: { PATH: bin.dir },
  });
  assert.match(printed, /3 files in out/);
  console.log(`ok: npm bin on ${runtime}`);
}

/** Commits a copy of the working tree in `dir`, so that uncommitted changes count. */
async function commitWorkingTree(dir: string): Promise<void> {
  const listed = await run(["git", "ls-files", "-zco", "--exclude-standard"]);
  for (const name of listed.split("\0").filter(Boolean)) {
    const file = join(ROOT, name);
    if (fs.existsSync(file)) fs.cpSync(file, join(dir, name));
  }

  const author = ["-c", "user.name=check", "-c", "user.email=check@localhost"];
  for (const step of ["init", "add -A", "commit -m check"]) {
    await run(["git", ...author, ...step.split(" ")], { cwd: dir });
  }
}

async function checkGit(): Promise<void> {
  using repository = folder();
  await commitWorkingTree(repository.dir);

  const pack = ["npm", "pack", "--silent", "--foreground-scripts"];
  const packed = await start(pack, { cwd: repository.dir }).ended;
  assert.match(packed.stderr, /^error: .* Run: npm run setup\n$/);
  console.log("ok: npm pack with nothing installed");

  const installers = { npm: NPM_INSTALL, bun: [BUN, "add"] };
  for (const [installer, install] of Object.entries(installers)) {
    using app = createApp();
    await run([...install, `git+file://${repository.dir}`, ...MINIFIERS], {
      cwd: app.dir,
    });
    await expectInterface(`git URL with ${installer}`, app);
    for (const [runtime, command] of Object.entries(RUN)) {
      const title = `git URL with ${installer}, on ${runtime}`;
      await expectServed(title, app.dir, [...command, "main.js"]);
    }
  }
}

async function checkRemoteModule(): Promise<void> {
  await using registry = serve((request: Request) =>
    new Response(fs.readFileSync(join(ROOT, new URL(request.url).pathname)), {
      headers: { "content-type": "application/typescript" },
    })
  );
  using app = folder({
    ...SITE,
    "main.js": mainFor(`${registry.origin}/mod.ts`),
  });
  const env = { DENO_DIR: app.path("cache") };
  const title = "remote module on deno, with no set-up";
  await expectServed(title, app.dir, [...RUN.deno, "main.js"], env);
}

async function checkStdExample(): Promise<void> {
  const signal = AbortSignal.timeout(5000);
  const answer = await fetch("https://jsr.io/@std/path/meta.json", {
    method: "HEAD",
    signal,
  }).catch(() => {});
  if (!answer?.ok) {
    return console.log("SKIPPED: examples/deno_std, as JSR does not answer");
  }

  const port = await freePort();
  await using server = start([...RUN.deno, "--check", "main.ts"], {
    cwd: join(ROOT, "examples/deno_std"),
    env: { DENO_SERVE_ADDRESS: `tcp:127.0.0.1:${port}` },
  });
  await server.printed(/watching/);
  const response = await fetch(`http://127.0.0.1:${port}/`);
  assert.match(await response.text(), /<h1>/);
  console.log("ok: examples/deno_std");
}

await checkTarball();
await checkGit();
await checkRemoteModule();
await checkStdExample();
