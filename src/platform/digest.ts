import type { Hash } from "node:crypto";
import type { Bytes } from "../text/bytes.ts";
import { builtin } from "./builtins.ts";

/** Web Crypto copies its input, which for a large one doubles the time. */
const MAX_WEB_CRYPTO_BYTES = 4 * 1024 * 1024;
const BLOCK_BYTES = 256 * 1024;

/** The latest large input, with the state of its hash before each block. */
let latest:
  | { bytes: WeakRef<Bytes>; algorithm: string; states: Hash[] }
  | undefined;

/** The digest of `bytes`. */
export async function digestOf(
  bytes: Bytes,
  algorithm: "sha256" | "sha384" | "sha512",
): Promise<Uint8Array> {
  if (bytes.length > MAX_WEB_CRYPTO_BYTES) {
    return digestOfLarge(bytes, algorithm);
  }
  const name = algorithm.replace("sha", "SHA-");
  return new Uint8Array(await crypto.subtle.digest(name, bytes));
}

/** The digest of `bytes`, computed synchronously. */
export function digestNow(bytes: Bytes, algorithm: string): Uint8Array {
  return builtin("node:crypto").createHash(algorithm).update(bytes).digest();
}

/**
 * Hashes block by block. A rebuilt bundle matches its last version up to the
 * edit, so hashing resumes at the first block that differs.
 */
function digestOfLarge(bytes: Bytes, algorithm: string): Uint8Array {
  const states = reusableStates(bytes, algorithm);
  const blockCount = Math.ceil(bytes.length / BLOCK_BYTES);
  for (let index = states.length - 1; index < blockCount; index++) {
    states.push(states[index]!.copy().update(blockOf(bytes, index)));
  }

  latest = { bytes: new WeakRef(bytes), algorithm, states };
  return states.at(-1)!.copy().digest();
}

/** The initial state, and those after each leading block that has not changed. */
function reusableStates(bytes: Bytes, algorithm: string): Hash[] {
  const states = [builtin("node:crypto").createHash(algorithm)];
  if (latest?.algorithm !== algorithm) return states;
  const earlier = latest.bytes.deref();
  if (!earlier) return states;

  const { Buffer } = builtin("node:buffer");
  for (let index = 0; index * BLOCK_BYTES < bytes.length; index++) {
    const block = blockOf(bytes, index);
    if (Buffer.compare(block, blockOf(earlier, index)) !== 0) break;
    states.push(latest.states[index + 1]!);
  }
  return states;
}

function blockOf(bytes: Bytes, index: number): Bytes {
  return bytes.subarray(index * BLOCK_BYTES, (index + 1) * BLOCK_BYTES);
}
