import type { Delegate } from "../../pipeline/delegate.ts";
import { xml } from "../xml.ts";
import { minifyImage } from "./minify.ts";

/** SVG images. */
export const svg: Delegate = {
  extends: xml,
  contentType: "image/svg+xml",
  minify: minifyImage,
};
