import { encodePath, extensionOf } from "../sources/paths.ts";
import { type Bytes, fromBase64, toBase64, toHex } from "../text/bytes.ts";
import { withCharset } from "./content_type.ts";

/** Finished bytes, named by their digest. */
export interface Body {
  /** The versioned URL path; for a pristine asset, its only one. */
  readonly url: string;
  readonly bytes: Bytes;
  readonly contentType: string;
  readonly fingerprint: string;
  readonly integrity: string;
}

/** The hash functions of Subresource Integrity. */
export type IntegrityAlgorithm = "sha256" | "sha384" | "sha512";

/** What decides the URL of a logical path. */
export interface UrlRules {
  readonly prefix: string;
  isPristine(path: string): boolean;
}

const FINGERPRINT_BYTES = 16;
const FINGERPRINT = /-([\da-f]{32})(?=\.[^./]+$)/;

/** The URL path of `path`, with no fingerprint. */
export function unversionedUrl(path: string, rules: UrlRules): string {
  return (rules.isPristine(path) ? "" : rules.prefix) + encodePath(path);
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

/** Whether `url` holds the fingerprint of this content. */
export function isVersionedUrl(
  url: string,
  { integrity }: Pick<Body, "integrity">,
): boolean {
  return fingerprintIn(url) === fingerprintOf(integrity);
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
  return `sha384-${toBase64(await digestOf(bytes, "sha384"))}`;
}

/** The fingerprint of the content that has this integrity. */
export function fingerprintOf(integrity: string): string {
  const digest = fromBase64(integrity.slice("sha384-".length));
  return toHex(digest.subarray(0, FINGERPRINT_BYTES));
}

/** Digests `bytes`; unless `isPristine`, the fingerprint goes into `url`. */
export async function createBody(
  bytes: Bytes,
  { url, contentType, isPristine = false }: {
    url: string;
    contentType: string;
    isPristine?: boolean;
  },
): Promise<Body> {
  const integrity = await integrityOf(bytes);
  const fingerprint = fingerprintOf(integrity);
  const stem = url.slice(0, url.length - extensionOf(url).length);
  return {
    url: isPristine ? url : `${stem}-${fingerprint}${extensionOf(url)}`,
    bytes,
    contentType,
    fingerprint,
    integrity,
  };
}

/** The digest of `bytes`. */
export async function digestOf(
  bytes: Bytes,
  algorithm: IntegrityAlgorithm,
): Promise<Uint8Array> {
  const name = algorithm.replace("sha", "SHA-");
  return new Uint8Array(await crypto.subtle.digest(name, bytes));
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
