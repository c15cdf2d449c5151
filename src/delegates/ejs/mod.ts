import type { Delegate } from "../../pipeline/delegate.ts";
import { javascript } from "../javascript/mod.ts";
import { lazily } from "../lazily.ts";

/** EJS client templates: functions from data to a string. */
export const ejs: Delegate = {
  compile: {
    delegate: javascript,
    handler: lazily(async () => (await import("./compile.ts")).compileTemplate),
  },
};
