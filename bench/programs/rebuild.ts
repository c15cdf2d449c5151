// Prints how long each of twenty rebuilds takes; the edit moves through the copies.
import assert from "node:assert/strict";
import * as fs from "node:fs";
import process from "node:process";
import { setTimeout } from "node:timers/promises";
import { Darkroom } from "../../mod.ts";

const [dir, tool] = process.argv.slice(2) as [string, string];
let rebuild: () => Promise<() => string>;
if (tool === "esbuild") {
  const { context } = await import("esbuild");
  const esbuild = await context({
    entryPoints: [`${dir}/entry.js`],
    bundle: true,
    write: false,
  });
  rebuild = async () => {
    const { outputFiles } = await esbuild.rebuild();
    return () => outputFiles[0]!.text;
  };
} else {
  const darkroom = new Darkroom(dir, {
    javascript: "iife",
    entries: "entry.js",
    minProcessInterval: 0,
    dev: tool === "dev",
  });
  rebuild = async () => {
    await darkroom.processOrThrow();
    const asset = darkroom.asset("/entry.js")!;
    return () => asset.text;
  };
}

await rebuild();
// esbuild trusts no modification time from the last three seconds.
await setTimeout(3500);
const times = [];
for (let n = 0; n < 20; n++) {
  const mark = `globalThis.edit_${tool}_${process.pid}_${n} = 1;`;
  fs.appendFileSync(`${dir}/copy${n % 10}/math/Vector3.js`, mark);
  const start = performance.now();
  const textOf = await rebuild();
  times.push(performance.now() - start);
  assert.ok(textOf().includes(mark));
  await setTimeout(300);
}
console.log(JSON.stringify(times));
process.exit();
