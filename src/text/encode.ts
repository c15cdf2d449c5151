import { type Bytes, encodeText } from "./bytes.ts";
import type { Code, Part } from "./code.ts";

interface Encoding {
  /** Weak, so that a module does not keep an outdated bundle alive. */
  readonly whole: WeakRef<Bytes>;
  readonly start: number;
  readonly end: number;
}

/** Where each code last stood in an output. */
const encodings = new WeakMap<Code, Encoding>();

/**
 * The UTF-8 form of `parts`, end to end. What an earlier output holds is copied
 * from there, so a rebuild encodes only what changed.
 */
export function encodeParts(parts: readonly Part[]): Bytes {
  const pieces = parts.map((part) => {
    if (typeof part === "string") return encodeText(part);
    const known = encodings.get(part);
    return known?.whole.deref()?.subarray(known.start, known.end) ??
      encodeText(part.text);
  });
  const bytes = new Uint8Array(pieces.reduce((n, { length }) => n + length, 0));
  const whole = new WeakRef(bytes);
  let start = 0;
  for (const [index, piece] of pieces.entries()) {
    const part = parts[index]!;
    const end = start + piece.length;
    bytes.set(piece, start);
    if (typeof part !== "string") encodings.set(part, { whole, start, end });
    start = end;
  }
  return bytes;
}
