// What only Bun's server needs.
import type { Bytes } from "../text/bytes.ts";
import { setBackgroundTimeout } from "./timers.ts";

const bun = (globalThis as { Bun?: { file(path: string): Blob } }).Bun;

/** How long new downloads of the same bytes share one blob. */
const SHARING_MS = 60_000;
const blobs = new WeakMap<Bytes, Blob>();

/** Turns off the idle timeout for `request`, if `server` is Bun's. */
export function liftTimeout(server: unknown, request: Request): void {
  const { timeout } = Object(server);
  if (typeof timeout === "function") timeout.call(server, request, 0);
}

/**
 * `file` as a blob, on Bun only. Bun sends a `Content-Length` for a blob, but
 * not for a stream.
 */
export function blobOfFile(file: string): Blob | undefined {
  return bun?.file(file);
}

/**
 * A copy of `bytes` as a blob, on Bun only. Bun sends a `Content-Length` for a
 * blob, but not for a stream.
 */
export function blobOfBytes(bytes: Bytes): Blob | undefined {
  if (bun && !blobs.has(bytes)) {
    blobs.set(bytes, new Blob([bytes]));
    setBackgroundTimeout(() => blobs.delete(bytes), SHARING_MS);
  }
  return blobs.get(bytes);
}
