// Follows the URLs in the attributes of one document.
import { asksForAsset, assetParameterIn } from "../../assets/reference_urls.ts";
import type { Reference } from "../../pipeline/interface/mod.ts";
import { decodePath } from "../../sources/paths.ts";
import type { Range } from "../../text/code.ts";
import { parseDeclarations } from "../css/parse.ts";
import {
  contentTypeAt,
  type DocumentUrl,
  followLink,
  isMedia,
  withBase,
} from "../links.ts";
import type { Page, UrlInSpan } from "./page.ts";
import { type Span, valueOf } from "./span.ts";
import {
  listedUrls,
  refreshUrls,
  srcsetUrls,
  type Syntax,
  type Use,
} from "./subresources.ts";
import type { Element } from "./tokenizer.ts";

/** A URL with `?asset-path` or `?asset-content` inside longer text. */
const EMBEDDED_REQUEST =
  /(?<![^\s"'`(),;])[^\s"'`(),;?]+\?(?:[^\s"'`(),;]*&)?asset-(?:path|content)\b[^\s"'`(),;]*/gi;
const PATH_ON_HOST = /^https?:\/\/[^/]+(\/[^?#]*)/i;

const URL_FINDERS: Record<
  Exclude<Syntax, "url" | "html">,
  (text: string) => readonly (Range & { value?: string })[]
> = {
  css: (text) => parseDeclarations(text).urls,
  srcset: srcsetUrls,
  list: listedUrls,
  refresh: refreshUrls,
};

/**
 * Follows the URLs in the value of one attribute. Returns the reference if the
 * whole value is a single URL that was resolved to an asset.
 */
export async function followValue(
  page: Page,
  element: Element,
  { span, syntax, use }: {
    span: Span;
    syntax: Exclude<Syntax, "html">;
    use: Use;
  },
): Promise<Reference | undefined> {
  const { text } = span;
  if (syntax === "url") return await followSingleUrl(page, element, span, use);
  if (syntax !== "css" && page.isComputed(text)) return undefined;

  const urls = URL_FINDERS[syntax](text);
  for (const { start, end, value = text.slice(start, end) } of urls) {
    await followUrl(page, { span, start, end, value }, use);
  }
  return undefined;
}

async function followSingleUrl(
  page: Page,
  element: Element,
  span: Span,
  use: Use,
): Promise<Reference | undefined> {
  const { text } = span;
  const url = { span, start: 0, end: text.length, value: text };
  if (element.name === "base") {
    rewriteBase(page, url);
    return undefined;
  }
  if (use === "subresource") {
    return await rewriteSubresource(page, element, url);
  }
  if (use === "preview") publishAbsolutePreview(page, text);
  if (!hasEmbeddedRequest(page, url)) return await followUrl(page, url, use);

  for (const { 0: value, index: start } of text.matchAll(EMBEDDED_REQUEST)) {
    const embedded = { span, start, end: start + value.length, value };
    // The text may be prose about such a URL, so a missing file is no error.
    await page.rewrite(embedded, { isOptional: true, takesAnyFile: true });
  }
  return undefined;
}

function rewriteSubresource(
  page: Page,
  element: Element,
  url: UrlInSpan,
): Promise<Reference | undefined> {
  let { value } = url;
  // Browsers refuse a `data:` URL in `<use>`.
  if (element.name === "use" && assetParameterIn(value)?.entity === "content") {
    value = value.replace(/asset-content[^&#]*/i, "asset-path");
  }
  const takesAnyFile = !requiresKnownType(page, element);
  return page.rewrite({ ...url, value }, { takesAnyFile });
}

async function followUrl(
  page: Page,
  url: UrlInSpan,
  use: Use,
): Promise<Reference | undefined> {
  if (use === "subresource" || asksForAsset(url.value)) {
    return await page.rewrite(url, { takesAnyFile: true });
  }
  if (use === "text") return undefined;
  const link = page.withBases(url);
  if (!link) return undefined;

  const contentType = contentTypeAt(page.context, link) ?? "";
  if (use === "preview" && isMedia(contentType)) {
    await page.rewrite(url);
  } else if (use !== "data" || isMedia(contentType)) {
    rewriteLink(page, url, link);
  }
  return undefined;
}

function rewriteLink(
  page: Page,
  { span, start, end }: UrlInSpan,
  link: DocumentUrl,
): void {
  const moved = followLink(page.context, link);
  if (moved !== undefined && page.mayMoveLink(moved)) {
    span.replace(start, end, moved);
  }
}

/** Whether a value holds `?asset-path` or `?asset-content`, but is not just a URL. */
function hasEmbeddedRequest(page: Page, url: UrlInSpan): boolean {
  const { value } = url;
  if (!/[?&]asset-(?:path|content)/i.test(value)) return false;
  if (!/[\s"'`(),]/.test(value.trim())) return false;

  // A file's name may have spaces and brackets too.
  const link = asksForAsset(value) ? page.withBases(url) : undefined;
  return !link || contentTypeAt(page.context, link) === undefined;
}

/** A router reads `<base>` too, so only the `base` option may change it. */
function rewriteBase({ context }: Page, { span, value }: UrlInSpan): void {
  const moved = withBase(context, value);
  if (moved !== undefined) span.replace(0, value.length, moved);
}

/**
 * Social previews need absolute URLs, which stay as written. If the path of one
 * matches a media asset, this assumes the host is ours and serves it there.
 */
function publishAbsolutePreview({ context }: Page, url: string): void {
  const path = PATH_ON_HOST.exec(url.trim())?.[1];
  if (path === undefined) return;
  const asset = context.find(decodePath(path));
  if (!asset || !isMedia(asset.contentType)) return;

  if (context.urlOf(asset.path) === path) context.publish(asset.path);
  else context.publishUnprefixed(asset.path);
}

/** Whether browsers refuse what `element` loads if it has the wrong content type. */
function requiresKnownType({ span }: Page, element: Element): boolean {
  const value = (name: string) => valueOf(span, element, name)?.trim() ?? "";
  if (element.name === "script") {
    return /^(?:|module|\w+\/javascript)$/i.test(value("type"));
  }
  return element.name === "link" &&
    /stylesheet|modulepreload/i.test(value("rel"));
}
