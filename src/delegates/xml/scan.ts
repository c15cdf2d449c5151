import { asksForAsset } from "../../assets/reference_urls.ts";
import type { ScanContext } from "../../pipeline/interface/mod.ts";
import { resolveUrl } from "../../sources/paths.ts";
import type { Range } from "../../text/code.ts";
import { type Span, valueSpan } from "../html/span.ts";
import { basesOf, followLink } from "../links.ts";

/** The name of the encoding in `<?xml version="1.0" encoding="latin1"?>`. */
const ENCODING = /(?<=^<\?xml\s[^>]{0,99}encoding\s*=\s*["'])[\w.:-]+/;
/** A processing instruction, a comment, or the `<` of the root element. */
const IN_PROLOG = /<\?[^]*?(?:\?>|$)|<!--[^]*?(?:-->|$)|<(?=[^!?])/g;
const STYLESHEET = /^<\?xml-stylesheet\s[^]*?\bhref\s*=\s*(["'])(.*?)\1/d;

/** The encoding that the XML declaration at the start of `head` names. */
export function declaredEncoding(head: string): string | undefined {
  return ENCODING.exec(head)?.[0];
}

/** Corrects the declared encoding, and follows `<?xml-stylesheet?>` URLs. */
export async function scanXml(context: ScanContext): Promise<void> {
  declareUtf8(context);

  for (const { 0: markup, index } of context.text.matchAll(IN_PROLOG)) {
    const isRootElement = markup === "<";
    if (isRootElement) break;
    const href = STYLESHEET.exec(markup)?.indices?.[2];
    if (!href) continue;

    const value = { start: index + href[0], end: index + href[1] };
    const span = valueSpan(context, { value, isQuoted: true });
    const url = { start: 0, end: span.text.length, value: span.text };
    await followXmlUrl(context, span, url);
  }
}

/**
 * Follows a URL of an XML document. Only binary files get a fingerprint, as the
 * others form cycles: an image and its stylesheet often name each other, and a
 * sprite names itself.
 */
export async function followXmlUrl(
  context: ScanContext,
  span: Span,
  { start, end, value, isLink }: Range & { value: string; isLink?: boolean },
): Promise<void> {
  const place = () => span.locate(start);
  const path = resolveUrl(value, context.path)?.path;
  const isVersioned = asksForAsset(value) ||
    (!isLink && path !== undefined && context.find(path)?.isBinary);

  const url = isVersioned
    ? (await context.reference(value, place, { startsAtAsset: true }))?.url
    : followLink(context, { url: value, bases: basesOf(context) });
  if (url !== undefined) span.replace(start, end, url);
}

/** All text is served in UTF-8, whatever encoding it was saved in. */
function declareUtf8(context: ScanContext): void {
  const match = ENCODING.exec(context.text.slice(0, 200));
  if (match && !/^utf-8$/i.test(match[0])) {
    context.replace(match.index, match.index + match[0].length, "UTF-8");
  }
}
