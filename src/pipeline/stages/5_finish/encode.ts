import { whenIdle } from "../../../platform/timers.ts";
import type { Bytes } from "../../../text/bytes.ts";
import { type Code, type Part, textOf } from "../../../text/code.ts";

interface Encoding {
  /** Weak, so that a module does not keep an outdated bundle alive. */
  readonly whole: WeakRef<Bytes>;
  readonly start: number;
  readonly end: number;
}

const encoder = new TextEncoder();
/** Where each code last stood in an output. */
const encodings = new WeakMap<Code, Encoding>();
/** Memory for the next version of a large output that has been rebuilt before. */
const spares = new WeakMap<Bytes, Bytes>();
const MIN_SPARE_BYTES = 4 * 1024 * 1024;

/**
 * The UTF-8 form of `parts`, end to end. What an earlier output holds is copied
 * from there, so a rebuild encodes only what changed.
 */
export function encodeParts(parts: readonly Part[]): Bytes {
  let earlier: Bytes | undefined;
  const pieces = parts.map((part): Bytes | string => {
    const known = typeof part === "string" ? undefined : encodings.get(part);
    const holder = known?.whole.deref();
    earlier ??= holder;
    return holder?.subarray(known!.start, known!.end) ?? textOf(part);
  });
  const least = pieces.reduce((size, { length }) => size + length, 0);
  const spare = earlier && spares.get(earlier);
  const fits = spare && spare.length >= least &&
    spare.length <= withSlack(withSlack(least));
  // Source code is nearly all ASCII, so a little slack is nearly always enough.
  const { bytes, ends } =
    write(pieces, fits ? spare : new Uint8Array(withSlack(least))) ??
      write(pieces, new Uint8Array(sizeOf(pieces)))!;

  const whole = new WeakRef(bytes);
  for (const [index, part] of parts.entries()) {
    if (typeof part === "string") continue;
    encodings.set(part, {
      whole,
      start: ends[index - 1] ?? 0,
      end: ends[index]!,
    });
  }
  if (earlier && least >= MIN_SPARE_BYTES) {
    spares.delete(earlier);
    // First touching fresh memory takes ten times as long as the copy into it.
    whenIdle(
      () => spares.set(bytes, new Uint8Array(withSlack(bytes.length)).fill(1)),
      50,
    );
  }
  return bytes;
}

/** Gives nothing if `buffer` is too small. */
function write(
  pieces: readonly (Bytes | string)[],
  buffer: Bytes,
): { bytes: Bytes; ends: number[] } | undefined {
  const ends: number[] = [];
  let end = 0;
  for (const piece of pieces) {
    if (end + piece.length > buffer.length) return undefined;
    if (typeof piece === "string") {
      const { read, written } = encoder.encodeInto(piece, buffer.subarray(end));
      if (read < piece.length) return undefined;
      end += written;
    } else {
      buffer.set(piece, end);
      end += piece.length;
    }
    ends.push(end);
  }
  return { bytes: buffer.subarray(0, end), ends };
}

function sizeOf(pieces: readonly (Bytes | string)[]): number {
  return pieces.reduce(
    (size, piece) =>
      size + (typeof piece === "string" ? encoder.encode(piece) : piece).length,
    0,
  );
}

function withSlack(size: number): number {
  return size + (size >> 7);
}
