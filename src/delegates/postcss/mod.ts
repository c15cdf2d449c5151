import type { Step } from "../../pipeline/interface/mod.ts";
import { isScopedCopy } from "../css/modules/paths.ts";
import { processStylesheet } from "./process.ts";

/** Runs the plugins of the `postcss` option on a stylesheet and its imports. */
export const postcss: Step = {
  when: (_, { usesPostcss }, path) => usesPostcss && !isScopedCopy(path),
  handler: processStylesheet,
};
