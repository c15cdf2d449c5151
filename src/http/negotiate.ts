import { ENCODINGS } from "../compression/variants.ts";
import type { Encoding } from "../platform/zlib.ts";

/** What an `Accept-Encoding` header allows. */
interface Accepted {
  /**
   * The encodings that the client ranks at least as high as none, best first.
   */
  readonly encodings: readonly Encoding[];
  /** Whether the client accepts `dcz`. */
  readonly takesDelta: boolean;
}

const MAX_CACHED = 64;

/** Parses `Accept-Encoding`, and remembers the few values that clients send. */
export class Negotiator {
  readonly #cache = new Map<string, Accepted>();

  /** What `header` allows. */
  accepted(header: string): Accepted {
    let accepted = this.#cache.get(header);
    if (!accepted) {
      if (this.#cache.size >= MAX_CACHED) this.#cache.clear();
      accepted = parseAcceptEncoding(header);
      this.#cache.set(header, accepted);
    }
    return accepted;
  }
}

function parseAcceptEncoding(header: string): Accepted {
  const weights = new Map<string, number>();
  for (const item of header.toLowerCase().split(",")) {
    const [name = "", ...parameters] = item.split(";")
      .map((part) => part.trim());
    const quality = parameters.find((parameter) => /^q\s*=/.test(parameter));
    const weight = quality ? Number(quality.split("=")[1]) || 0 : 1;
    weights.set(name === "x-gzip" ? "gzip" : name, weight);
  }

  const weightOf = (name: string): number =>
    weights.get(name) ?? weights.get("*") ?? 0;
  return {
    encodings: ENCODINGS
      .filter((name) => weightOf(name) > 0)
      .filter((name) => weightOf(name) >= weightOf("identity"))
      .sort((a, b) => weightOf(b) - weightOf(a)),
    takesDelta: (weights.get("dcz") ?? 0) > 0,
  };
}
