import type { Hash } from "node:crypto";
import type { Bytes } from "../text/bytes.ts";
import { builtin } from "./builtins.ts";

/** Web Crypto copies its input, which for a large one doubles the time. */
const MAX_COPIED_BYTES = 4 * 1024 * 1024;
const MAX_COPIED_ONCE_BYTES = 32 * 1024 * 1024;
const BLOCK_BYTES = 256 * 1024;

let hasSeenLarge = false;
/** The latest large input, with the state of its hash before each block. */
let latest:
  | { bytes: WeakRef<Bytes>; algorithm: string; states: Hash[] }
  | undefined;

/** The digest of `bytes`. */
export async function digestOf(
  bytes: Bytes,
  algorithm: "sha256" | "sha384" | "sha512",
): Promise<Uint8Array> {
  // For just one of moderate size, loading `node:crypto` costs more than the copy.
  const limit = hasSeenLarge ? MAX_COPIED_BYTES : MAX_COPIED_ONCE_BYTES;
  hasSeenLarge ||= bytes.length > MAX_COPIED_BYTES;
  if (bytes.length > limit) return digestOfLarge(bytes, algorithm);

  const name = algorithm.replace("sha", "SHA-");
  return new Uint8Array(await crypto.subtle.digest(name, bytes));
}

/** As `digestOf`, for a caller that cannot wait. */
export function digestNow(bytes: Bytes, algorithm: string): Uint8Array {
  return builtin("node:crypto").createHash(algorithm).update(bytes).digest();
}

/** A rebuilt bundle is the same as before up to the edit, so it resumes there. */
function digestOfLarge(bytes: Bytes, algorithm: string): Uint8Array {
  const { createHash } = builtin("node:crypto");
  const block = (of: Bytes, index: number): Bytes =>
    of.subarray(index * BLOCK_BYTES, (index + 1) * BLOCK_BYTES);
  const earlier = latest?.algorithm === algorithm && latest.bytes.deref();
  const states = [createHash(algorithm)];
  let isSame = Boolean(earlier);
  for (let index = 0; index * BLOCK_BYTES < bytes.length; index++) {
    const own = block(bytes, index);
    isSame &&= builtin("node:buffer").Buffer.compare(
      own,
      block(earlier as Bytes, index),
    ) === 0;
    states.push(
      isSame ? latest!.states[index + 1]! : states[index]!.copy().update(own),
    );
  }
  latest = { bytes: new WeakRef(bytes), algorithm, states };
  return states.at(-1)!.copy().digest();
}
