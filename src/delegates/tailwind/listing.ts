// The files that Tailwind's sources stand for, and the folders to watch for more.
import type { StepContext } from "../../pipeline/interface/mod.ts";
import {
  basename,
  dirname,
  type FolderEntry,
  isWithin,
  join,
  realPath,
  resolve,
} from "../../platform/files.ts";
import { isDump } from "../../sources/listing.ts";
import type { Oxide, Source } from "./library.ts";

type Context = StepContext<unknown>;

/** How the entries of any instance's `cache` are named. */
const CACHE_ENTRY = /^\.?[\da-f]{64}\b/;

/** The scanner lists the files, as it knows what a project ignores. */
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
    this.files = new Scanner({ sources }).files.map((file) => resolve(file))
      .filter((file) =>
        !CACHE_ENTRY.test(basename(file)) && this.#watch(context, dirname(file))
      );
  }

  /** Whether listing again would give the same. */
  holdsIn({ listFolder, readFile }: Context): boolean {
    return [...this.#folders].every(([path, was]) =>
      listFolder(path) === was
    ) &&
      [...this.#ignoreFiles].every(([path, was]) => readFile(path) === was);
  }

  /** Watches `folder` and those on the way to it; `false` if it holds output. */
  #watch(context: Context, folder: string, { isDeep = false } = {}): boolean {
    const isAsked = this.#bases.includes(folder);
    const isBelowBase = !isAsked &&
      this.#bases.some((base) => isWithin(folder, base));
    if (isBelowBase && !this.#watch(context, dirname(folder))) return false;
    if (folder === this.#cache) return false;

    if (!this.#folders.has(folder)) {
      const entries = context.listFolder(folder);
      this.#folders.set(folder, entries);
      if (entries?.some(({ name }) => name === ".gitignore")) {
        const file = join(folder, ".gitignore");
        this.#ignoreFiles.set(file, context.readFile(file));
      }
    }
    const entries = this.#folders.get(folder) ?? [];
    if (!isAsked && isDump(entries)) return false;

    for (const { name, isFolder, isLink } of isDeep ? entries : []) {
      if (!isFolder || isLink || /^(?:node_modules|\.git)$/.test(name)) {
        continue;
      }
      this.#watch(context, join(folder, name), { isDeep });
    }
    return true;
  }
}
