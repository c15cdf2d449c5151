// Finding and reading files.
import { type Bytes, decodeText } from "../text/bytes.ts";
import { basename, dirname, foldedName, join, plainPath } from "./paths.ts";
import { mayRead } from "./permissions.ts";
import { reads } from "./reads.ts";

/** A name in a folder. A link counts as what it points to. */
export interface FolderEntry {
  /** The name, without the folder. */
  readonly name: string;
  /** Dangling links count as files, so that reading them says why. */
  readonly isFolder: boolean;
  /** Whether it is a symbolic link. */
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

/** `path` with links resolved, as far as it exists. */
export function realPath(path: string): string {
  try {
    return plainPath(reads.realPathSync(path));
  } catch {
    const parent = dirname(path);
    return parent === path
      ? path
      : join(realPathIfReadable(parent), basename(path));
  }
}

/** `path` with links resolved, or unchanged if Deno may not read it. */
export function realPathIfReadable(path: string): string {
  return mayRead(path) ? realPath(path) : path;
}

/**
 * Whether two paths are spellings of one entry, as they are on a disk that
 * ignores case or Unicode normalisation. No system tells which disks do, and
 * some mounts give each spelling an inode of its own.
 */
export function isSameEntry(a: string, b: string): boolean {
  if (a === b) return true;
  if (foldedName(a) !== foldedName(b) || !statOf(a) || !statOf(b)) return false;

  const parent = dirname(a);
  if (parent === a) return true;
  return isSameEntry(parent, dirname(b)) &&
    !listsBoth(parent, basename(a), basename(b));
}

/** The files and folders in `folder`, sorted the same way on every machine. */
export function listFolder(folder: string): FolderEntry[] {
  const entries: FolderEntry[] = [];
  for (const entry of reads.readDirSync(folder)) {
    const isLink = entry.isSymlink;
    const target = isLink ? statOf(join(folder, entry.name)) : entry;
    const isFolder = target?.isDirectory ?? false;
    // Reading a pipe or a device could block forever.
    if (!target || isFolder || target.isFile) {
      entries.push({ name: entry.name, isFolder, isLink });
    }
  }
  return entries.sort((a, b) => a.name < b.name ? -1 : 1);
}

/** The status of `file`, or `undefined` if it cannot be reached. */
export function fileStatus(file: string): FileStatus | undefined {
  const stat = statOf(file);
  if (!stat) return undefined;

  const { ino, size, mtime, ctime } = stat;
  return {
    stamp: `${ino}:${size}:${Number(mtime)}:${Number(ctime)}`,
    changedAt: Number(ctime ?? mtime),
    size,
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
  const file = join(folder, "package.json");
  try {
    return mayRead(file) ? JSON.parse(decodeText(readFile(file))) : undefined;
  } catch {
    return undefined;
  }
}

/** Whether an error says only that there is no such file. */
export function isAbsent(error: unknown): boolean {
  const { code } = error as { code?: string };
  return code === "ENOENT" || code === "ENOTDIR";
}

function statOf(path: string): ReturnType<typeof reads.statSync> | undefined {
  try {
    return mayRead(path) ? reads.statSync(path) : undefined;
  } catch {
    return undefined;
  }
}

/** Whether `folder` has two entries with these names. */
function listsBoth(folder: string, a: string, b: string): boolean {
  if (a === b || !mayRead(folder)) return false;

  // Some disks change the Unicode normal form of the names that they store.
  const differInForm = a.normalize() === b.normalize();
  const comparable = (name: string) => differInForm ? name : name.normalize();
  const names = Array.from(
    reads.readDirSync(folder),
    ({ name }) => comparable(name),
  );
  return names.includes(comparable(a)) && names.includes(comparable(b));
}
