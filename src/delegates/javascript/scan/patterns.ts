// Finds the files that a glob in a script matches.
import type { ScanContext } from "../../../pipeline/interface/mod.ts";
import { isPath } from "../../../resolver/specifiers.ts";
import { encodePath, resolveUrl } from "../../../sources/paths.ts";

/** A glob as a folder, and a pattern within it. */
export interface LocatedGlob {
  /** A logical path with no trailing slash. */
  readonly folder: string;
  readonly pattern: string;
}

/** The first special character of a glob, or else its end. */
const FIRST_WILDCARD = /[*?[{(\\]|$/;

/** What a specifier would read as an escape, a query or a fragment. */
const URL_SYNTAX = /[%?]|(?<!^)#/g;

/**
 * Resolves the folder that `glob` starts in. It may be relative to the script
 * or to the root, or start with an alias or a package.
 */
export async function locateGlob(
  context: ScanContext,
  glob: string,
): Promise<LocatedGlob | undefined> {
  const written = splitGlob(glob);
  if (glob.startsWith("**")) return written;
  if (isPath(glob) && !glob.includes("node_modules/")) {
    const folderUrl = encodePath(`${written.folder}/`);
    const { path } = resolveUrl(folderUrl, context.path)!;
    return { folder: path.slice(0, -1), pattern: written.pattern };
  }

  const found = await context.resolve({
    specifier: glob.replace(URL_SYNTAX, encodeURIComponent),
    importer: context.path,
    kind: "glob",
  });
  return found.kind === "file" ? splitGlob(found.path) : undefined;
}

/** The files below `folder` that a script may import, sorted. */
export function candidatesIn(context: ScanContext, folder: string): string[] {
  return context.pathsBelow(folder)
    .filter((path) => path !== context.path && !/\.d\.[cm]?ts$/.test(path))
    .sort();
}

/** Splits at the last slash before the first wildcard. */
function splitGlob(glob: string): LocatedGlob {
  const slash = glob.lastIndexOf("/", glob.search(FIRST_WILDCARD));
  return {
    folder: glob.slice(0, Math.max(slash, 0)),
    pattern: glob.slice(slash + 1),
  };
}
