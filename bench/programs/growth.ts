// Builds a folder and writes one page from it. Prints the time, and the live
// memory that this added.
import * as fs from "node:fs";
import process from "node:process";
import { Darkroom } from "../../mod.ts";
import { memoryInUse } from "./memory_in_use.ts";

const [dir, options, glob] = process.argv.slice(2) as string[];
process.chdir(dir);
const before = await memoryInUse();
const start = performance.now();

const darkroom = new Darkroom(".", JSON.parse(options));
await darkroom.processOrThrow();
if (glob) darkroom.tags(glob);
if (fs.existsSync("islands")) {
  for (const name of fs.readdirSync("islands")) {
    darkroom.island(`islands/${name}`);
  }
}

const time = performance.now() - start;
// It also stops the compressing, which would grow as it goes on.
await darkroom.close();
const memory = (await memoryInUse()).live - before.live;
// Used after the collection, so that it is still live then.
if (darkroom.errors.length > 0) process.exit(1);
console.log(JSON.stringify({ time, memory }));
process.exit();
