import type { Bytes } from "../text/bytes.ts";
import { builtin } from "./builtins.ts";

/** Web Crypto copies its input, which for a large one doubles the time. */
const MAX_COPIED_BYTES = 4 * 1024 * 1024;

/** The digest of `bytes`. */
export async function digestOf(
  bytes: Bytes,
  algorithm: "sha256" | "sha384" | "sha512",
): Promise<Uint8Array> {
  if (bytes.length > MAX_COPIED_BYTES) {
    return builtin("node:crypto").createHash(algorithm).update(bytes).digest();
  }
  const name = algorithm.replace("sha", "SHA-");
  return new Uint8Array(await crypto.subtle.digest(name, bytes));
}
