// Rebuilds one copy of three.js a thousand times, and prints the memory in use.
import * as fs from "node:fs";
import process from "node:process";
import { Darkroom } from "../../mod.ts";
import { memoryInUse } from "./memory_in_use.ts";

const dir = process.argv[2]!;
const darkroom = new Darkroom(dir, {
  javascript: "iife",
  entries: "Three.js",
  dev: true,
  minProcessInterval: 0,
});
const file = `${dir}/math/Vector3.js`;
const code = fs.readFileSync(file, "utf8");
const samples: Record<number, { live: number; resident: number }> = {};
for (let n = 1; n <= 1000; n++) {
  fs.writeFileSync(file, `${code}// ${n}`);
  await darkroom.processOrThrow();
  if ([1, 100, 500, 1000].includes(n)) samples[n] = await memoryInUse();
}
console.log(JSON.stringify(samples));
process.exit();
