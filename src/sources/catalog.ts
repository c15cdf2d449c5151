import {
  AssetError,
  AssetNotFoundError,
  messageOf,
  type Place,
  UnrecognizedExtensionError,
} from "../errors.ts";
import {
  type FolderEntry,
  isAbsent,
  join,
  realPath,
} from "../platform/files.ts";
import { nearest } from "../text/nearest.ts";
import type { Packages } from "./packages.ts";
import { extensionOf } from "./paths.ts";

/** The file that marks a folder as a dump, which is never read as input. */
export const MANIFEST_NAME = "darkroom-manifest.json";
/** Where a dump's files wait; it marks the folder before the manifest does. */
export const STAGING_NAME = ".darkroom-staging";

/** What decides whether a file is an asset. */
export interface CatalogRules {
  readonly loadPaths: readonly string[];
  isExcluded(path: string): boolean;
  isRegistered(path: string): boolean;
  /** The path under which an asset is served: its own, or its output's. */
  servedPath(path: string): string;
  /** The assets that delegates supply where no load path has them. */
  readonly provided: ReadonlyMap<string, unknown>;
  readonly packages: Packages;
  list(folder: string): readonly FolderEntry[];
}

/** The files in the load paths at one moment. */
export class Catalog {
  /** The npm packages within reach. */
  readonly packages: Packages;
  /** The path under which an asset is served, where that is not its own. */
  readonly aliases: Map<string, string> = new Map();
  /** The files that are links. */
  readonly links: Set<string> = new Set();
  /** Load paths and folders that could not be read. */
  readonly errors: AssetError[] = [];
  /** Folders that were passed over. */
  readonly warnings: AssetError[] = [];
  /** Each asset's file, or its several files if it is a duplicate. */
  readonly #files = new Map<string, string[]>();
  readonly #unregistered = new Set<string>();
  readonly #listings = new Map<string, readonly FolderEntry[]>();
  readonly #otherFiles: string[] = [];
  readonly #rules: CatalogRules;

  /** Scans the load paths. */
  constructor(rules: CatalogRules) {
    this.#rules = rules;
    this.packages = rules.packages;
    for (const folder of rules.loadPaths) {
      this.#scan(folder, "", [realPath(folder)]);
    }
  }

