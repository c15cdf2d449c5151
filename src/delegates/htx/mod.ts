import type { Delegate } from "../../pipeline/delegate.ts";
import { javascript } from "../javascript/mod.ts";
import { lazily } from "../lazily.ts";
import { RUNTIME_PATH, writeRuntime } from "./runtime.ts";

/** HTX templates: HTML with JavaScript, compiled to calls of a renderer. */
export const htx: Delegate = {
  provides: { [RUNTIME_PATH]: writeRuntime },
  scan: lazily(async () => (await import("./template.ts")).scanTemplate),
  compile: {
    delegate: javascript,
    handler: lazily(async () =>
      (await import("./template.ts")).compileTemplate
    ),
  },
};
