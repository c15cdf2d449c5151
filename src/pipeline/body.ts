import { digestOf } from "../platform/digest.ts";
import { extensionOf } from "../sources/paths.ts";
import {
  type Bytes,
  encodeText,
  fromBase64,
  toBase64,
  toHex,
} from "../text/bytes.ts";
import type { Code } from "../text/code.ts";
import { withCharset } from "./content_type.ts";

/** Finished bytes, named by their digest. */
export interface Body {
  /** The versioned URL path; for a pristine asset, its only one. */
  readonly url: string;
  /** Asking for those of a body on disk reads the whole file. */
  readonly bytes: Bytes;
  readonly size: number;
  readonly contentType: string;
  readonly fingerprint: string;
  readonly integrity: string;
  /** Present for a large file of a loaded dump. */
  readonly onDisk?: OnDisk;
}

/** Content that is not held in memory. */
export interface OnDisk {
  /** The file that has the content now, if one still does. */
  locate(): Promise<string | undefined>;
  /** What a later dump into the same folder has put at its plain `url`. */
  successor(url: string): Promise<Body | undefined>;
}

/** A body that is made when first asked for, so its URL has no fingerprint. */
export interface DeferredMap {
  /** Its URL path. */
  readonly url: string;
  /** The file that it is the source map of, without the comment that says so. */
  code(): Code;
  /** Makes it, once. */
  make(): Promise<Body>;
}

/** The hash functions of Subresource Integrity. */
export type IntegrityAlgorithm = "sha256" | "sha384" | "sha512";

/** What decides the URL and type of a body. */
export interface Naming {
  /** Its unversioned URL path. */
  readonly url: string;
  readonly contentType: string;
  /** Whether that URL is to stay without a fingerprint. */
  readonly isPristine?: boolean;
}

const FINGERPRINT_BYTES = 16;
const FINGERPRINT = /-([\da-f]{32})(?=\.[^./]+$)/;

/** The URL path of content with this fingerprint. */
export function versionedUrl(naming: Naming, fingerprint: string): string {
  const { url, isPristine } = naming;
  const stem = url.slice(0, url.length - extensionOf(url).length);
  return isPristine ? url : `${stem}-${fingerprint}${extensionOf(url)}`;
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

/** Those of `candidates` whose URL differs from that of `body` in fingerprint. */
export function otherVersions(
  { url }: Body,
  candidates: readonly Body[],
): Body[] {
  const name = withoutFingerprint(url);
  return candidates.filter((other) =>
    other.url.length === url.length && other.url !== url &&
    withoutFingerprint(other.url) === name
  );
}

/** The SHA-384 Subresource Integrity string of `bytes`. */
export async function integrityOf(bytes: Bytes): Promise<string> {
  return writeIntegrity(await digestOf(bytes, "sha384"));
}

/** The fingerprint of the content that has this integrity. */
export function fingerprintOf(integrity: string): string {
  return writeFingerprint(fromBase64(integrity.slice("sha384-".length)));
}

/** 32 hex digits that stand for `text`. */
export async function hashText(text: string): Promise<string> {
  return writeFingerprint(await digestOf(encodeText(text), "sha384"));
}

/** Digests `bytes`. Only a chunk in a cycle is given its fingerprint. */
export async function createBody(
  bytes: Bytes,
  naming: Naming,
  groupFingerprint?: string,
): Promise<Body> {
  const digest = await digestOf(bytes, "sha384");
  const integrity = writeIntegrity(digest);
  const fingerprint = groupFingerprint ?? writeFingerprint(digest);
  const url = versionedUrl(naming, fingerprint);
  const { contentType } = naming;
  return {
    url,
    bytes,
    size: bytes.length,
    contentType,
    fingerprint,
    integrity,
  };
}

/** The headers that describe `body` at a versioned URL, or at a plain one. */
export function headersOf(
  body: Body,
  isVersioned: boolean,
): Record<string, string> {
  return {
    "Content-Type": withCharset(body.contentType),
    "Cache-Control": isVersioned
      ? "public, max-age=31536000, immutable"
      : "no-cache",
    "ETag": `"${body.fingerprint}"`,
    "X-Content-Type-Options": "nosniff",
  };
}

/** The Subresource Integrity string of a SHA-384 digest. */
export function writeIntegrity(digest: Uint8Array): string {
  return `sha384-${toBase64(digest)}`;
}

function writeFingerprint(digest: Uint8Array): string {
  return toHex(digest.subarray(0, FINGERPRINT_BYTES));
}
