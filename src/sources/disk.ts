import { LIMITS } from "../limits.ts";
import { type FolderEntry, listFolder, readFile } from "../platform/files.ts";
import { type Bytes, formatSize, sameBytes } from "../text/bytes.ts";
import { Reader } from "./reader.ts";

/** All that builds read, remembered from one run to the next. */
export class Disk {
  readonly files: Reader<Bytes> = new Reader<Bytes>({
    read(file, size) {
      if (size <= LIMITS.file) return readFile(file);
      throw new RangeError(
        `it has ${formatSize(size)}, and the limit is ${
          formatSize(LIMITS.file)
        }`,
      );
    },
    isSame: sameBytes,
  });
  readonly folders: Reader<readonly FolderEntry[]> = new Reader<
    readonly FolderEntry[]
  >({
    read: listFolder,
    isSame: (a, b) =>
      a.length === b.length &&
      a.every(({ name, isFolder, isLink }, index) => {
        const other = b[index]!;
        return name === other.name && isFolder === other.isFolder &&
          isLink === other.isLink;
      }),
    // What a link points to can turn from a file into a folder.
    isVolatile: (entries) => entries.some(({ isLink }) => isLink),
  });

  /** Runs `read`. With `suspects`, all else is taken to be as it was. */
  async run<T>(
    suspects: ReadonlySet<string> | undefined,
    read: () => Promise<T>,
  ): Promise<T> {
    this.startRun(suspects);
    const result = await read();
    this.files.finishRun();
    this.folders.finishRun();
    return result;
  }

  /** Starts a run that reads little, and after which nothing is forgotten. */
  startRun(suspects: ReadonlySet<string> | undefined): void {
    this.files.startRun(suspects);
    this.folders.startRun(suspects);
  }

  /** Whether a file or folder that a run read is no longer as it was then. */
  hasChanged(path: string): boolean {
    return this.files.hasChanged(path) || this.folders.hasChanged(path);
  }
}
