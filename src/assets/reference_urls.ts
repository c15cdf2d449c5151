// The text of references: what `?asset-…` asks for, and what replaces it.
import type { BuildOptions } from "../options.ts";
import {
  isRemote,
  percentEncode,
  relativePath,
  resolveUrl,
} from "../sources/paths.ts";
import { toBase64 } from "../text/bytes.ts";
import type { Body } from "./body.ts";
import { withCharset } from "./content_type.ts";

/** What a reference asks for: a URL, or the content in some form. */
export type ReferenceFormat =
  | "versioned"
  | "unversioned"
  | "base64"
  | "utf8"
  | "displace";

/** The formats of each `?asset-…` parameter; the first is its default. */
export const FORMATS: Readonly<Record<string, readonly ReferenceFormat[]>> = {
  path: ["versioned", "unversioned"],
  content: ["base64", "utf8", "displace"],
};

/** An `asset-path` or `asset-content` parameter, in lower case. */
export interface AssetParameter {
  readonly entity: string;
  readonly format: string;
  /** The query without that parameter. */
  readonly otherQuery: string;
}

/** Finds the parameter in `query` that is meant for Darkroom. */
export function assetParameterOf(query: string): AssetParameter | undefined {
  const parameters = query.slice(1).split("&");
  for (const [index, parameter] of parameters.entries()) {
    const match = /^asset-(path|content)(?:=(.*))?$/.exec(
      parameter.toLowerCase(),
    );
    if (!match) continue;
    const entity = match[1]!;
    const others = parameters.toSpliced(index, 1).join("&");
    return {
      entity,
      format: match[2] ?? FORMATS[entity]![0]!,
      otherQuery: others && `?${others}`,
    };
  }
  return undefined;
}

/** The `?asset-…` parameter of a whole URL, unless that is on another host. */
export function assetParameterIn(url: string): AssetParameter | undefined {
  const mayHaveOne = url.includes("?") && !isRemote(url);
  return mayHaveOne ? assetParameterOf(resolveUrl(url, "/")!.query) : undefined;
}

/** Whether `url` has `?asset-path` or `?asset-content`. */
export function asksForAsset(url: string): boolean {
  return assetParameterIn(url) !== undefined;
}

/**
 * `url` as it must be written where the browser resolves it against an asset,
 * not a page.
 */
export function withAssetHost(
  { assetHost }: BuildOptions,
  url: string,
): string {
  return /^\/(?!\/)/.test(url) ? assetHost + url : url;
}

/**
 * How the script at the URL `from` imports the module at `to`. It names no host,
 * as a module that is loaded from two runs twice.
 */
export function specifierOf(
  { assetHost }: BuildOptions,
  { from, to }: { from: string; to: string },
): string {
  return assetHost === "" ? to : relativePath(from, to);
}

/** Encodes what could end a URL early in CSS, HTML or JavaScript. */
export function escapeSuffix(suffix: string): string {
  return suffix.replace(/[\s\p{Cc}"'`()<>\\$]/gu, percentEncode);
}

// Indexed by byte. Commas are encoded for the sake of `srcset`.
const URL_BYTES = Array.from({ length: 256 }, (_, byte) => {
  const character = String.fromCharCode(byte);
  return /[\w.~:/=;!*+@-]/.test(character)
    ? character
    : `%${byte.toString(16).toUpperCase().padStart(2, "0")}`;
});

/** A `data:` URL that gives back exactly the bytes of `body`. */
export function dataUrl(
  { bytes, contentType }: Pick<Body, "bytes" | "contentType">,
  format: "base64" | "utf8",
): string {
  const data = format === "base64"
    ? toBase64(bytes)
    : Array.from(bytes, (byte) => URL_BYTES[byte]).join("");
  const type = withCharset(contentType).replaceAll(" ", "");
  return `data:${type};${format},${data}`;
}
