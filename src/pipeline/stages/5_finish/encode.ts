// Encodes a bundle as UTF-8, and after an edit encodes only what changed.
import { setBackgroundTimeout } from "../../../platform/timers.ts";
import { type Bytes, encodeText } from "../../../text/bytes.ts";
import { type Code, type Part, textOf } from "../../../text/code.ts";

/** Where the UTF-8 of a part stands in an earlier bundle. */
interface Encoding {
  /** Weak, so that a module does not keep an outdated bundle alive. */
  readonly bundle: WeakRef<Bytes>;
  readonly start: number;
  readonly end: number;
}

/** Text to encode, or bytes to copy. */
type Piece = Bytes | string;

interface Written {
  readonly bytes: Bytes;
  /** The offset after each piece. */
  readonly ends: readonly number[];
}

const MIN_SPARE_BYTES = 4 * 1024 * 1024;
const SPARE_DELAY_MS = 50;

const encoder = new TextEncoder();
const encodings = new WeakMap<Code, Encoding>();
/** For a large bundle that is being edited, the memory for its next version. */
const spares = new WeakMap<Bytes, Bytes>();

/** The UTF-8 of `parts`, end to end. A part that an earlier bundle has is copied. */
export function encodeParts(parts: readonly Part[]): Bytes {
  const { pieces, earlier } = reusePieces(parts);

  // Source code is nearly all ASCII, so a little slack is nearly always enough.
  const minSize = pieces.reduce((size, { length }) => size + length, 0);
  const written = write(pieces, bufferFor(minSize, earlier)) ??
    write(pieces, new Uint8Array(exactSizeOf(pieces)))!;

  remember(parts, written);
  if (earlier && minSize >= MIN_SPARE_BYTES) {
    spares.delete(earlier);
    prepareSpare(written.bytes);
  }
  return written.bytes;
}

/** Each part as bytes if it was encoded before, and the bundle that it was in. */
function reusePieces(
  parts: readonly Part[],
): { pieces: Piece[]; earlier: Bytes | undefined } {
  let earlier: Bytes | undefined;
  const pieces = parts.map((part): Piece => {
    const encoding = typeof part === "string" ? undefined : encodings.get(part);
    const bundle = encoding?.bundle.deref();
    if (!encoding || !bundle) return textOf(part);

    earlier ??= bundle;
    return bundle.subarray(encoding.start, encoding.end);
  });
  return { pieces, earlier };
}

function remember(parts: readonly Part[], { bytes, ends }: Written): void {
  const bundle = new WeakRef(bytes);
  for (const [index, part] of parts.entries()) {
    if (typeof part === "string") continue;
    const start = ends[index - 1] ?? 0;
    encodings.set(part, { bundle, start, end: ends[index]! });
  }
}

function bufferFor(minSize: number, earlier: Bytes | undefined): Bytes {
  const spare = earlier && spares.get(earlier);
  const fits = spare && spare.length >= minSize &&
    spare.length <= withSlack(withSlack(minSize));
  return fits ? spare : new Uint8Array(withSlack(minSize));
}

/** Touching fresh memory takes ten times as long as a copy, so it is done ahead. */
function prepareSpare(bytes: Bytes): void {
  setBackgroundTimeout(() => {
    spares.set(bytes, new Uint8Array(withSlack(bytes.length)).fill(1));
  }, SPARE_DELAY_MS);
}

/** Returns nothing if `buffer` is too small. */
function write(pieces: readonly Piece[], buffer: Bytes): Written | undefined {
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

function exactSizeOf(pieces: readonly Piece[]): number {
  let size = 0;
  for (const piece of pieces) {
    size += (typeof piece === "string" ? encodeText(piece) : piece).length;
  }
  return size;
}

/** About 1% more. */
function withSlack(size: number): number {
  return size + (size >> 7);
}
