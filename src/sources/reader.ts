import { fileStatus, readFile } from "../platform/files.ts";
import { type Bytes, sameBytes } from "../text/bytes.ts";

interface Reading {
  readonly bytes: Bytes;
  /** Absent if another write could still leave the stamp as it is. */
  readonly stamp: string | undefined;
}

// A file system's clock ticks coarsely; some count in whole seconds.
const FINE_TICK_MS = 50;
const COARSE_TICK_MS = 2000;

/**
 * Reads files, and gives the very same array for as long as a file's content
 * stays the same, so that callers can compare by identity.
 */
export class Reader {
  readonly #readings = new Map<string, Reading>();
  readonly #checked = new Set<string>();

  /** The content of `file`; within one run, always the same. */
  read(file: string): Bytes {
    const known = this.#readings.get(file);
    if (known && this.#checked.has(file)) return known.bytes;

    const now = Date.now();
    const status = fileStatus(file);
    if (known?.stamp !== undefined && known.stamp === status?.stamp) {
      this.#checked.add(file);
      return known.bytes;
    }
    const fresh = readFile(file);
    const bytes = known && sameBytes(known.bytes, fresh) ? known.bytes : fresh;
    const changedAt = status?.changedAt ?? now;
    const tick = changedAt % 1000 === 0 ? COARSE_TICK_MS : FINE_TICK_MS;
    const stamp = now - changedAt > tick ? status?.stamp : undefined;
    this.#readings.set(file, { bytes, stamp });
    this.#checked.add(file);
    return bytes;
  }

  /** As `read`, but gives `undefined` for a file that cannot be read. */
  readIfPresent(file: string): Bytes | undefined {
    try {
      return this.read(file);
    } catch {
      return undefined;
    }
  }

  /** Ends a run, forgetting what it did not read and is not among `keep`. */
  finishRun(keep: ReadonlySet<string>): void {
    for (const file of this.#readings.keys()) {
      if (!this.#checked.has(file) && !keep.has(file)) {
        this.#readings.delete(file);
      }
    }
    this.#checked.clear();
  }
}
