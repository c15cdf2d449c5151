// Builds one stylesheet, and times its `minify` step with any library that it loads.
import * as fs from "node:fs";
import process from "node:process";
import { Darkroom, type Delegate, delegates } from "../../mod.ts";

const [folder, minifier, out] = process.argv.slice(2);
let time = 0;

const own = delegates.css.minify!.handler;
const lightning: typeof own = async ({ content, path }) => {
  const { transform } = await import("lightningcss");
  const code = new TextEncoder().encode(content);
  const result = transform({ filename: path, code, minify: true });
  return new TextDecoder().decode(result.code);
};
const minify: Delegate["minify"] = {
  async handler(context) {
    const start = performance.now();
    const result = await (minifier === "own" ? own : lightning)(context);
    time = performance.now() - start;
    return result;
  },
};

const darkroom = new Darkroom(folder!, { minify: true });
darkroom.register(".css", { extends: delegates.css, minify });
await darkroom.processOrThrow();
fs.writeFileSync(out!, darkroom.asset("/sheet.css")!.text);
console.log(JSON.stringify(time));
