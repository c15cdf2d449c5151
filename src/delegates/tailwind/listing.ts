// The files that Tailwind's sources stand for, and the folders to watch for more.
import type { StepContext } from "../../pipeline/interface/mod.ts";
import { type FolderEntry, realPath } from "../../platform/files.ts";
import {
  basename,
  dirname,
  isWithin,
  join,
  resolve,
} from "../../platform/paths.ts";
import { isDump } from "../../sources/listing.ts";
import type { Oxide, Source } from "./library.ts";

type Context = StepContext<unknown>;

/** The name of a file in the `cache` folder of any Darkroom instance. */
const CACHE_ENTRY = /^\.?[\da-f]{64}\b/;
const SKIPPED_FOLDERS = new Set(["node_modules", ".git"]);

/** The files to scan. Tailwind's scanner lists them, as it knows what a project ignores. */
export class SourceListing {
  readonly files: readonly string[];
  readonly #folders = new Map<string, readonly FolderEntry[] | undefined>();
  readonly #ignoreFiles = new Map<string, Uint8Array | undefined>();
  /** The folders that the sources start at. */
  readonly #bases: readonly string[];
  readonly #cache: string | undefined;

  constructor(
    context: Context,
    { Scanner }: Oxide,
    sources: readonly Source[],
  ) {
    const { cache } = context.project;
    const { globs, normalizedSources } = new Scanner({ sources });
    this.#cache = cache && realPath(cache);
    this.#bases = normalizedSources.map(({ base }) => resolve(base));

    // Folders first, or a file that came in between would never be noticed.
    for (const base of this.#bases) this.#watch(context, base);
    for (const { base, pattern } of globs) {
      this.#watch(context, resolve(base), { isDeep: pattern.includes("**") });
    }

    this.files = new Scanner({ sources }).files
      .map((file) => resolve(file))
      .filter((file) =>
        !CACHE_ENTRY.test(basename(file)) && this.#watch(context, dirname(file))
      );
  }

  /** Whether listing again would give the same files. */
  isUpToDate({ listFolder, readFile }: Context): boolean {
    for (const [folder, entries] of this.#folders) {
      if (listFolder(folder) !== entries) return false;
    }
    for (const [file, bytes] of this.#ignoreFiles) {
      if (readFile(file) !== bytes) return false;
    }
    return true;
  }

  /**
   * Watches `folder` and its parents up to a base. Returns `false` if it is in a
   * dump or in the cache, which must not be scanned.
   */
  #watch(context: Context, folder: string, { isDeep = false } = {}): boolean {
    const isBase = this.#bases.includes(folder);
    const isBelowBase = !isBase &&
      this.#bases.some((base) => isWithin(folder, base));
    if (isBelowBase && !this.#watch(context, dirname(folder))) return false;
    if (folder === this.#cache) return false;

    const entries = this.#entriesOf(context, folder);
    if (!isBase && isDump(entries)) return false;
    if (!isDeep) return true;

    for (const { name, isFolder, isLink } of entries) {
      if (!isFolder || isLink || SKIPPED_FOLDERS.has(name)) continue;
      this.#watch(context, join(folder, name), { isDeep });
    }
    return true;
  }

  /** Lists `folder` once, which makes the step depend on it and its `.gitignore`. */
  #entriesOf(context: Context, folder: string): readonly FolderEntry[] {
    if (!this.#folders.has(folder)) {
      const entries = context.listFolder(folder);
      this.#folders.set(folder, entries);
      if (entries?.some(({ name }) => name === ".gitignore")) {
        const file = join(folder, ".gitignore");
        this.#ignoreFiles.set(file, context.readFile(file));
      }
    }
    return this.#folders.get(folder) ?? [];
  }
}
