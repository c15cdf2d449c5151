import type { Delegate } from "../../pipeline/interface/mod.ts";
import { xml } from "../xml/mod.ts";
import { minifyImage } from "./minify.ts";
import { scanImage } from "./scan.ts";

/** SVG images. */
export const svg: Delegate = {
  extends: xml,
  contentType: "image/svg+xml",
  scan: scanImage,
  minify: minifyImage,
};
