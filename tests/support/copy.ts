import { cpSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./site.ts";

/** Puts Darkroom, and no optional library, in the `node_modules` of a folder. */
export function installCopy(root) {
  for (const name of ["package.json", "mod.ts", "src"]) {
    const target = root.path(`node_modules/@darkroom/darkroom/${name}`);
    cpSync(join(ROOT, name), target, { recursive: true });
  }
}
