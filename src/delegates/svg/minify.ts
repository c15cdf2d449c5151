import type { Step } from "../../pipeline/interface/mod.ts";
import { minifier } from "../minifier.ts";
import { compactImage } from "./compact.ts";
import { minifyWithSvgo } from "./svgo.ts";

/** Minifies an image and keeps its DOM; given options, SVGO does it. */
export const minifyImage: Step<unknown> = minifier({
  library: "svgo",
  version: "^4.1.0",
  own: compactImage,
  withLibrary: minifyWithSvgo,
});
