import type { Step } from "../../pipeline/delegate.ts";
import { isScopedCopy } from "../css/modules/paths.ts";
import { lazily } from "../lazily.ts";

/** Runs the plugins of the `postcss` option on a stylesheet and its imports. */
export const postcss: Step = {
  when: (_, { usesPostcss }, path) => usesPostcss && !isScopedCopy(path),
  handler: lazily(async () => (await import("./process.ts")).processStylesheet),
};
