import type { Delegate } from "../../pipeline/interface/mod.ts";
import { minifier } from "../minifier.ts";
import { xml } from "../xml/mod.ts";
import { compactImage } from "./compact.ts";
import { scanImage } from "./scan.ts";
import { minifyWithSvgo } from "./svgo.ts";

/** SVG images. */
export const svg: Delegate = {
  extends: xml,
  contentType: "image/svg+xml",
  scan: scanImage,
  minify: minifier({
    library: "svgo",
    version: "^4.1.0",
    builtIn: compactImage,
    withLibrary: minifyWithSvgo,
  }),
};
