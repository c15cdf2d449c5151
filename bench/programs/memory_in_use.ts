import process from "node:process";
import { setTimeout } from "node:timers/promises";

const { Bun, gc } = globalThis as unknown as {
  Bun?: { gc(now: true): void };
  gc(): void;
};

/** This process's MB after a collection. Deno needs `--v8-flags=--expose-gc`. */
export async function memoryInUse() {
  // Buffers are freed a while after the collection that finds them.
  for (let pass = 0; pass < 3; pass++) {
    await setTimeout(100);
    Bun ? Bun.gc(true) : gc();
  }
  const { heapUsed, external, rss } = process.memoryUsage();
  // Bun counts buffers as part of its heap.
  return { live: (heapUsed + (Bun ? 0 : external)) / 1e6, resident: rss / 1e6 };
}
