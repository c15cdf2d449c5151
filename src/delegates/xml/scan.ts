import { asksForAsset } from "../../assets/reference_urls.ts";
import type { ScanContext } from "../../pipeline/interface/mod.ts";
import { resolveUrl } from "../../sources/paths.ts";
import type { Range } from "../../text/code.ts";
import { type Span, valueSpan } from "../html/span.ts";
import { basesOf, followLink } from "../links.ts";
import { ENCODING } from "./encoding.ts";

/** An instruction or a comment, or else the first element, which ends the prolog. */
const IN_PROLOG = /<\?[^]*?(?:\?>|$)|<!--[^]*?(?:-->|$)|<(?=[^!?])/g;
const STYLESHEET = /^<\?xml-stylesheet\s[^]*?\bhref\s*=\s*(["'])(.*?)\1/d;

/** Declares UTF-8, in which all text is served, and follows the stylesheets. */
export async function scanXml(source: ScanContext): Promise<void> {
  const encoding = ENCODING.exec(source.text.slice(0, 200));
  if (encoding && !/^utf-8$/i.test(encoding[0])) {
    const { 0: name, index } = encoding;
    source.replace(index, index + name.length, "UTF-8");
  }

  for (const { 0: markup, index } of source.text.matchAll(IN_PROLOG)) {
    if (markup === "<") break;
    const href = STYLESHEET.exec(markup)?.indices?.[2];
    if (!href) continue;
    const value = { start: index + href[0], end: index + href[1] };
    const span = valueSpan(source, { value, isQuoted: true });
    const url = { start: 0, end: span.text.length, value: span.text };
    await followInDocument(source, span, url);
  }
}

/**
 * Follows a URL of an XML document. Only binary files get their fingerprint: an
 * image and its stylesheet often name each other, and a sprite names itself.
 */
export async function followInDocument(
  source: ScanContext,
  span: Span,
  { start, end, value, isLink }: Range & { value: string; isLink?: boolean },
): Promise<void> {
  const place = () => span.locate(start);
  const path = resolveUrl(value, source.path)?.path;
  const isVersioned = asksForAsset(value) ||
    !isLink && path !== undefined && source.find(path)?.isBinary;

  const url = isVersioned
    ? (await source.reference(value, place, { startsAtAsset: true }))?.url
    : followLink(source, { url: value, bases: basesOf(source) });
  if (url !== undefined) span.replace(start, end, url);
}
