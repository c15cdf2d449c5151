import { LIMITS } from "../limits.ts";
import { type FolderEntry, listFolder, readFile } from "../platform/files.ts";
import { type Bytes, formatSize, sameBytes } from "../text/bytes.ts";
import { Reader } from "./reader.ts";

/** The files and folders that runs read, cached from one run to the next. */
export class Disk {
  readonly files: Reader<Bytes> = new Reader<Bytes>({
    read: readWithinLimit,
    isSame: sameBytes,
  });
  readonly folders: Reader<readonly FolderEntry[]> = new Reader({
    read: listFolder,
    isSame: sameEntries,
    // What a link points to can turn from a file into a folder.
    isVolatile: (entries) => entries.some(({ isLink }) => isLink),
  });

  /**
   * Calls `read` as one run, then forgets whatever it did not read. If
   * `changed` is given, only those paths are checked for changes.
   */
  async run<T>(
    changed: ReadonlySet<string> | undefined,
    read: () => Promise<T>,
  ): Promise<T> {
    this.startRun(changed);
    const result = await read();
    this.files.finishRun();
    this.folders.finishRun();
    return result;
  }

  /**
   * Starts a partial run, after which nothing is forgotten. If `changed` is
   * given, only those paths are checked for changes.
   */
  startRun(changed: ReadonlySet<string> | undefined): void {
    this.files.startRun(changed);
    this.folders.startRun(changed);
  }

  /** Whether a file or folder has changed since a run read it. */
  hasChanged(path: string): boolean {
    return this.files.hasChanged(path) || this.folders.hasChanged(path);
  }
}

function readWithinLimit(file: string, size: number): Bytes {
  if (size <= LIMITS.file) return readFile(file);
  const limit = formatSize(LIMITS.file);
  throw new RangeError(`it has ${formatSize(size)}, and the limit is ${limit}`);
}

function sameEntries(
  a: readonly FolderEntry[],
  b: readonly FolderEntry[],
): boolean {
  if (a.length !== b.length) return false;
  return a.every(({ name, isFolder, isLink }, index) => {
    const other = b[index]!;
    return name === other.name && isFolder === other.isFolder &&
      isLink === other.isLink;
  });
}
