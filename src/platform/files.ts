// The one door to the file system. Reads are synchronous because, for many
// small files, that is several times faster on Deno.
import * as fs from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import type { Bytes } from "../text/bytes.ts";

export { dirname, join, resolve };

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
export function absolutePath(location: string | URL): string {
  const isUrl = location instanceof URL || location.startsWith("file:");
  return resolve(isUrl ? fileURLToPath(location) : location);
}

/** `path` with links resolved, as far as it exists. */
export function realPath(path: string): string {
  try {
    return fs.realpathSync(path);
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

/** The files and folders in `folder`, in an order that no machine changes. */
export function listFolder(folder: string): FolderEntry[] {
  const entries: FolderEntry[] = [];
  for (const entry of fs.readdirSync(folder, { withFileTypes: true })) {
    const isLink = entry.isSymbolicLink();
    const target = isLink ? statOf(join(folder, entry.name)) : entry;
    const isFolder = target?.isDirectory() ?? false;
    // Reading a pipe or a device could block for ever.
    if (!target || isFolder || target.isFile()) {
      entries.push({ name: entry.name, isFolder, isLink });
    }
  }
  return entries.sort((a, b) => a.name < b.name ? -1 : 1);
}

/** The status of `file`, or `undefined` if it cannot be reached. */
export function fileStatus(file: string): FileStatus | undefined {
  const stat = statOf(file);
  return stat && {
    stamp: `${stat.ino}:${stat.size}:${stat.mtimeMs}:${stat.ctimeMs}`,
    changedAt: stat.ctimeMs,
    size: stat.size,
  };
}

/** Whether `path` is a regular file, or a link to one. */
export function isFile(path: string): boolean {
  return statOf(path)?.isFile() ?? false;
}

/** The content of `file`. */
export function readFile(file: string): Bytes {
  const { buffer, byteOffset, length } = fs.readFileSync(file);
  return new Uint8Array(buffer as ArrayBuffer, byteOffset, length);
}

/** Hears of changes directly in `folder`, until the function returned is called. */
export function watchFolder(
  folder: string,
  onEvent: () => void,
  onFailure: () => void,
): () => void {
  const fail = (error: unknown) => isAbsent(error) ? onEvent() : onFailure();
  try {
    const watcher = fs.watch(folder, onEvent).on("error", fail);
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

/** Writes `file` so that no reader ever sees a part of it. */
export function replaceFile(file: string, bytes: Bytes): void {
  const temporary = `${file}.${crypto.randomUUID()}`;
  fs.mkdirSync(dirname(file), { recursive: true });
  try {
    fs.writeFileSync(temporary, bytes);
    fs.renameSync(temporary, file);
  } finally {
    fs.rmSync(temporary, { force: true });
  }
}

/** Writes `file` and the folders above it, through to the disk. */
export async function writeDurably(file: string, bytes: Bytes): Promise<void> {
  await fs.promises.mkdir(dirname(file), { recursive: true });
  const handle = await fs.promises.open(file, "w");
  try {
    await handle.writeFile(bytes);
    await handle.sync();
  } finally {
    await handle.close();
  }
}

/** Has the names in `folder` reach the disk, where the system can do that. */
export async function syncFolder(folder: string): Promise<void> {
  const handle = await fs.promises.open(folder).catch(() => {});
  await handle?.sync().catch(() => {});
  await handle?.close();
}

/** Puts the file `from` in the place of `to`, in one step. */
export async function moveFile(from: string, to: string): Promise<void> {
  await fs.promises.mkdir(dirname(to), { recursive: true });
  await fs.promises.rename(from, to);
}

/** The files, links and empty folders below `folder`, relative to it. */
export async function listTree(folder: string): Promise<string[]> {
  const names: string[] = [];
  const entries = await fs.promises.readdir(folder, { withFileTypes: true });
  for (const { name } of entries.filter((entry) => entry.isDirectory())) {
    const inner = await listTree(join(folder, name));
    for (const each of inner) names.push(`${name}/${each}`);
    if (inner.length === 0) names.push(name);
  }
  for (const entry of entries) if (!entry.isDirectory()) names.push(entry.name);
  return names;
}

/** Deletes a file, a link or a folder, if it is there. Follows no link. */
export async function removeTree(path: string): Promise<void> {
  await fs.promises.rm(path, { recursive: true, force: true });
}

/** Deletes `folder` and those above it while they are empty, up to `root`. */
export async function removeEmptyFolders(
  folder: string,
  root: string,
): Promise<void> {
  if (folder === root) return;
  const isGone = await fs.promises.rmdir(folder).then(() => true, () => false);
  if (isGone) await removeEmptyFolders(dirname(folder), root);
}

function statOf(path: string): fs.Stats | undefined {
  try {
    return fs.statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}
