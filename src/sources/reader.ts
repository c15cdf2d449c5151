import { fileStatus } from "../platform/files.ts";

interface Reading<T> {
  /** Absent if it could not be read. */
  readonly value: T | undefined;
  readonly stamp: string | undefined;
  /** Whether another write could still leave the stamp as it is. */
  isRacy: boolean;
  /** The latest run that asked for it. */
  readIn: number;
}

/** How to read one kind of thing on disk. */
export interface Medium<T> {
  read(path: string, size: number): T;
  isSame(a: T, b: T): boolean;
  /** Whether `value` can change while its stamp does not. */
  isVolatile?(value: T): boolean;
}

// A file system's clock ticks coarsely; some count in whole seconds.
const FINE_TICK_MS = 50;
const COARSE_TICK_MS = 2000;

/**
 * Reads files or folders, and gives the very same value for as long as the
 * content stays the same, so that callers can compare by identity.
 */
export class Reader<T> {
  /** Goes up whenever `paths` changes. */
  generation = 0;
  readonly #medium: Medium<T>;
  readonly #readings = new Map<string, Reading<T>>();
  #run = 0;
  #suspects: ReadonlySet<string> | undefined;

  constructor(medium: Medium<T>) {
    this.#medium = medium;
  }

  /** Starts a run. With `suspects`, all else is taken to be as it was. */
  startRun(suspects: ReadonlySet<string> | undefined): void {
    this.#run++;
    this.#suspects = suspects;
  }

  /** Ends a run, and forgets what it did not ask for. */
  finishRun(): void {
    for (const [path, { readIn }] of this.#readings) {
      if (readIn === this.#run) continue;
      this.#readings.delete(path);
      this.generation++;
    }
  }

  /** All that the latest run asked for, found or not. */
  paths(): Iterable<string> {
    return this.#readings.keys();
  }

  /** Whether `path` is among those. */
  knows(path: string): boolean {
    return this.#readings.has(path);
  }

  /** The content at `path`; within one run, always the same. */
  read(path: string): T {
    const known = this.#readings.get(path);
    const isTrusted = known?.value !== undefined &&
      (known.readIn === this.#run || this.#suspects?.has(path) === false ||
        !known.isRacy && known.stamp === fileStatus(path)?.stamp);
    if (isTrusted) {
      known.readIn = this.#run;
      return known.value!;
    }
    if (!known) this.generation++;
    const status = statusOf(path);
    let value: T | undefined;
    try {
      value = this.#medium.read(path, status.size);
      if (this.#isSame(known?.value, value)) value = known!.value!;
      return value;
    } finally {
      const isRacy = status.isRacy || this.#isVolatile(value, status);
      this.#readings.set(path, { ...status, value, isRacy, readIn: this.#run });
    }
  }

  /** As `read`, but gives `undefined` for what cannot be read. */
  readIfPresent(path: string): T | undefined {
    const known = this.#readings.get(path);
    const isKnownAbsent = known?.readIn === this.#run && !known.stamp &&
      known.value === undefined;
    return isKnownAbsent ? undefined : attempt(() => this.read(path));
  }

  /** Whether `read` would now give something else than it did. */
  hasChanged(path: string): boolean {
    const known = this.#readings.get(path);
    if (!known) return false;
    const status = statusOf(path);
    if (!known.isRacy && known.stamp === status.stamp) return false;
    const value = attempt(() => this.#medium.read(path, status.size));
    if (value !== known.value && !this.#isSame(known.value, value)) return true;
    const isRacy = status.isRacy || this.#isVolatile(value, status);
    this.#readings.set(path, { ...known, ...status, isRacy });
    return false;
  }

  #isSame(a: T | undefined, b: T | undefined): boolean {
    return a !== undefined && b !== undefined && this.#medium.isSame(a, b);
  }

  #isVolatile(
    value: T | undefined,
    { stamp }: Pick<Reading<T>, "stamp">,
  ): boolean {
    // On Windows a file cannot be read while another program has it locked.
    if (value === undefined) return stamp !== undefined;
    return this.#medium.isVolatile?.(value) === true;
  }
}

function statusOf(
  path: string,
): Pick<Reading<unknown>, "stamp" | "isRacy"> & { size: number } {
  const now = Date.now();
  const { stamp, changedAt = 0, size = 0 } = fileStatus(path) ?? {};
  const tick = changedAt % 1000 === 0 ? COARSE_TICK_MS : FINE_TICK_MS;
  return { stamp, size, isRacy: now - changedAt <= tick };
}

function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
