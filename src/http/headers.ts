import { type Body, headersOf } from "../assets/body.ts";
import { withFingerprint } from "../assets/fingerprints.ts";
import { takesDeltas } from "../compression/deltas.ts";
import { isCompressible } from "../compression/variants.ts";
import type { Bytes } from "../text/bytes.ts";

/** Response headers by name; `null` removes one of Darkroom's. */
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
  return mergeHeaders([
    headersOf(body, isVersioned),
    {
      "Accept-Ranges": "bytes",
      "Vary": varyOf(body, isDictionary),
      "Use-As-Dictionary": isDictionary
        ? `match="${withFingerprint(body.url, "*")}"`
        : null,
    },
    overrides,
  ]);
}

/**
 * The `headers` of a body once it is compressed to `bytes`. The ETag gains a
 * checksum, because compressors differ and a strong ETag stands for one
 * sequence of bytes (RFC 9110 section 8.8.1).
 */
export function inEncoding(
  headers: HeaderRecord,
  encoding: string,
  bytes: Bytes,
): HeaderRecord {
  const etag = `${headers.etag!.slice(0, -1)}-${encoding}-${checksum(bytes)}"`;
  return { ...headers, etag, "content-encoding": encoding };
}

/** Merges sets of headers. Later ones win, except that `Vary` accumulates. */
export function mergeHeaders(layers: readonly HeaderOverrides[]): HeaderRecord {
  const merged = new Map<string, string>();
  for (const [key, value] of layers.flatMap(Object.entries)) {
    const name = key.toLowerCase();
    const earlier = name === "vary" ? merged.get(name) : undefined;
    if (value === null) merged.delete(name);
    else merged.set(name, earlier ? `${earlier}, ${value}` : value);
  }
  return Object.fromEntries(merged);
}

function varyOf(body: Body, isDictionary: boolean): string | null {
  if (isDictionary) return "Accept-Encoding, Available-Dictionary";
  return isCompressible(body.contentType) ? "Accept-Encoding" : null;
}

/** FNV-1a, in hex. */
function checksum(bytes: Bytes): string {
  let hash = 0x811c9dc5;
  for (let index = 0; index < bytes.length; index++) {
    hash = Math.imul(hash ^ bytes[index]!, 0x01000193);
  }
  return (hash >>> 0).toString(16);
}
