// Reads files piece by piece, so that none is ever in memory whole.
import type { Bytes } from "../text/bytes.ts";
import type { Range } from "../text/code.ts";
import { builtin } from "./builtins.ts";

const HASHING_BYTES = 256 * 1024;

/**
 * Reads a range of `file`, which is opened when the first piece is asked for.
 * `allocate` returns the buffer for a piece; it may be smaller than `remaining`.
 */
export async function* readPieces(
  file: string,
  { start, end }: Range,
  allocate: (remaining: number) => Bytes,
): AsyncGenerator<Bytes, void> {
  const handle = await builtin("node:fs").promises.open(file);
  try {
    for (let at = start; at < end;) {
      const piece = allocate(end - at);
      const { bytesRead } = await handle.read(piece, 0, piece.length, at);
      if (bytesRead === 0) throw new Error(`The file "${file}" was cut short`);
      at += bytesRead;
      yield piece.subarray(0, bytesRead);
    }
  } finally {
    await handle.close();
  }
}

/** The SHA-384 digest of the first `size` bytes of `file`. */
export async function digestOfFile(
  file: string,
  size: number,
): Promise<Uint8Array> {
  const hash = builtin("node:crypto").createHash("sha384");
  const buffer = new Uint8Array(HASHING_BYTES);
  const pieces = readPieces(
    file,
    { start: 0, end: size },
    (remaining) => buffer.subarray(0, remaining),
  );
  for await (const piece of pieces) hash.update(piece);
  return hash.digest();
}
