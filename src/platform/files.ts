// Finding, reading and watching files.
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { type Bytes, decodeText } from "../text/bytes.ts";
import { builtin } from "./builtins.ts";
import { reads } from "./reads.ts";

export { basename, dirname, join, relative, resolve };

/** A name in a folder. A link counts as what it points to. */
export interface FolderEntry {
  readonly name: string;
  /** Dangling links count as files, so that reading them says why. */
  readonly isFolder: boolean;
  readonly isLink: boolean;
}

/** What the file system says about a file without reading it. */
export interface FileStatus {
  /** Differs whenever the file system can tell that the file changed. */
  readonly stamp: string;
  /** When content or metadata last changed; programs cannot set this back. */
  readonly changedAt: number;
  readonly size: number;
}

/** The absolute form of a path or `file:` URL. */
export function absolutePath(location: string | URL, base = ""): string {
  const isUrl = location instanceof URL || location.startsWith("file:");
  return resolve(
    base,
    isUrl ? builtin("node:url").fileURLToPath(location) : location,
  );
}

/** `path` with links resolved, as far as it exists. */
export function realPath(path: string): string {
  try {
    return reads.realPathSync(path);
  } catch {
    const parent = dirname(path);
    return parent === path ? path : join(realPath(parent), basename(path));
  }
}

/** Whether `path` is `folder` or lies below it. */
export function isWithin(path: string, folder: string): boolean {
  return path === folder ||
    path.startsWith(folder.endsWith(sep) ? folder : folder + sep);
}

/** `folder` and each one above it, up to the root. */
export function foldersAbove(folder: string): string[] {
  const parent = dirname(folder);
  return parent === folder ? [folder] : [folder, ...foldersAbove(parent)];
}

/** The files and folders in `folder`, in an order that no machine changes. */
export function listFolder(folder: string): FolderEntry[] {
  const entries: FolderEntry[] = [];
  for (const entry of reads.readDirSync(folder)) {
    const isLink = entry.isSymlink;
    const target = isLink ? statOf(join(folder, entry.name)) : entry;
    const isFolder = target?.isDirectory ?? false;
    // Reading a pipe or a device could block for ever.
    if (!target || isFolder || target.isFile) {
      entries.push({ name: entry.name, isFolder, isLink });
    }
  }
  return entries.sort((a, b) => a.name < b.name ? -1 : 1);
}

/** The status of `file`, or `undefined` if it cannot be reached. */
export function fileStatus(file: string): FileStatus | undefined {
  const stat = statOf(file);
  return stat && {
    stamp: `${stat.ino}:${stat.size}:${Number(stat.mtime)}:${
      Number(stat.ctime)
    }`,
    changedAt: Number(stat.ctime),
    size: stat.size,
  };
}

/** The content of `file`. */
export function readFile(file: string): Bytes {
  return reads.readFileSync(file);
}

/** The `package.json` in `folder`, if there is one that can be read. */
export function readPackageJson(
  folder: string,
): Record<string, unknown> | undefined {
  try {
    return JSON.parse(decodeText(readFile(join(folder, "package.json"))));
  } catch {
    return undefined;
  }
}

/**
 * Hears of changes directly in `folder`, until the function returned is called.
 * Keeps no process alive: `deno serve` must end when its server does.
 */
export function watchFolder(
  folder: string,
  onEvent: () => void,
  onFailure: () => void,
): () => void {
  const fail = (error: unknown) => isAbsent(error) || onFailure();
  try {
    const watcher = builtin("node:fs").watch(folder, onEvent).on("error", fail);
    watcher.unref();
    return () => watcher.close();
  } catch (error) {
    fail(error);
    return () => {};
  }
}

/** Whether an error says only that there is no such file. */
export function isAbsent(error: unknown): boolean {
  const { code } = error as { code?: string };
  return code === "ENOENT" || code === "ENOTDIR";
}

function statOf(path: string): ReturnType<typeof reads.statSync> | undefined {
  try {
    return reads.statSync(path);
  } catch {
    return undefined;
  }
}
