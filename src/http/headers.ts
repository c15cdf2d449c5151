import { takesDeltas } from "../compression/deltas.ts";
import { isCompressible } from "../compression/variants.ts";
import { type Body, headersOf, withFingerprint } from "../pipeline/body.ts";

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

/** `headers` for the body in a content coding; `tag` sets its ETag apart. */
export function inEncoding(
  headers: HeaderRecord,
  encoding: string,
  tag: string = encoding,
): HeaderRecord {
  const etag = `${headers.etag!.slice(0, -1)}-${tag}"`;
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
