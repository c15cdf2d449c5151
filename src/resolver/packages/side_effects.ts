import { globSource } from "../../sources/patterns.ts";
import { stringsOf } from "../files.ts";
import type { Package } from "./package_files.ts";

/** Whether a package's `sideEffects` field lets a bundler drop its file `path`. */
export function isDroppable(
  { path: folder, manifest: { sideEffects } }: Omit<Package, "home">,
  path: string,
): boolean {
  if (!Array.isArray(sideEffects)) return sideEffects === false;
  const inner = path.slice(folder.length + 1);
  return !stringsOf(sideEffects).some((written) => {
    // A pattern with no folder applies in every folder.
    const pattern = written.includes("/")
      ? written.replace(/^\.?\//, "")
      : `**/${written}`;
    return new RegExp(`^${globSource(pattern)}$`).test(inner);
  });
}
