// What only Bun's server needs.
import type { Bytes } from "../text/bytes.ts";
import { whenIdle } from "./timers.ts";

const bun = (globalThis as { Bun?: { file(path: string): Blob } }).Bun;

/** How long the downloads that start share one copy. */
const SHARING_MS = 60_000;
const blobs = new WeakMap<Bytes, Blob>();

/** Lets `request` wait for as long as it takes, if `server` is Bun's. */
export function liftTimeout(server: unknown, request: Request): void {
  const { timeout } = Object(server);
  if (typeof timeout === "function") timeout.call(server, request, 0);
}

/** On Bun, which sends a blob with its length and a stream without: `file`. */
export function blobOfFile(file: string): Blob | undefined {
  return bun?.file(file);
}

/** The same for `bytes`, of which it is a copy. */
export function blobOfBytes(bytes: Bytes): Blob | undefined {
  if (bun && !blobs.has(bytes)) {
    blobs.set(bytes, new Blob([bytes]));
    whenIdle(() => blobs.delete(bytes), SHARING_MS);
  }
  return blobs.get(bytes);
}
