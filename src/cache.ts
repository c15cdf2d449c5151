import { messageOf } from "./errors.ts";
import { digestOf } from "./platform/digest.ts";
import { readFile } from "./platform/files.ts";
import { join } from "./platform/paths.ts";
import { requirePermission } from "./platform/permissions.ts";
import { replaceFile } from "./platform/writes.ts";
import {
  type Bytes,
  concatBytes,
  encodeText,
  sameBytes,
  toHex,
} from "./text/bytes.ts";
import { VERSION } from "./version.ts";

const CHECKSUM_BYTES = 32;

/**
 * A folder of results. Each is named by the digest of its key, and starts with
 * a checksum. Entries are written atomically, so processes can share the
 * folder.
 */
export class Cache {
  /** Why the latest entry could not be written, if it could not. */
  failure: string | undefined;
  readonly #folder: string;

  constructor(folder: string) {
    this.#folder = folder;
  }

  /** The result for `key`, unless it is missing or damaged. */
  async get(key: readonly unknown[]): Promise<Bytes | undefined> {
    const name = await nameOf(key);
    let entry: Bytes;
    try {
      requirePermission({ name: "read", path: this.#folder });
      entry = readFile(join(this.#folder, name));
    } catch {
      return undefined;
    }
    const value = entry.subarray(CHECKSUM_BYTES);
    const expected = await checksum(name, value);
    return sameBytes(entry.subarray(0, CHECKSUM_BYTES), expected)
      ? value
      : undefined;
  }

  /** Stores a result. A cache that cannot be written only costs time. */
  async set(key: readonly unknown[], value: Bytes): Promise<void> {
    const name = await nameOf(key);
    const entry = concatBytes([await checksum(name, value), value]);
    try {
      requirePermission({ name: "write", path: this.#folder });
      await replaceFile(join(this.#folder, name), entry);
      this.failure = undefined;
    } catch (error) {
      this.failure = messageOf(error);
    }
  }
}

async function nameOf(key: readonly unknown[]): Promise<string> {
  const json = JSON.stringify([VERSION, ...key], (_, value) => {
    if (value instanceof Map || value instanceof Set) return [...value];
    const isOpaque = typeof value === "function" || value instanceof RegExp;
    return isOpaque ? String(value) : value;
  });
  return toHex(await digestOf(encodeText(json), "sha256"));
}

function checksum(name: string, value: Bytes): Promise<Uint8Array> {
  return digestOf(concatBytes([encodeText(name), value]), "sha256");
}
