// What the `javascript` option affects, apart from the choice of a linker
// (see plan/choose.ts).
import type { BuildOptions } from "../../options.ts";

/**
 * Whether a bare specifier resolves to a file in the load paths before a
 * package.
 */
export function prefersLoadPaths({ javascript }: BuildOptions): boolean {
  return javascript !== "auto" && javascript !== "bundle";
}

/** Whether a finished script comes from Rolldown's bundler. */
export function isFromBundler({ javascript }: BuildOptions): boolean {
  return javascript === "bundle";
}

/**
 * The fix for something that the forced mode cannot do. `other` is a mode that
 * can.
 */
export function leaveMode(other?: BuildOptions["javascript"]): string {
  const alternative = other ? `, or set it to "${other}"` : "";
  return `Remove the "javascript" option${alternative}`;
}
