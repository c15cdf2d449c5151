import { whenIdle } from "../platform/timers.ts";
import { type Bytes, encodeText } from "../text/bytes.ts";
import type { Code, Part } from "../text/code.ts";

interface Encoding {
  /** Weak, so that a module does not keep an outdated bundle alive. */
  readonly whole: WeakRef<Bytes>;
  readonly start: number;
  readonly end: number;
}

/** Where each code last stood in an output. */
const encodings = new WeakMap<Code, Encoding>();

/** Memory for the next version of a large output that has been rebuilt before. */
const spares = new WeakMap<Bytes, Bytes>();
const MIN_SPARE_BYTES = 4 * 1024 * 1024;
const SPARE_SLACK_BYTES = 64 * 1024;

/**
 * The UTF-8 form of `parts`, end to end. What an earlier output holds is copied
 * from there, so a rebuild encodes only what changed.
 */
export function encodeParts(parts: readonly Part[]): Bytes {
  let earlier: Bytes | undefined;
  const pieces = parts.map((part) => {
    if (typeof part === "string") return encodeText(part);
    const known = encodings.get(part);
    const holder = known?.whole.deref();
    earlier ??= holder;
    return holder?.subarray(known!.start, known!.end) ?? encodeText(part.text);
  });
  const bytes = allocate(
    pieces.reduce((n, { length }) => n + length, 0),
    earlier,
  );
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

/** First touching fresh memory takes ten times as long as the copy into it. */
function allocate(size: number, earlier: Bytes | undefined): Bytes {
  if (!earlier || size < MIN_SPARE_BYTES) return new Uint8Array(size);
  const spare = spares.get(earlier);
  const fits = spare && spare.length >= size &&
    spare.length <= size + 2 * SPARE_SLACK_BYTES;
  const bytes = fits ? spare.subarray(0, size) : new Uint8Array(size);
  spares.delete(earlier);
  whenIdle(
    () => spares.set(bytes, new Uint8Array(size + SPARE_SLACK_BYTES).fill(1)),
    50,
  );
  return bytes;
}
