// Rebuilds one copy of three.js a thousand times, and prints the memory in use.
import * as fs from "node:fs";
import process from "node:process";
import { setTimeout } from "node:timers/promises";
import { Darkroom } from "../../mod.ts";

const { Bun, gc } = globalThis as unknown as {
  Bun?: { gc(now: true): void };
  gc(): void;
};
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
  if (![1, 100, 500, 1000].includes(n)) continue;
  // Buffers are freed a while after the collection that finds them.
  for (let pass = 0; pass < 3; pass++) {
    await setTimeout(100);
    Bun ? Bun.gc(true) : gc();
  }
  const { heapUsed, external, rss } = process.memoryUsage();
  // Bun counts buffers as part of its heap.
  samples[n] = {
    live: (heapUsed + (Bun ? 0 : external)) / 1e6,
    resident: rss / 1e6,
  };
}
console.log(JSON.stringify(samples));
process.exit();
