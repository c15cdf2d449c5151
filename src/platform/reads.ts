// The reads that a build makes by the thousand. They are synchronous, and on
// Deno use its own API: each of the two at least doubles their speed there.
import type { Bytes } from "../text/bytes.ts";
import { builtin } from "./builtins.ts";

interface Kind {
  readonly isFile: boolean;
  readonly isDirectory: boolean;
}

interface Status extends Kind {
  readonly ino: number | null;
  readonly size: number;
  readonly mtime: Date | number | null;
  readonly ctime: Date | number | null;
}

interface Reads {
  cwd(): string;
  statSync(path: string): Status;
  readFileSync(path: string): Bytes;
  readDirSync(
    path: string,
  ): Iterable<Kind & { name: string; isSymlink: boolean }>;
  realPathSync(path: string): string;
}

/** Deno's file reads, or the same built on `node:fs`. All throw on failure. */
export const reads: Reads = (globalThis as { Deno?: Reads }).Deno ?? {
  cwd: () => globalThis.process.cwd(),
  statSync(path) {
    const stat = builtin("node:fs").statSync(path);
    return {
      ino: stat.ino,
      size: stat.size,
      mtime: stat.mtimeMs,
      ctime: stat.ctimeMs,
      isFile: stat.isFile(),
      isDirectory: stat.isDirectory(),
    };
  },
  readFileSync(path) {
    const { readFileSync } = builtin("node:fs");
    const { buffer, byteOffset, length } = readFileSync(path);
    return new Uint8Array(buffer as ArrayBuffer, byteOffset, length);
  },
  readDirSync(path) {
    const { readdirSync } = builtin("node:fs");
    return readdirSync(path, { withFileTypes: true }).map((entry) => ({
      name: entry.name,
      isFile: entry.isFile(),
      isDirectory: entry.isDirectory(),
      isSymlink: entry.isSymbolicLink(),
    }));
  },
  realPathSync(path) {
    const { realpathSync } = builtin("node:fs");
    try {
      // Only the native one gives each name in the case that it has on disk.
      return realpathSync.native(path);
    } catch (error) {
      // It does not work on some of Windows's RAM disks and virtual drives.
      if ((error as { code?: string }).code !== "EISDIR") throw error;
      return realpathSync(path);
    }
  },
};
