import type { Delegate } from "../../pipeline/interface/mod.ts";
import { minifier } from "../minifier.ts";
import { postcss } from "../postcss/mod.ts";
import { lineComments } from "../sprockets/mod.ts";
import { leftoverDirectives, tailwind } from "../tailwind/mod.ts";
import { isBrowserTarget, minifyWithLightning } from "./lightning.ts";
import { linkStylesheet } from "./link.ts";
import { lowerStylesheet } from "./lower/mod.ts";
import { minifyStylesheet } from "./minify/mod.ts";
import { cssModules } from "./modules/mod.ts";
import { scanStylesheet } from "./scan.ts";

const LIGHTNING = { library: "lightningcss", version: "^1.33.0" };

/** Stylesheets: compiles Tailwind, bundles `@import`, and versions `url()`. */
export const css: Delegate = {
  contentType: "text/css",
  charset: (head) => /^@charset "([^"]*)";/.exec(head)?.[1],
  transforms: [lineComments, tailwind, postcss, leftoverDirectives, cssModules],
  scan: scanStylesheet,
  link: linkStylesheet,
  lower: {
    ...LIGHTNING,
    when: (_content, { targets }) => targets.some(isBrowserTarget),
    handler: lowerStylesheet,
  },
  minify: minifier({
    ...LIGHTNING,
    builtIn: minifyStylesheet,
    withLibrary: minifyWithLightning,
  }),
  mapComment: (url) => `/*# sourceMappingURL=${url} */`,
};
