// The whole suite as one module. Given the folder, Deno would load and warm up
// Darkroom, the compilers and Playwright again for each file; Bun does not.
import { readdirSync } from "node:fs";

const files = readdirSync(import.meta.dirname, { recursive: true })
  .filter((name) => name.endsWith("_test.ts"))
  .sort();
for (const name of files) await import(new URL(name, import.meta.url).href);
