import type { Delegate } from "../../pipeline/delegate.ts";
import { css } from "../css/mod.ts";
import { lazily } from "../lazily.ts";

/** Sass, in both syntaxes. */
export const sass: Delegate = {
  extension: ".css",
  partial: /\/_[^/]*$/,
  charset: css.charset,
  compile: {
    library: "sass",
    version: "^1.93.0",
    delegate: css,
    handler: lazily(async () => (await import("./compile.ts")).compileSass),
  },
};
