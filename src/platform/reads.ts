// The reads that a build makes by the thousand. They are synchronous, and on
// Deno its own: each choice makes them at least twice as fast there.
import type { Bytes } from "../text/bytes.ts";
import { builtin } from "./builtins.ts";

/** What kind of thing a name stands for. */
export interface Kind {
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

/** The runtime's fastest way to each; all throw if they fail. */
export const reads: Reads = (globalThis as { Deno?: Reads }).Deno ?? {
  cwd: () => globalThis.process.cwd(),
  statSync(path) {
    const stat = builtin("node:fs").statSync(path);
    const { ino, size, mtimeMs: mtime, ctimeMs: ctime } = stat;
    return {
      ino,
      size,
      mtime,
      ctime,
      isFile: stat.isFile(),
      isDirectory: stat.isDirectory(),
    };
  },
  readFileSync(path) {
    const { buffer, byteOffset, length } = builtin("node:fs").readFileSync(
      path,
    );
    return new Uint8Array(buffer as ArrayBuffer, byteOffset, length);
  },
  readDirSync: (path) =>
    builtin("node:fs").readdirSync(path, { withFileTypes: true }).map((
      entry,
    ) => ({
      name: entry.name,
      isFile: entry.isFile(),
      isDirectory: entry.isDirectory(),
      isSymlink: entry.isSymbolicLink(),
    })),
  realPathSync(path) {
    const { realpathSync } = builtin("node:fs");
    try {
      // Only this one gives each name in the case that it has on disk.
      return realpathSync.native(path);
    } catch (error) {
      // It does not work on some of Windows's RAM disks and virtual drives.
      if ((error as { code?: string }).code !== "EISDIR") throw error;
      return realpathSync(path);
    }
  },
};
