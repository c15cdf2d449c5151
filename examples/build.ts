// deno run -A examples/build.ts OUT, or bun examples/build.ts OUT
import process from "node:process";
import { Darkroom } from "../mod.ts";

const out = process.argv[2] ?? "public";
const darkroom = new Darkroom(new URL("site", import.meta.url), {
  entries: "index.html",
  minify: true,
});
await darkroom.dump(out, { compress: true, keep: 3 });
console.log(`Wrote ${out}`);
