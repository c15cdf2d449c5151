import type { Delegate } from "../../pipeline/interface/mod.ts";
import { css } from "../css/mod.ts";
import { compileSass } from "./compile.ts";

/** Sass, in both syntaxes. */
export const sass: Delegate = {
  extension: ".css",
  partial: /\/_[^/]*$/,
  charset: css.charset,
  compile: {
    library: "sass",
    version: "^1.93.0",
    delegate: css,
    handler: compileSass,
  },
};
