import type { Body } from "../assets/body.ts";
import { kindOf } from "../assets/content_type.ts";
import type { Cache } from "../cache.ts";
import { keepAlive, setBackgroundTimeout } from "../platform/timers.ts";
import { Compressor, type Encoding } from "../platform/zlib.ts";
import type { Bytes } from "../text/bytes.ts";

/** The encodings, best first. */
export const ENCODINGS: readonly Encoding[] = ["br", "gzip"];

/**
 * The compressed forms of one content. Each is absent until it is made, and
 * `null` if it is no smaller.
 */
export type Encoded = { [E in Encoding]?: Bytes | null };

const COMPRESSIBLE_BINARY =
  /^(?:application\/(?:wasm|x-subrip|vnd\.ms-fontobject)|font\/[ot]tf|image\/(?:x-icon|bmp))$/;
/** By then a build script has ended, or a server has started listening. */
const START_DELAY_MS = 20;
/** How long the worker is kept once there is nothing to compress. */
const WORKER_IDLE_MS = 1000;

/** Whether content of this type is worth compressing, unlike a PNG. */
export function isCompressible(contentType: string): boolean {
  return !kindOf("", contentType).isBinary ||
    COMPRESSIBLE_BINARY.test(contentType);
}

interface Task {
  readonly body: Body;
  readonly encoding: Encoding;
  readonly waiters: ((error?: unknown) => void)[];
}

/** Compresses each content once, in the background, and keeps the results. */
export class Variants {
  readonly #cache: Cache | undefined;
  readonly #compressor = new Compressor();
  readonly #encoded = new Map<string, Encoded>();
  readonly #tasks = new Map<string, Task>();
  /** The keys of the tasks that a caller waits for, and of the running one. */
  readonly #urgent = new Set<string>();
  #isWorking = false;
  #holds = 0;

  constructor(cache: Cache | undefined) {
    this.#cache = cache;
  }

  /** The compressed forms of `body`. The object fills as they are made. */
  of({ fingerprint }: Body): Encoded {
    if (!this.#encoded.has(fingerprint)) this.#encoded.set(fingerprint, {});
    return this.#encoded.get(fingerprint)!;
  }

  /**
   * Queues `current` for compression in the background, and forgets the results
   * for every body that is neither in it nor in `retained`.
   */
  prepare(current: readonly Body[], retained: readonly Body[]): void {
    const kept = new Set(
      [...current, ...retained].map(({ fingerprint }) => fingerprint),
    );
    for (const fingerprint of this.#encoded.keys()) {
      if (!kept.has(fingerprint)) this.#encoded.delete(fingerprint);
    }
    this.stop();

    const bodies = current.filter((body) => isCompressible(body.contentType))
      // Only a debugger asks for a source map, so those wait until one does.
      .filter(({ url }) => !url.endsWith(".map"));
    // Gzip goes first, as it is quicker.
    for (const encoding of ENCODINGS.toReversed()) {
      for (const body of bodies) this.#enqueue(body, encoding);
    }
    if (this.#tasks.size > 0) {
      setBackgroundTimeout(() => this.#work(), START_DELAY_MS);
    }
  }

  /** Compresses `body` in one encoding, ahead of the queue. */
  async make(body: Body, encoding: Encoding): Promise<Bytes | null> {
    const key = this.#enqueue(body, encoding);
    const encoded = this.of(body);
    if (key === undefined) return encoded[encoding]!;

    this.#urgent.add(key);
    await new Promise<void>((resolve, reject) => {
      const { waiters } = this.#tasks.get(key)!;
      waiters.push((error) => error ? reject(error) : resolve());
      this.#work();
    });
    return encoded[encoding] ?? null;
  }

  /** Every form of `body` that is smaller than it. */
  async all(body: Body): Promise<[Encoding, Bytes][]> {
    if (!isCompressible(body.contentType)) return [];

    const forms: [Encoding, Bytes][] = [];
    for (const encoding of ENCODINGS) {
      const bytes = await keepAlive(this.make(body, encoding));
      if (bytes) forms.push([encoding, bytes]);
    }
    return forms;
  }

  /** Pauses background compression until `work` has settled. */
  holdUntil<T>(work: Promise<T>): Promise<T> {
    this.#holds++;
    return work.finally(() => {
      this.#holds--;
      setBackgroundTimeout(() => this.#work(), START_DELAY_MS);
    });
  }

  /** Drops the queued tasks that no caller waits for. */
  stop(): void {
    for (const key of this.#tasks.keys()) {
      if (!this.#urgent.has(key)) this.#tasks.delete(key);
    }
  }

  /** Queues a task and returns its key, unless its result is already there. */
  #enqueue(body: Body, encoding: Encoding): string | undefined {
    if (this.of(body)[encoding] !== undefined) return undefined;
    const key = encoding + body.fingerprint;
    if (!this.#tasks.has(key)) {
      this.#tasks.set(key, { body, encoding, waiters: [] });
    }
    return key;
  }

  /** Does one task, and gives the event loop a turn before the next. */
  async #work(): Promise<void> {
    if (this.#isWorking) return;
    const key = this.#nextKey();
    if (key === undefined) return;

    const task = this.#tasks.get(key)!;
    const encoded = this.of(task.body);
    this.#isWorking = true;
    this.#urgent.add(key);
    let failure: unknown;
    try {
      encoded[task.encoding] = await this.#compress(task);
    } catch (error) {
      // The content is still served, uncompressed.
      encoded[task.encoding] = null;
      failure = error;
    }
    this.#tasks.delete(key);
    this.#urgent.delete(key);
    this.#isWorking = false;

    for (const waiter of task.waiters) waiter(failure);
    if (this.#tasks.size > 0) setBackgroundTimeout(() => this.#work(), 0);
    else setBackgroundTimeout(() => this.#stopIdleWorker(), WORKER_IDLE_MS);
  }

  #nextKey(): string | undefined {
    const [urgent] = this.#urgent;
    if (urgent !== undefined || this.#holds > 0) return urgent;
    const [oldest] = this.#tasks.keys();
    return oldest;
  }

  #stopIdleWorker(): void {
    if (!this.#isWorking) this.#compressor.stopWorker();
  }

  async #compress({ body, encoding }: Task): Promise<Bytes | null> {
    const key = ["compress", encoding, body.integrity];
    let bytes = await this.#cache?.get(key);
    if (!bytes) {
      bytes = await this.#compressor.compress(body.bytes, encoding);
      await this.#cache?.set(key, bytes);
    }
    return bytes.length < body.bytes.length ? bytes : null;
  }
}
