// Fingerprints and integrity strings. Both come from the SHA-384 of a body.
import { digestOf } from "../platform/digest.ts";
import { extensionOf } from "../sources/paths.ts";
import {
  type Bytes,
  encodeText,
  fromBase64,
  toBase64,
  toHex,
} from "../text/bytes.ts";

/** The hash functions of Subresource Integrity. */
export type IntegrityAlgorithm = "sha256" | "sha384" | "sha512";

const FINGERPRINT_BYTES = 16;

const FINGERPRINT = /-([\da-f]{32})(?=\.[^./]+$)/;

/** `url` with `fingerprint` before its extension. */
export function versionedUrl(url: string, fingerprint: string): string {
  const stem = url.slice(0, url.length - extensionOf(url).length);
  return `${stem}-${fingerprint}${extensionOf(url)}`;
}

/** `url` without its fingerprint, or `undefined` if it has none. */
export function withoutFingerprint(url: string): string | undefined {
  return FINGERPRINT.test(url) ? url.replace(FINGERPRINT, "") : undefined;
}

/** The fingerprint that `url` holds, if any. */
export function fingerprintIn(url: string): string | undefined {
  return FINGERPRINT.exec(url)?.[1];
}

/** A versioned `url` with `text` in place of its fingerprint. */
export function withFingerprint(url: string, text: string): string {
  return url.replace(FINGERPRINT, `-${text}`);
}

/** The SHA-384 Subresource Integrity string of `bytes`. */
export async function integrityOf(bytes: Bytes): Promise<string> {
  return writeIntegrity(await digestOf(bytes, "sha384"));
}

/** The fingerprint of the content that has this integrity. */
export function fingerprintOf(integrity: string): string {
  return writeFingerprint(fromBase64(integrity.slice("sha384-".length)));
}

/** A digest of `text`, as long as a fingerprint. */
export async function hashText(text: string): Promise<string> {
  return writeFingerprint(await digestOf(encodeText(text), "sha384"));
}

/** The Subresource Integrity string of a SHA-384 digest. */
export function writeIntegrity(digest: Uint8Array): string {
  return `sha384-${toBase64(digest)}`;
}

/** The fingerprint of a SHA-384 digest. */
export function writeFingerprint(digest: Uint8Array): string {
  return toHex(digest.subarray(0, FINGERPRINT_BYTES));
}
