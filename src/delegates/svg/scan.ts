// The files that an SVG names. They load where it is a document, or inlined.
import type { ScanContext } from "../../pipeline/interface/mod.ts";
import { parseDeclarations, parseStylesheet } from "../css/parse.ts";
import { type Span, spanWithin, valueSpan } from "../html/span.ts";
import { type Element, elementsOf } from "../html/tokenizer.ts";
import { followInDocument, scanXml } from "../xml/scan.ts";

/** Most name no file, and some are megabytes of paths. */
const MAY_NAME_FILE =
  /(?:href|\bsrc)\s*=\s*["'](?!#|data:)|url\(\s*(?!["']?(?:#|data:)|&quot;#)\S|@import/i;
const CDATA_MARK = /<!\[CDATA\[|\]\]>/g;

/** Follows the URLs in an image's attributes and styles. */
export async function scanImage(source: ScanContext): Promise<void> {
  await scanXml(source);
  if (!MAY_NAME_FILE.test(source.text)) return;

  for (const element of elementsOf(source.text)) {
    await followAttributes(source, element);
    if (element.name === "style" && element.content) {
      await followStyles(source, spanWithin(source, element.content));
    }
  }
}

async function followAttributes(
  source: ScanContext,
  { name: tag, attributes }: Element,
): Promise<void> {
  for (const attribute of attributes.values()) {
    const span = valueSpan(source, attribute);
    const { text } = span;
    if (/^(?:(?:\w+:)?href|src)$/.test(attribute.name)) {
      const url = { start: 0, end: text.length, value: text };
      await followInDocument(source, span, { ...url, isLink: tag === "a" });
    } else if (/\burl\(/i.test(text)) {
      await followStyles(source, span, { isValue: true });
    }
  }
}

async function followStyles(
  source: ScanContext,
  span: Span,
  { isValue = false } = {},
): Promise<void> {
  const css = span.text.replace(CDATA_MARK, (mark) => " ".repeat(mark.length));
  const { imports, urls } = (isValue ? parseDeclarations : parseStylesheet)(
    css,
  );
  for (const url of [...imports.map(({ url }) => url), ...urls]) {
    await followInDocument(source, span, url);
  }
}
