import {
  AssetError,
  AssetNotFoundError,
  messageOf,
  type Place,
  UnrecognizedExtensionError,
} from "../errors.ts";
import { isAbsent, join, listFolder, realPath } from "../platform/files.ts";
import { nearest } from "../text/nearest.ts";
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
}

/** The files in the load paths at one moment. */
export class Catalog {
  /** Each asset's file, or its several files if it is a duplicate. */
  readonly files: Map<string, string[]> = new Map();
  /** Load paths and folders that could not be read. */
  readonly errors: AssetError[] = [];
  /** Folders that were passed over. */
  readonly warnings: AssetError[] = [];
  readonly #unregistered = new Set<string>();
  readonly #otherFiles: string[] = [];
  readonly #rules: CatalogRules;

  /** Scans the load paths. */
  constructor(rules: CatalogRules) {
    this.#rules = rules;
    for (const folder of rules.loadPaths) {
      this.#scan(folder, "", [realPath(folder)]);
    }
  }

  /** Every file that was seen, asset or not. */
  allFiles(): string[] {
    return [...[...this.files.values()].flat(), ...this.#otherFiles];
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
      { ...place, fix: fix ?? this.#suggest(path) },
    );
  }

  #suggest(path: string): string {
    if (this.#rules.isExcluded(path)) {
      return 'Change the "exclude" option, which matches it';
    }
    const match = nearest(path, this.files.keys());
    return match
      ? `Did you mean "${match}"?`
      : "Add the file, or correct the path";
  }

  /** `trail` holds the real paths of `folder` and of those that led to it. */
  #scan(folder: string, base: string, trail: readonly string[]): void {
    let entries;
    try {
      entries = listFolder(folder);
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
      this.files.set(path, [...this.files.get(path) ?? [], file]);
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
