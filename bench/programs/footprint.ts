// Builds a folder, and prints the memory in use and the size of what is served.
import * as fs from "node:fs";
import process from "node:process";
import { Darkroom } from "../../mod.ts";
import { memoryInUse } from "./memory_in_use.ts";

const [dir, options] = process.argv.slice(2) as [string, string];
const before = await memoryInUse();
const darkroom = new Darkroom(dir, JSON.parse(options));
await darkroom.processOrThrow();
// Compressed forms are served too, so they would count on both sides.
await darkroom.close();
const { live } = await memoryInUse();

let served = 0;
for (const name of fs.readdirSync(dir, { recursive: true }) as string[]) {
  served += (darkroom.asset(`/${name}`)?.bytes.length ?? 0) / 1e6;
}
console.log(JSON.stringify({ added: live - before.live, served }));
process.exit();
