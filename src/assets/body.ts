import { digestOf } from "../platform/digest.ts";
import type { Bytes } from "../text/bytes.ts";
import type { Code } from "../text/code.ts";
import { withCharset } from "./content_type.ts";
import {
  versionedUrl,
  withoutFingerprint,
  writeFingerprint,
  writeIntegrity,
} from "./fingerprints.ts";

/** Finished bytes, named by their digest. */
export interface Body {
  /** The versioned URL path; for a pristine asset, its only one. */
  readonly url: string;
  /** The content. For a body on disk, this reads the whole file. */
  readonly bytes: Bytes;
  /** The number of bytes. */
  readonly size: number;
  /** The media type, without a charset. */
  readonly contentType: string;
  /** The 32 hex digits in its versioned URL. */
  readonly fingerprint: string;
  /** Its SHA-384 Subresource Integrity string. */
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

/** A source map that is made when first requested, so its URL has no fingerprint. */
export interface DeferredMap {
  /** Its URL path. */
  readonly url: string;
  /** The file that it is the source map of, without the comment that says so. */
  code(): Code;
  /** Makes it, once. */
  make(): Promise<Body>;
}

/** What decides the URL and type of a body. */
export interface Naming {
  /** Its unversioned URL path. */
  readonly url: string;
  readonly contentType: string;
  /** Whether that URL is to stay without a fingerprint. */
  readonly isPristine?: boolean;
}

/** The URL path of the version that has `fingerprint`. */
export function urlOfVersion(naming: Naming, fingerprint: string): string {
  return naming.isPristine ? naming.url : versionedUrl(naming.url, fingerprint);
}

/** The `candidates` whose URL differs from that of `body` only in its fingerprint. */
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

/**
 * Fingerprints `bytes`. Only a chunk in a cycle is given a `groupFingerprint`
 * instead.
 */
export async function createBody(
  bytes: Bytes,
  naming: Naming,
  groupFingerprint?: string,
): Promise<Body> {
  const digest = await digestOf(bytes, "sha384");
  const integrity = writeIntegrity(digest);
  const fingerprint = groupFingerprint ?? writeFingerprint(digest);
  const { contentType } = naming;
  return {
    url: urlOfVersion(naming, fingerprint),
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
