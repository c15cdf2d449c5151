// A smoke test of the installed package on Node, which cannot run the test suite.
import assert from "node:assert/strict";
import * as fs from "node:fs";
import { Darkroom } from "../../mod.ts";
import { DENO, run } from "../../tests/support/programs.ts";
import type { folder } from "../../tests/support/site.ts";

const SITE = {
  "site/index.html": `<link rel="stylesheet" href="big.css">
    <script type="module" src="a.ts"></script> <script src="classic.js"></script>
    <img src="e.svg"> <video src="a.mp4"></video>`,
  "site/a.ts":
    'export * from "./b.htx"; import("./c.js"); export const a: number = 1',
  "site/b.htx": "<p>${this.b}</p>",
  "site/c.js":
    'console.log(import.meta.glob("./*.htx"), new URL("e.svg", import.meta.url))',
  "site/classic.js": "var classic = 1",
  "site/d.scss": "p { top: 1px + 2px }",
  "site/e.svg": '<svg xmlns="http://www.w3.org/2000/svg"> <g/> </svg>',
  "site/f.css": '@import "d.css" layer(a); a { background: url(e.svg) }',
  "site/big.css": Array.from(
    { length: 4000 },
    (_, n) => `.c${n} { top: ${n}px }\n`,
  ).join(""),
  "site/a.mp4": new Uint8Array(20e6),
};

/** Runs Node in `app`, which has the package and every library installed. */
export async function checkNode(app: ReturnType<typeof folder>): Promise<void> {
  const program = fs.readFileSync(new URL("node_app.js", import.meta.url));
  app.write({ ...SITE, "node_app.mjs": program });
  const printed = await run(["node", "node_app.mjs"], { cwd: app.dir });

  await using here = new Darkroom(app.path("site"));
  await here.processOrThrow();
  assert.equal(printed.trim().split("\n").at(-1), here.assetPath("index.html"));
  console.log(`ok: npm tarball on node ${(await run(["node", "-v"])).trim()}`);

  // A smoke test misses lines, so all are type-checked against Node 20's built-ins.
  const config = "scripts/installs/node_20.json";
  await run([DENO, "check", "--config", config, "mod.ts"]);
  console.log("ok: no built-in that Node 20 lacks");
}