  /** Whether scanning again would give the same. */
  isCurrent(): boolean {
    try {
      return this.errors.length === 0 && [...this.#listings]
        .every(([folder, entries]) => this.#rules.list(folder) === entries);
    } catch {
      return false;
    }
  }

  /** The logical paths of the assets in the load paths. */
  paths(): string[] {
    return [...this.#files.keys()];
  }

  /** The logical path of the asset that answers to `path`, if one does. */
  resolve(path: string): string | undefined {
    if (this.#files.has(path)) return path;
    const exists = this.#rules.provided.has(path) ||
      this.filesOf(path).length > 0;
    return this.aliases.get(path) ?? (exists ? path : undefined);
  }

  /** The other asset that has the name which `path` would be served under. */
  rivalOf(path: string): string | undefined {
    const served = this.#rules.servedPath(path);
    const owner = this.#files.has(served) ? served : this.aliases.get(served);
    return owner === path ? undefined : owner;
  }

  /** Whether `path` is a source that a package ships beside its output. */
  isShippedSource(path: string): boolean {
    return this.rivalOf(path) !== undefined &&
      /[/\\]node_modules[/\\]/.test(realPath(this.filesOf(path)[0]!));
  }

  /** The files that claim an asset's name; none if a delegate supplies it. */
  filesOf(path: string): readonly string[] {
    const files = this.#files.get(path);
    if (files) return files;
    const file = this.#rules.isRegistered(path) && this.packages.fileOf(path);
    return file ? [file] : [];
  }

  /** Every file that was seen, asset or not. */
  allFiles(): string[] {
    return [...[...this.#files.values()].flat(), ...this.#otherFiles];
  }

  /** Whether `path` would be an asset if its extension were registered. */
  isUnregistered(path: string): boolean {
    return this.#unregistered.has(path);
  }

  /** Says why `path`, which is wanted at `place`, is not an asset. */
  explainMissing(path: string, place: Place, fix?: string): AssetError {
    if (this.isUnregistered(path)) {
      const extension = extensionOf(path);
      return new UnrecognizedExtensionError(
        `Cannot use "${path}": its extension is not registered`,
        {
          ...place,
          fix: extension
            ? `Call darkroom.register("${extension}", "its/content-type")`
            : "Give the file an extension",
        },
      );
    }
    return new AssetNotFoundError(
      `Cannot find "${path}" in ${this.#rules.loadPaths.join(", ")}`,
      { ...place, fix: this.#suggest(path, fix) },
    );
  }

  #suggest(path: string, fix: string | undefined): string {
    if (this.#rules.isExcluded(path)) {
      return 'Change the "exclude" option, which matches it';
    }
    const match = nearest(path, this.#files.keys());
    if (!match) return fix ?? "Add the file, or correct the path";
    return `Did you mean "${match}"?${fix ? ` ${fix}` : ""}`;
  }

  /** `trail` holds the real paths of `folder` and of those that led to it. */
  #scan(folder: string, base: string, trail: readonly string[]): void {
    let entries;
    try {
      entries = this.#rules.list(folder);
      this.#listings.set(folder, entries);
    } catch (cause) {
      this.errors.push(unreadableFolder(folder, base, cause));
      return;
    }
    if (
      entries.some(({ name }) =>
        name === MANIFEST_NAME || name === STAGING_NAME
      )
    ) {
      if (base === "") this.errors.push(dumpAsLoadPath(folder));
      return;
    }
    for (const { name, isFolder, isLink } of entries) {
      if (name === "node_modules") continue;
      if (name.startsWith(".") && name !== ".well-known") continue;
      const path = `${base}/${name.normalize("NFC")}`;
      const file = join(folder, name);
      if (!isFolder) {
        if (isLink) this.links.add(file);
        this.#add(path, file);
        continue;
      }
      const real = isLink ? realPath(file) : join(trail.at(-1)!, name);
      if (trail.includes(real)) this.warnings.push(linkLoop(path));
      else this.#scan(file, path, [...trail, real]);
    }
  }

  #add(path: string, file: string): void {
    const isExcluded = this.#rules.isExcluded(path);
    if (!isExcluded && this.#rules.isRegistered(path)) {
      this.#files.set(path, [...this.#files.get(path) ?? [], file]);
      // A file that really has the name comes first, then the first source.
      const served = this.#rules.servedPath(path);
      this.aliases.delete(path);
      if (!this.#files.has(served) && !this.aliases.has(served)) {
        this.aliases.set(served, path);
      }
      return;
    }
    if (!isExcluded) this.#unregistered.add(path);
    this.#otherFiles.push(file);
  }
}

function unreadableFolder(
  folder: string,
  path: string,
  cause: unknown,
): AssetError {
  const isMissing = isAbsent(cause);
  return new (isMissing ? AssetNotFoundError : AssetError)(
    `Cannot read the folder "${folder}": ${messageOf(cause)}`,
    {
      path: `${path}/`,
      fix: isMissing
        ? "Create it, or correct the load path (which starts at the working directory)"
        : "Check that it is a folder and that this process may read it",
      cause,
    },
  );
}

function dumpAsLoadPath(folder: string): AssetError {
  return new AssetError(`The load path "${folder}" is a dump`, {
    path: `/${MANIFEST_NAME}`,
    fix: "Point Darkroom at the sources instead",
  });
}

function linkLoop(path: string): AssetError {
  return new AssetError("Skipped a link to a folder that contains it", {
    path,
    fix: "Remove the link",
  });
}
