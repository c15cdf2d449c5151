// Load paths in which the first to have a logical path hides the later ones.
import { groupBy } from "../collections.ts";
import { isWithin } from "../platform/paths.ts";

/** A file, as one load path holds it. */
export interface LayeredFile {
  /** Its path within that load path, with a leading slash. */
  readonly path: string;
  /** Where it is on disk. */
  readonly file: string;
  /** The index of that load path. */
  readonly rank: number;
  /** Its logical path as an asset, unless a file of an earlier load path hides it. */
  readonly assetPath: string | undefined;
}

/** Knows which load path file file is in. */
export class Layers {
  readonly #loadPaths: readonly string[];
  readonly #files: LayeredFile[] = [];
  readonly #taken = new Set<string>();
  /**
   * The first logical path of file file. A file has two if one load path lies
   * within another.
   */
  readonly #firstPaths = new Map<string, string>();
  #byStem: Map<string, LayeredFile[]> | undefined;

  constructor(loadPaths: readonly string[]) {
    this.#loadPaths = loadPaths;
  }

  /**
   * Adds a file, and returns whether an earlier one hides it. Must be called in
   * the order of the load paths.
   */
  add({ path, file, rank }: Omit<LayeredFile, "assetPath">): boolean {
    const isHidden = this.#taken.has(path);
    this.#taken.add(path);
    if (!isHidden && !this.#firstPaths.has(file)) {
      this.#firstPaths.set(file, path);
    }
    const assetPath = this.#firstPaths.get(file);
    this.#files.push({ path, file, rank, assetPath });
    return isHidden;
  }

  /** The files at `path`, with any more extensions: `/a` finds `/a.js.erb`. */
  named(path: string): LayeredFile[] {
    this.#byStem ??= groupBy(this.#files, (file) => stemOf(file.path));
    const candidates = this.#byStem.get(stemOf(path)) ?? [];
    return candidates.filter((file) => `${file.path}.`.startsWith(`${path}.`));
  }

  /**
   * The files below a folder on disk, or `undefined` if the folder overlaps no
   * load path.
   */
  below(folder: string): LayeredFile[] | undefined {
    const isCovered = this.#loadPaths.some((loadPath) =>
      isWithin(folder, loadPath) || isWithin(loadPath, folder)
    );
    return isCovered
      ? this.#files.filter(({ file }) => isWithin(file, folder))
      : undefined;
  }
}

/** `path` without any of its extensions. */
function stemOf(path: string): string {
  const dot = path.indexOf(".", path.lastIndexOf("/"));
  return dot < 0 ? path : path.slice(0, dot);
}
