import type { Step } from "../../../pipeline/delegate.ts";
import { lazily } from "../../lazily.ts";
import { isCssModule } from "./paths.ts";

/** Gives a `.module.css` the sections that scripts import in its place. */
export const cssModules: Step = {
  when: (_content, _options, path) => isCssModule(path),
  handler: lazily(async () => (await import("./compile.ts")).compileModule),
};
