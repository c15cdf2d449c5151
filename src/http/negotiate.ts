import { ENCODINGS } from "../compression/variants.ts";
import type { Encoding } from "../platform/zlib.ts";

/** What an `Accept-Encoding` header allows. */
export interface Accepted {
  /** Those that the client likes no less than no encoding, best first. */
  readonly encodings: readonly Encoding[];
  readonly takesDelta: boolean;
}

const MAX_REMEMBERED = 64;

/** Parses `Accept-Encoding`, and remembers the few values that clients send. */
export class Negotiator {
  readonly #known = new Map<string, Accepted>();

  /** What `header` allows. */
  accepted(header: string): Accepted {
    let accepted = this.#known.get(header);
    if (!accepted) {
      if (this.#known.size >= MAX_REMEMBERED) this.#known.clear();
      this.#known.set(header, accepted = parseAcceptEncoding(header));
    }
    return accepted;
  }
}

function parseAcceptEncoding(header: string): Accepted {
  const weights = new Map<string, number>();
  for (const item of header.toLowerCase().split(",")) {
    const [name = "", ...parameters] = item.split(";").map((p) => p.trim());
    const q = parameters.find((p) => /^q\s*=/.test(p))?.split("=")[1] ?? 1;
    weights.set(name === "x-gzip" ? "gzip" : name, Number(q) || 0);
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
