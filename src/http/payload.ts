// The content of a response. A runtime copies the bytes that it is given, once
// for segment client, so large content is streamed piece by piece.
import { readPieces } from "../platform/large_files.ts";
import { blobOfBytes, blobOfFile } from "../platform/serving.ts";
import { type Bytes, concatBytes } from "../text/bytes.ts";
import type { Range } from "../text/code.ts";

/** Up to this size a copy for segment client costs less than a stream. */
const MAX_WHOLE_BYTES = 2 * 1024 * 1024;
/** Up to this size, sending a `Content-Length` is worth one shared copy. */
const MAX_SHARED_BYTES = 32 * 1024 * 1024;

const MEMORY_PIECE_BYTES = 256 * 1024;
/** Larger pieces of a file pile up in Deno's memory before they are collected. */
const FILE_PIECE_BYTES = 32 * 1024;

/** A range of a file. */
interface FileRange extends Range {
  readonly file: string;
}

/** Some of a response's content, in memory or on disk. */
export type Segment = Bytes | FileRange;

/** How many bytes `segment` has. */
export function sizeOf(segment: Segment): number {
  return isInMemory(segment) ? segment.length : segment.end - segment.start;
}

/** A range of `segment`. Nothing is copied. */
export function slice(segment: Segment, { start, end }: Range): Segment {
  return isInMemory(segment)
    ? segment.subarray(start, end)
    : { ...segment, start: segment.start + start, end: segment.start + end };
}

/**
 * A large body as a blob, on a runtime that sends a stream without its
 * `Content-Length`. Browsers need that to show progress, and PDF viewers to ask
 * for ranges.
 */
export function blobWithLength(whole: Segment): Blob | undefined {
  if (sizeOf(whole) <= MAX_WHOLE_BYTES) return undefined;
  if (!isInMemory(whole)) return blobOfFile(whole.file);
  return whole.length <= MAX_SHARED_BYTES ? blobOfBytes(whole) : undefined;
}

/** A response whose content is `segments`, end to end. */
export function respondWith(
  segments: readonly Segment[],
  init: { status?: number; headers: Record<string, string> },
): Response | Promise<Response> {
  const size = segments.reduce((sum, segment) => sum + sizeOf(segment), 0);
  if (size > MAX_WHOLE_BYTES) {
    const headers = { ...init.headers, "content-length": String(size) };
    return new Response(streamOf(segments), { ...init, headers });
  }

  if (!segments.every(isInMemory)) {
    return readAll(segments).then((bytes) => new Response(bytes, init));
  }
  const isOne = segments.length === 1;
  return new Response(isOne ? segments[0] : concatBytes(segments), init);
}

function isInMemory(segment: Segment): segment is Bytes {
  return segment instanceof Uint8Array;
}

async function readAll(segments: readonly Segment[]): Promise<Bytes> {
  const pieces: Bytes[] = [];
  for await (const piece of piecesOf(segments, MAX_WHOLE_BYTES)) {
    pieces.push(piece);
  }
  return concatBytes(pieces);
}

function streamOf(segments: readonly Segment[]): ReadableStream<Bytes> {
  const pieces = piecesOf(segments, FILE_PIECE_BYTES);
  return new ReadableStream({
    async pull(controller) {
      const { done, value } = await pieces.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
    async cancel() {
      await pieces.return();
    },
    // Nothing is read ahead, so a response that nobody reads opens no file.
  }, { highWaterMark: 0 });
}

async function* piecesOf(
  segments: readonly Segment[],
  bytesPerRead: number,
): AsyncGenerator<Bytes, void> {
  const allocate = (remaining: number): Bytes =>
    new Uint8Array(Math.min(remaining, bytesPerRead));

  for (const segment of segments) {
    if (!isInMemory(segment)) {
      yield* readPieces(segment.file, segment, allocate);
      continue;
    }
    // These are views: copies would pile up before they are collected.
    for (let at = 0; at < segment.length; at += MEMORY_PIECE_BYTES) {
      yield segment.subarray(at, at + MEMORY_PIECE_BYTES);
    }
  }
}
