// The large files of a loaded dump, which stay on disk.
import type { Body, OnDisk } from "../assets/body.ts";
import { writeIntegrity } from "../assets/fingerprints.ts";
import { DumpError } from "../errors.ts";
import { fileStatus, readFile } from "../platform/files.ts";
import { digestOfFile } from "../platform/large_files.ts";

type Description = Omit<Body, "bytes" | "onDisk">;

/** The result of checking a file while it had `stamp`. */
interface Check {
  readonly stamp: string;
  readonly isIntact: Promise<boolean>;
}

/**
 * A body whose content stays in one of the files at `paths`. Returns
 * `undefined` unless one of them has that content and can be read in pieces.
 */
export async function storedBody(
  description: Description,
  paths: readonly string[],
  successor: OnDisk["successor"],
): Promise<Body | undefined> {
  const file = new StoredFile(description, paths);
  if (await file.locate() === undefined) return undefined;
  return {
    ...description,
    onDisk: { locate: () => file.locate(), successor },
    get bytes() {
      return file.readWhole();
    },
  };
}

/** Checks a file again whenever it was touched, as a later dump may replace it. */
class StoredFile {
  readonly #description: Description;
  readonly #paths: readonly string[];
  readonly #checks = new Map<string, Check>();
  #lastGood: { path: string; stamp: string } | undefined;

  constructor(description: Description, paths: readonly string[]) {
    this.#description = description;
    this.#paths = paths;
  }

  /** The first of the paths that has the right content now. */
  async locate(): Promise<string | undefined> {
    for (const path of this.#paths) {
      const { stamp, size } = fileStatus(path) ?? {};
      if (stamp === undefined || size !== this.#description.size) continue;

      if (this.#checks.get(path)?.stamp !== stamp) {
        this.#checks.set(path, { stamp, isIntact: this.#verify(path) });
      }
      if (!await this.#checks.get(path)!.isIntact) continue;
      this.#lastGood = { path, stamp };
      return path;
    }
    return undefined;
  }

  readWhole(): Body["bytes"] {
    const { path, stamp } = this.#lastGood!;
    if (fileStatus(path)?.stamp === stamp) return readFile(path);
    throw new DumpError("The file has changed since the dump was loaded", {
      file: path,
      fix: "Load the dump again",
    });
  }

  async #verify(path: string): Promise<boolean> {
    const { size, integrity } = this.#description;
    try {
      return writeIntegrity(await digestOfFile(path, size)) === integrity;
    } catch {
      // The cause may be temporary, such as running out of file descriptors.
      this.#checks.delete(path);
      return false;
    }
  }
}
