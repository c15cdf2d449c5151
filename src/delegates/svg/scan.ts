// Follows the URLs in an SVG. Browsers load them if it is opened as a document
// or inlined in a page.
import type { ScanContext } from "../../pipeline/interface/mod.ts";
import { parseDeclarations, parseStylesheet } from "../css/parse.ts";
import { type Span, spanWithin, valueSpan } from "../html/span.ts";
import { type Element, elementsOf } from "../html/tokenizer.ts";
import { followXmlUrl, scanXml } from "../xml/scan.ts";

/** A quick test that spares most images, some of them megabytes, a full scan. */
const MAY_NAME_FILE =
  /(?:href|\bsrc)\s*=\s*["'](?!#|data:)|url\(\s*(?!["']?(?:#|data:)|&quot;#)\S|@import/i;
const URL_ATTRIBUTE = /^(?:(?:\w+:)?href|src)$/;
const CDATA_MARK = /<!\[CDATA\[|\]\]>/g;

/** Follows the URLs in an image's attributes and styles. */
export async function scanImage(context: ScanContext): Promise<void> {
  await scanXml(context);
  if (!MAY_NAME_FILE.test(context.text)) return;

  for (const element of elementsOf(context.text)) {
    await followAttributes(context, element);
    if (element.name === "style" && element.content) {
      const span = spanWithin(context, element.content);
      await followStyles(context, span, parseStylesheet);
    }
  }
}

async function followAttributes(
  context: ScanContext,
  { name: tag, attributes }: Element,
): Promise<void> {
  for (const attribute of attributes.values()) {
    const span = valueSpan(context, attribute);
    const { text } = span;
    if (URL_ATTRIBUTE.test(attribute.name)) {
      const url = { start: 0, end: text.length, value: text };
      await followXmlUrl(context, span, { ...url, isLink: tag === "a" });
    } else if (/\burl\(/i.test(text)) {
      await followStyles(context, span, parseDeclarations);
    }
  }
}

async function followStyles(
  context: ScanContext,
  span: Span,
  parse: typeof parseStylesheet,
): Promise<void> {
  // Spaces in place of the marks keep the offsets right.
  const css = span.text.replace(CDATA_MARK, (mark) => " ".repeat(mark.length));
  const { imports, urls } = parse(css);
  for (const url of [...imports.map(({ url }) => url), ...urls]) {
    await followXmlUrl(context, span, url);
  }
}
