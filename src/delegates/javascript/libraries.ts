/** The releases that Deno may fetch where a project has none. */
export const ROLLDOWN_VERSION = "^1.5.1";

/** The library that bundles. */
export const ROLLDOWN = {
  library: "rolldown",
  version: ROLLDOWN_VERSION,
} as const;

/** The library of a step that transforms or minifies. */
export const ROLLDOWN_UTILS = {
  library: "rolldown/utils",
  version: ROLLDOWN_VERSION,
} as const;
