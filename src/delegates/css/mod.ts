import type { Delegate } from "../../pipeline/delegate.ts";
import { lazily } from "../lazily.ts";
import { minifier } from "../minifier.ts";
import { postcss } from "../postcss/mod.ts";
import { lineComments } from "../sprockets/mod.ts";
import { leftoverDirectives, tailwind } from "../tailwind/mod.ts";
import { cssModules } from "./modules/mod.ts";

const LIGHTNING = { library: "lightningcss", version: "^1.33.0" };

/** Stylesheets: compiles Tailwind, bundles `@import`, and versions `url()`. */
export const css: Delegate = {
  contentType: "text/css",
  charset: (head) => /^@charset "([^"]*)";/.exec(head)?.[1],
  transforms: [lineComments, tailwind, postcss, leftoverDirectives, cssModules],
  scan: lazily(async () => (await import("./scan.ts")).scanStylesheet),
  link: lazily(async () => (await import("./link.ts")).linkStylesheet),
  lower: {
    ...LIGHTNING,
    when: (_, { targets }) => targets.some((each) => !each.startsWith("es")),
    handler: lazily(async () =>
      (await import("./lower/mod.ts")).lowerStylesheet
    ),
  },
  minify: minifier({
    ...LIGHTNING,
    own: lazily(async () => (await import("./minify/mod.ts")).minifyStylesheet),
    withLibrary: lazily(async () =>
      (await import("./lightning.ts")).minifyWithLightning
    ),
  }),
  mapComment: (url) => `/*# sourceMappingURL=${url} */`,
};
