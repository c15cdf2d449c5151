// Finds the files that a glob in a script stands for.
import { AssetError } from "../../../errors.ts";
import type { ScanContext } from "../../../pipeline/interface/mod.ts";
import { isPath } from "../../../resolver/specifiers.ts";
import { encodePath, resolveUrl } from "../../../sources/paths.ts";

/** A glob as a folder, and a pattern within it. */
export interface LocatedGlob {
  /** A logical path with no trailing slash. */
  readonly folder: string;
  readonly pattern: string;
}

/** Where `glob` starts: beside the script, at the root, an alias or a package. */
export async function locateGlob(
  source: ScanContext,
  glob: string,
): Promise<LocatedGlob | undefined> {
  const own = splitGlob(glob);
  if (glob.startsWith("**")) return own;
  if (isPath(glob) && !glob.includes("node_modules/")) {
    const { path } = resolveUrl(encodePath(`${own.folder}/`), source.path)!;
    return { folder: path.slice(0, -1), pattern: own.pattern };
  }

  const found = await source.resolve({
    specifier: glob.replace(/[%?]|(?<!^)#/g, encodeURIComponent),
    importer: source.path,
    kind: "glob",
  });
  return found.kind === "file" ? splitGlob(found.path) : undefined;
}

/** The files below `folder` that a script may import, in order. */
export function candidatesIn(source: ScanContext, folder: string): string[] {
  return source.pathsBelow(folder)
    .filter((path) => path !== source.path && !/\.d\.[cm]?ts$/.test(path))
    .sort();
}

/** Warns that the glob at `offset` stands for nothing. */
export function warnOfNoMatch(
  source: ScanContext,
  glob: string,
  offset: number,
): void {
  source.warn(
    new AssetError(`No asset matches "${glob}"`, {
      ...source.locate(offset),
      fix: "Add a file, or correct the pattern",
    }),
  );
}

function splitGlob(glob: string): LocatedGlob {
  const slash = glob.lastIndexOf("/", glob.search(/[*?[{(\\]|$/));
  return {
    folder: glob.slice(0, Math.max(slash, 0)),
    pattern: glob.slice(slash + 1),
  };
}
