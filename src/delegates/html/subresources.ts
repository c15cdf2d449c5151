// Which attributes name a file, and how it comes to be fetched.
import type { Range } from "../../text/code.ts";
import { type Span, valueOf } from "./span.ts";
import type { Element } from "./tokenizer.ts";

/** How the file that a URL names comes to be fetched. */
export type Use =
  /** By the browser, for the page. */
  | "subresource"
  /** By a crawler, if it is a file at all. */
  | "preview"
  /** When somebody follows it, or a script asks for it or for its like. */
  | "link"
  /** As a link if it names media; other text may name a file by chance. */
  | "data"
  /** Only if it has `?asset-path` or `?asset-content`. */
  | "text";

/** How an attribute's value is written. */
export type Syntax = "url" | "srcset" | "list" | "css" | "refresh" | "html";

/** What an attribute holds. */
export interface ValueKind {
  readonly syntax: Syntax;
  readonly use: Use;
}

const FETCHED = new Set(
  `img:src script:src input:src audio:src video:src source:src track:src
  embed:src video:poster object:data body:background table:background
  td:background th:background image:href image:xlink:href use:href
  use:xlink:href feimage:href feimage:xlink:href font-face-uri:xlink:href`
    .split(/\s+/),
);
const FETCHED_LINKS =
  /(?:^|\s)(?:stylesheet|(?:[\w-]+-)?icon(?:-precomposed)?|apple-touch-startup-image|manifest|(?:module)?preload|prefetch)(?:\s|$)/i;
const PRESENTATION =
  /^(?:fill|stroke|filter|mask|clip-path|cursor|marker-(?:start|mid|end))$/;
const LINKING = /^(?:href|xlink:href|src|poster|action|formaction)$/;
/** The attributes in which lazy loaders and their like take a URL. */
const LOADED_BY_SCRIPT =
  /^data-(?:[\w-]+-)?(?:src|srcset|href|url|link|lazy|original|script|iframe|markdown)$/;
/** Those in which they take several, each in a syntax of its own. */
const LISTING = /^data-[\w-]*(?:set|video|audio)$/;
/** The names under which `<meta>` gives a file for previews and tiles. */
const META_FILE =
  /^(?:og:(?:image|video|audio)(?::(?:secure_)?url)?|twitter:(?:image(?::src)?|player:stream)|msapplication-(?:\w+logo|tileimage|config)|image|logo|thumbnail(?:url)?|contenturl)$/i;
const CANDIDATE = /[\s,]*([^\s,](?:\S*[^\s,])?)(?:,+|(?:[^,(]|\([^)]*\)?)*)/dy;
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
  if (name === "style" || element.isForeign && PRESENTATION.test(name)) {
    return { syntax: "css", use: "subresource" };
  }

  if (element.name === "meta" && name === "content") return kindOfMeta(value);
  if (!name.startsWith("data-")) return { syntax: "url", use: "text" };
  return {
    syntax: /\burl\(/i.test(value(name))
      ? "css"
      : LISTING.test(name)
      ? "list"
      : "url",
    use: LOADED_BY_SCRIPT.test(name) ? "link" : "data",
  };
}

/** Where the URLs are in the value of a `srcset`. */
export function srcsetUrls(srcset: string): Range[] {
  const urls: Range[] = [];
  CANDIDATE.lastIndex = 0;
  for (let match; (match = CANDIDATE.exec(srcset));) {
    const [start, end] = match.indices![1]!;
    urls.push({ start, end });
  }
  return urls;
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

  // These are fetched early for a link or a script that has the plain URL.
  const isForLater = /^(?:fetch|document)$/i.test(value("as")) ||
    /prefetch/i.test(value("rel")) &&
      /(?:\.html?|\/[^./]*)$/i.test(`/${value("href")}`.replace(/[?#].*/s, ""));
  return FETCHED_LINKS.test(value("rel")) && !isForLater;
}

function kindOfMeta(value: (attribute: string) => string): ValueKind {
  if (/^refresh$/i.test(value("http-equiv"))) {
    return { syntax: "refresh", use: "link" };
  }
  const isFile = ["property", "name", "itemprop"]
    .some((attribute) => META_FILE.test(value(attribute)));
  return { syntax: "url", use: isFile ? "preview" : "text" };
}
