import type { Delegate } from "../../pipeline/delegate.ts";
import { lowerStylesheet, minifyStylesheet } from "./lightning.ts";
import { linkStylesheet } from "./link.ts";
import { scanStylesheet } from "./scan.ts";

/** Stylesheets: bundles `@import`, and versions `url()`. */
export const css: Delegate = {
  contentType: "text/css",
  charset: (head) => /^@charset "([^"]*)";/.exec(head)?.[1],
  scan: scanStylesheet,
  link: linkStylesheet,
  lower: lowerStylesheet,
  minify: minifyStylesheet,
  mapComment: (url) => `/*# sourceMappingURL=${url} */`,
};
