import type { Step } from "../../pipeline/delegate.ts";
import { lazily } from "../lazily.ts";
import { minifier } from "../minifier.ts";

/** Minifies an image and keeps its DOM; given options, SVGO does it. */
export const minifyImage: Step<unknown> = minifier({
  library: "svgo",
  version: "^4.1.0",
  own: lazily(async () => (await import("./compact.ts")).compactImage),
  withLibrary: lazily(async () => (await import("./svgo.ts")).minifyWithSvgo),
});
