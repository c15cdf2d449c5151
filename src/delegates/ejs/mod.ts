import type { Delegate } from "../../pipeline/interface/mod.ts";
import { javascript } from "../javascript/mod.ts";
import { compileTemplate } from "./compile.ts";

/** EJS client templates: functions from data to a string. */
export const ejs: Delegate = {
  compile: {
    delegate: javascript,
    handler: compileTemplate,
  },
};
