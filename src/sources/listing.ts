// Walks a load path or a public folder.
import { AssetError, AssetNotFoundError, messageOf } from "../errors.ts";
import { type FolderEntry, isAbsent, realPath } from "../platform/files.ts";
import { join } from "../platform/paths.ts";
import type { Disk } from "./disk.ts";

/** The file that marks a folder as a dump, which is never read as input. */
export const MANIFEST_NAME = "darkroom-manifest.json";

/**
 * The folder in which a dump stages its files. It marks its parent as a dump
 * until the manifest is written.
 */
export const STAGING_NAME = ".darkroom-staging";

/** A file, by its logical path and its place on disk. */
export interface ListedFile {
  readonly path: string;
  readonly file: string;
  readonly isLink: boolean;
}

/** Lists folders, and tells later whether they are still as they were. */
export class Listing {
  /** Folders that could not be read. */
  readonly errors: AssetError[] = [];
  /** Folders that were skipped. */
  readonly warnings: AssetError[] = [];
  readonly #disk: Disk;
  readonly #seen = new Map<string, readonly FolderEntry[]>();

  constructor(disk: Disk) {
    this.#disk = disk;
  }

  /** Whether listing again would find the same files. */
  isCurrent(): boolean {
    if (this.errors.length > 0) return false;
    for (const [folder, entries] of this.#seen) {
      if (this.#disk.folders.readIfPresent(folder) !== entries) return false;
    }
    return true;
  }

  /**
   * The files below `root`, skipping the folders whose real paths are in
   * `except`.
   */
  filesBelow(root: string, except: readonly string[] = []): ListedFile[] {
    const files: ListedFile[] = [];

    /** `trail` holds the real paths of `folder` and of those that led to it. */
    const walk = (folder: string, base: string, trail: string[]): void => {
      for (const { name, isFolder, isLink } of this.#entriesOf(folder, base)) {
        if (name === "node_modules") continue;
        if (name.startsWith(".") && name !== ".well-known") continue;

        const path = `${base}/${name.normalize("NFC")}`;
        const file = join(folder, name);
        if (!isFolder) {
          files.push({ path, file, isLink });
          continue;
        }

        const real = isLink ? realPath(file) : join(trail.at(-1)!, name);
        if (trail.includes(real)) this.warnings.push(linkLoop(path));
        else if (!except.includes(real)) walk(file, path, [...trail, real]);
      }
    };
    walk(root, "", [realPath(root)]);
    return files;
  }

  #entriesOf(folder: string, path: string): readonly FolderEntry[] {
    let entries;
    try {
      entries = this.#disk.folders.read(folder);
      this.#seen.set(folder, entries);
    } catch (cause) {
      this.errors.push(unreadableFolder(folder, path, cause));
      return [];
    }

    if (!isDump(entries)) return entries;
    if (path === "") this.errors.push(dumpAsSource(folder));
    return [];
  }
}

/** Whether a folder with these entries is a dump. */
export function isDump(entries: readonly FolderEntry[]): boolean {
  return entries.some(({ name }) =>
    name === MANIFEST_NAME || name === STAGING_NAME
  );
}

function unreadableFolder(
  folder: string,
  path: string,
  cause: unknown,
): AssetError {
  const reason = `Cannot read the folder "${folder}": ${messageOf(cause)}`;
  const details = { path: `${path}/`, cause };
  if (isAbsent(cause)) {
    return new AssetNotFoundError(reason, {
      ...details,
      fix:
        "Create it, or correct its path (which starts at the working directory)",
    });
  }
  return new AssetError(reason, {
    ...details,
    fix: "Check that it is a folder and that this process may read it",
  });
}

function dumpAsSource(folder: string): AssetError {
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
