// Load paths in which the first to have a logical path hides the later ones.
import { groupBy } from "../collections.ts";
import { isWithin } from "../platform/files.ts";

/** A file, as one load path holds it. */
export interface LayeredFile {
  /** Its path within that load path, with a leading slash. */
  readonly path: string;
  /** Where it is on disk. */
  readonly file: string;
  /** Which of the load paths that is, from zero. */
  readonly rank: number;
  /** Its logical path as an asset, unless a file of an earlier load path hides it. */
  readonly assetPath: string | undefined;
}

/** Knows which load path each file is in. */
export class Layers {
  readonly #loadPaths: readonly string[];
  readonly #files: LayeredFile[] = [];
  readonly #taken = new Set<string>();
  /** One load path may lie within another, and a file then has two names. */
  readonly #firstNames = new Map<string, string>();
  #byName: Map<string, LayeredFile[]> | undefined;

  constructor(loadPaths: readonly string[]) {
    this.#loadPaths = loadPaths;
  }

  /** Adds a file, in the order of the load paths; tells whether it is hidden. */
  add({ path, file, rank }: Omit<LayeredFile, "assetPath">): boolean {
    const isHidden = this.#taken.has(path);
    this.#taken.add(path);
    if (!isHidden && !this.#firstNames.has(file)) {
      this.#firstNames.set(file, path);
    }
    const assetPath = this.#firstNames.get(file);
    this.#files.push({ path, file, rank, assetPath });
    return isHidden;
  }

  /** The files whose path is `path`, or only adds extensions to it. */
  named(path: string): LayeredFile[] {
    this.#byName ??= groupBy(this.#files, (each) => upToFirstDot(each.path));
    return (this.#byName.get(upToFirstDot(path)) ?? [])
      .filter((each) => `${each.path}.`.startsWith(`${path}.`));
  }

  /** The files below a folder on disk, unless that is apart from all load paths. */
  below(folder: string): LayeredFile[] | undefined {
    const isCovered = this.#loadPaths.some((loadPath) =>
      isWithin(folder, loadPath) || isWithin(loadPath, folder)
    );
    return isCovered
      ? this.#files.filter(({ file }) => isWithin(file, folder))
      : undefined;
  }
}

function upToFirstDot(path: string): string {
  const dot = path.indexOf(".", path.lastIndexOf("/"));
  return dot < 0 ? path : path.slice(0, dot);
}
