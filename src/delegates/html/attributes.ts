// Follows the URLs in the attributes of one document.
import { asksForAsset, requestIn } from "../../assets/reference_urls.ts";
import type { Reference } from "../../pipeline/interface/mod.ts";
import { decodePath } from "../../sources/paths.ts";
import type { Range } from "../../text/code.ts";
import { parseDeclarations } from "../css/parse.ts";
import {
  followLink,
  isMedia,
  type Mention,
  typeOf,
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

/** A URL with a query for Darkroom, amid other text. */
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

/** Follows the URLs in one value; gives a subresource that is all of it. */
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
  if (syntax === "url") return await followUrl(page, element, span, use);
  if (syntax !== "css" && page.isComputed(text)) return undefined;

  const urls = URL_FINDERS[syntax](text);
  for (const { start, end, value = text.slice(start, end) } of urls) {
    await follow(page, { span, start, end, value }, use);
  }
  return undefined;
}

async function followUrl(
  page: Page,
  element: Element,
  span: Span,
  use: Use,
): Promise<Reference | undefined> {
  const { text } = span;
  const url = { span, start: 0, end: text.length, value: text };
  if (element.name === "base") return void moveBase(page, url);
  if (use === "preview") keepAbsolute(page, text);

  if (use === "subresource") {
    // Browsers refuse a `data:` URL in `<use>`.
    const isRefused = element.name === "use" &&
      requestIn(text)?.entity === "content";
    const value = isRefused
      ? text.replace(/asset-content[^&#]*/i, "asset-path")
      : text;
    return await page.rewrite({ ...url, value }, {
      takesAnyFile: !needsItsType(page, element),
    });
  }

  if (!hasRequestAmidText(page, url)) {
    return await follow(page, url, use);
  }

  for (const { 0: value, index: start } of text.matchAll(EMBEDDED_REQUEST)) {
    const embedded = { span, start, end: start + value.length, value };
    // Prose may speak of a query, so only a file that is there counts.
    await page.rewrite(embedded, { isOptional: true, takesAnyFile: true });
  }
  return undefined;
}

async function follow(
  page: Page,
  url: UrlInSpan,
  use: Use,
): Promise<Reference | undefined> {
  if (use === "subresource" || asksForAsset(url.value)) {
    return await page.rewrite(url, { takesAnyFile: true });
  }
  const mention = use === "text" ? undefined : page.mention(url);
  if (!mention) return undefined;

  const contentType = typeOf(page.source, mention) ?? "";
  if (use === "preview" && isMedia(contentType)) {
    await page.rewrite(url);
  } else if (use !== "data" || isMedia(contentType)) {
    rewriteLink(page, url, mention);
  }
  return undefined;
}

function rewriteLink(
  page: Page,
  { span, start, end }: UrlInSpan,
  mention: Mention,
): void {
  const moved = followLink(page.source, mention);
  if (moved !== undefined && page.mayMoveLink(moved)) {
    span.replace(start, end, moved);
  }
}

/** Whether a value holds a query for Darkroom, but is more than one URL. */
function hasRequestAmidText(page: Page, url: UrlInSpan): boolean {
  const { value } = url;
  if (!/[?&]asset-(?:path|content)/i.test(value)) return false;
  if (!/[\s"'`(),]/.test(value.trim())) return false;

  // A file's name may have spaces and brackets too.
  const mention = asksForAsset(value) && page.mention(url);
  return !mention || typeOf(page.source, mention) === undefined;
}

/** A router reads `<base>` too, so only the `base` option may change it. */
function moveBase({ source }: Page, { span, value }: UrlInSpan): void {
  const moved = withBase(source, value);
  if (moved !== undefined) span.replace(0, value.length, moved);
}

/** Previews need absolute URLs, so one that fits an image is taken as the site's. */
function keepAbsolute({ source }: Page, url: string): void {
  const path = PATH_ON_HOST.exec(url.trim())?.[1];
  const asset = path === undefined ? path : source.find(decodePath(path));
  if (!asset || !isMedia(asset.contentType)) return;
  if (source.urlOf(asset.path) === path) source.publish(asset.path);
  else source.publishUnprefixed(asset.path);
}

/** Whether a browser refuses what `element` loads if its type is not known. */
function needsItsType({ page }: Page, element: Element): boolean {
  const value = (name: string) => valueOf(page, element, name)?.trim() ?? "";
  return element.name === "script"
    ? /^(?:|module|\w+\/javascript)$/i.test(value("type"))
    : element.name === "link" && /stylesheet|modulepreload/i.test(value("rel"));
}
