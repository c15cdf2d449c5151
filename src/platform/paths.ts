// The syntax of paths on disk, which differs on Windows.
import paths from "node:path";
import { builtin } from "./builtins.ts";

// `tests/platform/simulated/` swaps `node:path` only while this file is imported,
// so its functions are copied here.
const { resolve: resolveSteps, sep } = paths;

/** Whether paths have drive letters and backslashes. */
export const IS_WINDOWS: boolean = sep === "\\";

/** The last name in a path. */
export const basename: typeof paths.basename = paths.basename;
/** The folder that holds a path. */
export const dirname: typeof paths.dirname = paths.dirname;
/** Whether a path starts at a root. */
export const isAbsolute: typeof paths.isAbsolute = paths.isAbsolute;
/** Joins paths, and resolves `.` and `..`. */
export const join: typeof paths.join = paths.join;
/** The relative path from one path to another. */
export const relative: typeof paths.relative = paths.relative;

/** Devices, reserved and control characters, and endings that Windows drops. */
const FORBIDDEN_ON_WINDOWS =
  /^(?:con|prn|aux|nul|(?:com|lpt)[1-9¹²³]) *(?:\.|$)|[<>:"\\|?*]|[^ -\uffff]|[. ]$/i;

/** The absolute path that `steps` lead to from the working directory. */
export function resolve(...steps: string[]): string {
  return plainPath(resolveSteps(...steps));
}

/** The absolute form of a path or `file:` URL. */
export function absolutePath(location: string | URL, base = ""): string {
  const isUrl = location instanceof URL || location.startsWith("file:");
  return resolve(
    base,
    isUrl ? builtin("node:url").fileURLToPath(location) : location,
  );
}

/** An absolute path with no `\\?\`, and with its drive letter as a capital. */
export function plainPath(path: string): string {
  if (!IS_WINDOWS) return path;
  return path.replace(/^\\\\\?\\UNC\\/i, "\\\\").replace(
    /^(?:\\\\\?\\)?([a-z]:)\\?/i,
    (_, drive: string) => `${drive.toUpperCase()}\\`,
  );
}

/** Whether `path` is `folder` or lies below it. */
export function isWithin(path: string, folder: string): boolean {
  const inner = IS_WINDOWS ? path.toLowerCase() : path;
  const outer = IS_WINDOWS ? folder.toLowerCase() : folder;
  return inner === outer ||
    inner.startsWith(outer.endsWith(sep) ? outer : outer + sep);
}

/** `folder` and each one above it, up to the root. */
export function foldersAbove(folder: string): string[] {
  const parent = dirname(folder);
  return parent === folder ? [folder] : [folder, ...foldersAbove(parent)];
}

/**
 * Folds case and Unicode form, so that names which some disk treats as the same
 * compare equal.
 */
export function foldedName(name: string): string {
  return name.toUpperCase().toLowerCase().normalize("NFC");
}

/** Whether this system cannot give a file or folder this name. */
export function isForbiddenName(name: string): boolean {
  return IS_WINDOWS && FORBIDDEN_ON_WINDOWS.test(name);
}
