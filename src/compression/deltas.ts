// Dictionary-compressed Zstandard (`dcz`), by RFC 9842.
import type { Body } from "../assets/body.ts";
import type { Libraries } from "../libraries.ts";
import { digestOf } from "../platform/digest.ts";
import { type Bytes, concatBytes, toBase64 } from "../text/bytes.ts";
import { findZstd, type Zstd } from "./zstd.ts";

/** Zstandard levels. Neither needs a window past the 8 MB that clients allow. */
export const Effort = { whileServing: 9, inAdvance: 19 } as const;

/** The start of every `dcz` stream, before the SHA-256 of its dictionary. */
const MAGIC = Uint8Array.of(0x5e, 0x2a, 0x4d, 0x18, 0x20, 0, 0, 0);
const MAX_BYTES = 16 * 1024 * 1024;

/** Whether versions of `body` serve as dictionaries for one another. */
export function takesDeltas({ contentType, size }: Body): boolean {
  return /^text\/(?:javascript|css)$/.test(contentType) &&
    size <= MAX_BYTES;
}

/** Makes and caches the deltas between versions of a body. */
export class Deltas {
  readonly #libraries: Libraries;
  readonly #hashes = new WeakMap<Body, Promise<Uint8Array>>();
  /** The deltas by body, then by base. */
  readonly #made = new WeakMap<Body, WeakMap<Body, Promise<Bytes | null>>>();
  #zstd: Promise<Zstd | undefined> | undefined;

  constructor(libraries: Libraries) {
    this.#libraries = libraries;
  }

  /** The one of `versions` that an `Available-Dictionary` header names. */
  async named(
    header: string,
    versions: readonly Body[],
  ): Promise<Body | undefined> {
    for (const version of versions) {
      const hash = toBase64(await this.#hashOf(version));
      if (header.trim() === `:${hash}:`) return version;
    }
    return undefined;
  }

  /**
   * The delta from `base` to `body`; `null` if it cannot be made, or is no
   * smaller than `body`.
   */
  between(base: Body, body: Body, level: number): Promise<Bytes | null> {
    const made = this.#madeFor(body);
    if (!made.has(base)) made.set(base, this.#make(base, body, level));
    return made.get(base)!;
  }

  /** Adds a delta that was read from a dump. */
  adopt(base: Body, body: Body, delta: Bytes): void {
    this.#madeFor(body).set(base, Promise.resolve(delta));
  }

  #madeFor(body: Body): WeakMap<Body, Promise<Bytes | null>> {
    if (!this.#made.has(body)) this.#made.set(body, new WeakMap());
    return this.#made.get(body)!;
  }

  #hashOf(body: Body): Promise<Uint8Array> {
    if (!this.#hashes.has(body)) {
      this.#hashes.set(body, digestOf(body.bytes, "sha256"));
    }
    return this.#hashes.get(body)!;
  }

  async #make(base: Body, body: Body, level: number): Promise<Bytes | null> {
    this.#zstd ??= findZstd(this.#libraries);
    const zstd = await this.#zstd;
    if (!zstd) return null;

    const frame = await zstd(body.bytes, base.bytes, level).catch(() => null);
    if (!frame) return null;

    const delta = concatBytes([MAGIC, await this.#hashOf(base), frame]);
    return delta.length < body.bytes.length ? delta : null;
  }
}
