import type { Delegate } from "../../pipeline/delegate.ts";
import { lazily } from "../lazily.ts";
import { xml } from "../xml/mod.ts";
import { minifyImage } from "./minify.ts";

/** SVG images. */
export const svg: Delegate = {
  extends: xml,
  contentType: "image/svg+xml",
  scan: lazily(async () => (await import("./scan.ts")).scanImage),
  minify: minifyImage,
};
