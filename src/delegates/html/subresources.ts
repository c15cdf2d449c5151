// Classifies attributes: which hold URLs, in what syntax, and who fetches them.
import type { Range } from "../../text/code.ts";
import { type Span, valueOf } from "./span.ts";
import type { Element } from "./tokenizer.ts";

/** What a URL in an attribute is used for. */
export type Use =
  /** The browser fetches it for the page. */
  | "subresource"
  /** A crawler fetches it for a social preview, if it names a file at all. */
  | "preview"
  /** A user follows it, or a script fetches it or a URL derived from it. */
  | "link"
  /** Counts as a link only if it names media: other text may match by chance. */
  | "data"
  /** Counts as a URL only if it has `?asset-path` or `?asset-content`. */
  | "text";

/** How an attribute's value is written. */
export type Syntax = "url" | "srcset" | "list" | "css" | "refresh" | "html";

/** What an attribute holds. */
export interface ValueKind {
  readonly syntax: Syntax;
  readonly use: Use;
}

/** The `element:attribute` pairs that always name a subresource. */
const FETCHED = new Set(
  `img:src script:src input:src audio:src video:src source:src track:src
  embed:src video:poster object:data body:background table:background
  td:background th:background image:href image:xlink:href use:href
  use:xlink:href feimage:href feimage:xlink:href font-face-uri:xlink:href`
    .split(/\s+/),
);
/** The `rel` values of a `<link>` that names a subresource. */
const FETCHED_LINKS =
  /(?:^|\s)(?:stylesheet|(?:[\w-]+-)?icon(?:-precomposed)?|apple-touch-startup-image|manifest|(?:module)?preload|prefetch)(?:\s|$)/i;
const SVG_PRESENTATION =
  /^(?:fill|stroke|filter|mask|clip-path|cursor|marker-(?:start|mid|end))$/;
const LINKING = /^(?:href|xlink:href|src|poster|action|formaction)$/;
/** The attributes in which lazy loaders and similar scripts take a URL. */
const URL_FOR_SCRIPT =
  /^data-(?:[\w-]+-)?(?:src|srcset|href|url|link|lazy|original|script|iframe|markdown)$/;
/** The attributes in which such scripts take a list of URLs, in varying syntax. */
const LIST_FOR_SCRIPT = /^data-[\w-]*(?:set|video|audio)$/;
/** The names under which `<meta>` gives a file for previews and tiles. */
const META_FILE =
  /^(?:og:(?:image|video|audio)(?::(?:secure_)?url)?|twitter:(?:image(?::src)?|player:stream)|msapplication-(?:\w+logo|tileimage|config)|image|logo|thumbnail(?:url)?|contenturl)$/i;
const SRCSET_CANDIDATE =
  /[\s,]*([^\s,](?:\S*[^\s,])?)(?:,+|(?:[^,(]|\([^)]*\)?)*)/dgy;
/** A path that ends in ".html", or has no extension. */
const PAGE_PATH = /(?:\.html?|\/[^./]*)$/i;
const BEFORE_REFRESH_URL = /^\s*[\d.]+[\s;,]+(?:url\s*=\s*)?(["']?)/i;

/** What the attribute `name` of `element` holds. */
export function kindOfValue(
  page: Span,
  element: Element,
  name: string,
): ValueKind {
  const value = (attribute: string) => valueOf(page, element, attribute) ?? "";

  if (isFetched(element, name, value)) {
    return { syntax: "url", use: "subresource" };
  }
  if (LINKING.test(name)) {
    return { syntax: "url", use: "link" };
  }
  if (name === "srcset" || name === "imagesrcset") {
    return { syntax: "srcset", use: "subresource" };
  }
  if (name === "srcdoc") return { syntax: "html", use: "subresource" };
  if (name === "style" || element.isForeign && SVG_PRESENTATION.test(name)) {
    return { syntax: "css", use: "subresource" };
  }

  if (element.name === "meta" && name === "content") return kindOfMeta(value);
  if (!name.startsWith("data-")) return { syntax: "url", use: "text" };
  return kindOfData(name, value(name));
}

/** Where the URLs are in the value of a `srcset`. */
export function srcsetUrls(srcset: string): Range[] {
  return [...srcset.matchAll(SRCSET_CANDIDATE)].map((candidate) => {
    const [start, end] = candidate.indices![1]!;
    return { start, end };
  });
}

/** Where the URL is in the content of a `<meta http-equiv="refresh">`. */
export function refreshUrls(content: string): Range[] {
  const [before, quote] = BEFORE_REFRESH_URL.exec(content) ?? [];
  if (before === undefined) return [];
  const start = before.length;
  const close = quote ? content.indexOf(quote, start) : -1;
  return [{ start, end: close < 0 ? content.length : close }];
}

/** Where the URLs may be in a list with spaces, commas or bars between them. */
export function listedUrls(list: string): Range[] {
  return [...list.matchAll(/[^\s,|]+/g)].filter(([word]) => word.includes("."))
    .map(({ 0: word, index }) => ({ start: index, end: index + word.length }));
}

function isFetched(
  element: Element,
  name: string,
  value: (attribute: string) => string,
): boolean {
  if (FETCHED.has(`${element.name}:${name}`)) return true;
  if (element.name === "script") {
    return element.isForeign && name.endsWith("href");
  }
  if (element.name !== "link" || name !== "href") return false;

  return FETCHED_LINKS.test(value("rel")) && !preloadsPlainUrl(value);
}

/**
 * Whether a `<link>` loads a page or data ahead of time. The link or script that
 * needs it later has the unversioned URL, so the `<link>` must keep that too.
 */
function preloadsPlainUrl(value: (attribute: string) => string): boolean {
  if (/^(?:fetch|document)$/i.test(value("as"))) return true;
  if (!/prefetch/i.test(value("rel"))) return false;
  const path = `/${value("href")}`.replace(/[?#].*/s, "");
  return PAGE_PATH.test(path);
}

function kindOfData(name: string, value: string): ValueKind {
  const use = URL_FOR_SCRIPT.test(name) ? "link" : "data";
  if (/\burl\(/i.test(value)) return { syntax: "css", use };
  return { syntax: LIST_FOR_SCRIPT.test(name) ? "list" : "url", use };
}

function kindOfMeta(value: (attribute: string) => string): ValueKind {
  if (/^refresh$/i.test(value("http-equiv"))) {
    return { syntax: "refresh", use: "link" };
  }
  const isFile = ["property", "name", "itemprop"]
    .some((attribute) => META_FILE.test(value(attribute)));
  return { syntax: "url", use: isFile ? "preview" : "text" };
}
