import { type Body, headersOf } from "../assets/body.ts";
import { withFingerprint } from "../assets/fingerprints.ts";
import { takesDeltas } from "../compression/deltas.ts";
import { isCompressible } from "../compression/variants.ts";
import type { Bytes } from "../text/bytes.ts";

/** Response headers by name; `null` takes away one of Darkroom's. */
export type HeaderOverrides = Readonly<Record<string, string | null>>;

/** Header values by lower-case name. */
export type HeaderRecord = Record<string, string>;

/** The headers of `body`, before any content coding. */
export function headersFor(
  body: Body,
  isVersioned: boolean,
  overrides: HeaderOverrides,
): HeaderRecord {
  const isDictionary = isVersioned && takesDeltas(body);
  return merge([
    headersOf(body, isVersioned),
    {
      "Accept-Ranges": "bytes",
      "Vary": isDictionary
        ? "Accept-Encoding, Available-Dictionary"
        : isCompressible(body.contentType)
        ? "Accept-Encoding"
        : null,
      "Use-As-Dictionary": isDictionary
        ? `match="${withFingerprint(body.url, "*")}"`
        : null,
    },
    overrides,
  ]);
}

/**
 * `headers` for `bytes`, the body in a content coding. Compressors differ, and a
 * strong ETag stands for one sequence of bytes (RFC 9110 section 8.8.1).
 */
export function inEncoding(
  headers: HeaderRecord,
  encoding: string,
  bytes: Bytes,
): HeaderRecord {
  const etag = `${headers.etag!.slice(0, -1)}-${encoding}-${checksum(bytes)}"`;
  return { ...headers, etag, "content-encoding": encoding };
}

/** Later layers win, except that `Vary` adds up. */
export function merge(layers: readonly HeaderOverrides[]): HeaderRecord {
  const merged = new Map<string, string>();
  for (const [given, value] of layers.flatMap(Object.entries)) {
    const name = given.toLowerCase();
    const earlier = name === "vary" ? merged.get(name) : undefined;
    if (value === null) merged.delete(name);
    else merged.set(name, earlier ? `${earlier}, ${value}` : value);
  }
  return Object.fromEntries(merged);
}

/** FNV-1a, in hex. */
function checksum(bytes: Bytes): string {
  let hash = 0x811c9dc5;
  for (let index = 0; index < bytes.length; index++) {
    hash = Math.imul(hash ^ bytes[index]!, 0x01000193);
  }
  return (hash >>> 0).toString(16);
}
