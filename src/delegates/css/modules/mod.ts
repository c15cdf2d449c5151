import type { Step } from "../../../pipeline/interface/mod.ts";
import { compileModule } from "./compile.ts";
import { isCssModule } from "./paths.ts";

/** Gives a `.module.css` the sections that scripts import in its place. */
export const cssModules: Step = {
  when: (_content, _options, path) => isCssModule(path),
  handler: compileModule,
};
