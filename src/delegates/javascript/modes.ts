// What a mode means outside the choice of a linker, which is plan/choose.ts.
import type { BuildOptions } from "../../options.ts";

/** Whether a bare name means a file in the load paths before a package. */
export function prefersLoadPaths({ javascript }: BuildOptions): boolean {
  return javascript !== "auto" && javascript !== "bundle";
}

/** Whether a finished script comes from Rolldown's bundler. */
export function isFromBundler({ javascript }: BuildOptions): boolean {
  return javascript === "bundle";
}

/** The fix for what a forced mode cannot do, and `other` can. */
export function leaveMode(other?: BuildOptions["javascript"]): string {
  const alternative = other ? `, or set it to "${other}"` : "";
  return `Remove the "javascript" option${alternative}`;
}
