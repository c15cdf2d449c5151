// Which attributes name something that the browser fetches for the page.
import type { Range } from "../../text/code.ts";
import { type Span, valueOf } from "./span.ts";
import type { Element } from "./tokenizer.ts";

/** What an attribute holds. A `link` is a URL that is not fetched by itself. */
export type ValueKind = "url" | "link" | "srcset" | "css" | "html";

const FETCHED = new Set(
  `img:src script:src input:src audio:src video:src source:src track:src
  embed:src video:poster object:data body:background table:background
  td:background th:background image:href image:xlink:href use:href
  use:xlink:href feimage:href feimage:xlink:href`
    .split(/\s+/),
);
const FETCHED_LINKS =
  /(?:^|\s)(?:stylesheet|(?:[\w-]+-)?icon(?:-precomposed)?|apple-touch-startup-image|manifest|(?:module)?preload|prefetch)(?:\s|$)/i;
const PRESENTATION =
  /^(?:fill|stroke|filter|mask|clip-path|cursor|marker-(?:start|mid|end))$/;
const CANDIDATE = /[\s,]*(\S*[^\s,])(?:,+|(?:[^,(]|\([^)]*\)?)*)/dy;

/** What the attribute `name` of `element` holds, if it can hold a URL. */
export function kindOfValue(
  page: Span,
  element: Element,
  name: string,
): ValueKind | undefined {
  const isFetched = FETCHED.has(`${element.name}:${name}`) ||
    element.name === "script" && element.isForeign && name.endsWith("href") ||
    element.name === "link" && name === "href" &&
      FETCHED_LINKS.test(valueOf(page, element, "rel") ?? "");
  if (isFetched) return "url";
  if (name === "href" || name === "src") return "link";
  if (name === "srcset" || name === "imagesrcset") return "srcset";
  if (name === "srcdoc") return "html";
  const isCss = name === "style" ||
    element.isForeign && PRESENTATION.test(name);
  return isCss ? "css" : undefined;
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
