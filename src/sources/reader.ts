import { fileStatus } from "../platform/files.ts";

interface CacheEntry<T> {
  /** Absent if it could not be read. */
  readonly value: T | undefined;
  /** The file's `FileStatus.stamp`; absent if it does not exist. */
  readonly stamp: string | undefined;
  /**
   * Whether it could change without getting a new stamp, as within one tick of
   * the clock. If so, it must be read again to be compared.
   */
  isRacy: boolean;
  /** The latest run that asked for it. */
  lastRun: number;
}

/** How to read and compare files, or folders. */
interface ReadStrategy<T> {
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
  readonly #strategy: ReadStrategy<T>;
  readonly #cache = new Map<string, CacheEntry<T>>();
  #run = 0;
  #changed: ReadonlySet<string> | undefined;

  constructor(strategy: ReadStrategy<T>) {
    this.#strategy = strategy;
  }

  /**
   * Starts a run. If `changed` is given, only those paths are checked for
   * changes.
   */
  startRun(changed: ReadonlySet<string> | undefined): void {
    this.#run++;
    this.#changed = changed;
  }

  /** Ends a run, and forgets what it did not ask for. */
  finishRun(): void {
    for (const [path, { lastRun }] of this.#cache) {
      if (lastRun === this.#run) continue;
      this.#cache.delete(path);
      this.generation++;
    }
  }

  /** The paths that the latest run asked for, whether or not they exist. */
  paths(): Iterable<string> {
    return this.#cache.keys();
  }

  /** Whether the latest run asked for `path`. */
  wasRead(path: string): boolean {
    return this.#cache.has(path);
  }

  /** The content at `path`; within one run, always the same. */
  read(path: string): T {
    const cached = this.#cache.get(path);
    if (cached?.value !== undefined && this.#isFresh(path, cached)) {
      cached.lastRun = this.#run;
      return cached.value;
    }

    if (!cached) this.generation++;
    const status = statusOf(path);
    let value: T | undefined;
    try {
      value = this.#strategy.read(path, status.size);
      if (this.#isSame(cached?.value, value)) value = cached!.value!;
      return value;
    } finally {
      // A failure is cached too, so that the path is watched.
      const isRacy = status.isRacy || this.#isVolatile(value, status);
      this.#cache.set(path, { ...status, value, isRacy, lastRun: this.#run });
    }
  }

  /** The content at `path`, or `undefined` if it cannot be read. */
  readIfPresent(path: string): T | undefined {
    const cached = this.#cache.get(path);
    const isCachedAsAbsent = cached?.lastRun === this.#run && !cached.stamp &&
      cached.value === undefined;
    return isCachedAsAbsent ? undefined : attempt(() => this.read(path));
  }

  /** Whether the content at `path` has changed since it was read. */
  hasChanged(path: string): boolean {
    const cached = this.#cache.get(path);
    if (!cached) return false;

    const status = statusOf(path);
    if (!cached.isRacy && cached.stamp === status.stamp) return false;

    const value = attempt(() => this.#strategy.read(path, status.size));
    const isSame = value === cached.value || this.#isSame(cached.value, value);
    if (!isSame) return true;

    // Keep the new stamp, so that the next check need not read it again.
    const isRacy = status.isRacy || this.#isVolatile(value, status);
    this.#cache.set(path, { ...cached, ...status, isRacy });
    return false;
  }

  /** Whether `cached` can be used without reading `path` again. */
  #isFresh(path: string, cached: CacheEntry<T>): boolean {
    if (cached.lastRun === this.#run) return true;
    if (this.#changed && !this.#changed.has(path)) return true;
    return !cached.isRacy && cached.stamp === fileStatus(path)?.stamp;
  }

  #isSame(a: T | undefined, b: T | undefined): boolean {
    return a !== undefined && b !== undefined && this.#strategy.isSame(a, b);
  }

  #isVolatile(
    value: T | undefined,
    { stamp }: Pick<CacheEntry<T>, "stamp">,
  ): boolean {
    // On Windows a file cannot be read while another program has it locked.
    if (value === undefined) return stamp !== undefined;
    return this.#strategy.isVolatile?.(value) === true;
  }
}

function statusOf(
  path: string,
): Pick<CacheEntry<unknown>, "stamp" | "isRacy"> & { size: number } {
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
