// The browser's side of HTX, which is written in `browser/htx/`.
import { browserCode, type BrowserName } from "../../browser_code/mod.ts";
import type { BuildOptions } from "../../options.ts";

/** Where templates import the runtime from. */
export const RUNTIME_PATH = "/htx/htx.js";

/** The runtime: a module, or for a shared scope a script that fills `HTX`. */
export function writeRuntime({ sharesScope, dev }: BuildOptions): string {
  const names: BrowserName[] = ["Component", "Renderer"];
  if (dev && !sharesScope) names.push("hotTemplate");

  const code = browserCode(...names);
  const list = `{ ${names.join(", ")} }`;
  return sharesScope
    ? `((HTX) => {\n"use strict";\n${code}Object.assign(HTX, ${list});\n})(globalThis.HTX ||= {});\n`
    : `${code}export ${list};\n`;
}
