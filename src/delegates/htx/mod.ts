import type { Delegate } from "../../pipeline/interface/mod.ts";
import { javascript } from "../javascript/mod.ts";
import { RUNTIME_PATH, writeRuntime } from "./runtime.ts";
import { compileTemplate, scanTemplate } from "./template.ts";

/** HTX templates: HTML with JavaScript, compiled to calls of a renderer. */
export const htx: Delegate = {
  provides: { [RUNTIME_PATH]: writeRuntime },
  scan: scanTemplate,
  compile: {
    delegate: javascript,
    handler: compileTemplate,
  },
};
