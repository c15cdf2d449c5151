/**
 * The versions of Rolldown that Deno may download if a project has not
 * installed it.
 */
const ROLLDOWN_VERSION = "^1.5.1";

/** Rolldown's bundler. */
export const ROLLDOWN = {
  library: "rolldown",
  version: ROLLDOWN_VERSION,
} as const;

/** Rolldown's transform, parser and minifier. */
export const ROLLDOWN_UTILS = {
  library: "rolldown/utils",
  version: ROLLDOWN_VERSION,
} as const;
