// Finds tags as the HTML standard's tokenizer does.
import type { Range } from "../../text/code.ts";

/** An attribute; its range covers name and value. */
export interface Attribute extends Range {
  /** In lower case. */
  readonly name: string;
  /** Inside the quotes, and not yet decoded. */
  readonly value: Range;
  readonly isQuoted: boolean;
}

/** A start tag or an end tag. */
export interface Tag extends Range {
  /** In lower case. */
  readonly name: string;
  readonly isEnd: boolean;
  readonly isSelfClosing: boolean;
  /** By name; the first of a name counts. */
  readonly attributes: ReadonlyMap<string, Attribute>;
  /** Where a further attribute can go. */
  readonly attributesEnd: number;
}

/** A start tag, in its context. */
export interface Element extends Tag {
  /** Whether it is in `<svg>` or `<math>`. */
  readonly isForeign: boolean;
  /** For elements that hold no markup: their text. */
  readonly content: Range | undefined;
  /** For those, where the end tag ends; for others, the start tag. */
  readonly outerEnd: number;
}

const RAW_TEXT = new Set(
  "script style textarea title xmp iframe noembed noframes plaintext".split(
    " ",
  ),
);
/** Elements in SVG and MathML that hold HTML again. */
const HOLDS_HTML = new Set(
  "foreignobject desc title mi mo mn ms mtext annotation-xml".split(" "),
);
const TAG_NAME = /<(\/?)([a-z][^\t\n\f\r />]*)/iy;
const GAP = /[\t\n\f\r /]*/y;
const ATTRIBUTE =
  /([^][^\t\n\f\r />=]*)(?:[\t\n\f\r ]*=[\t\n\f\r ]*(?:"([^"]*)"?|'([^']*)'?|([^\t\n\f\r >]*)))?/dy;
const COMMENT = /<!--(?:-?>|[^]*?(?:--!?>|$))/y;
const BOGUS_COMMENT = /<[!?/][^>]*>?/y;
const CDATA = /<!\[CDATA\[[^]*?(?:\]\]>|$)/y;

/** The elements of a document, in order. */
export function* elementsOf(text: string): Generator<Element> {
  // The open elements that switch between HTML and foreign content.
  const switches: string[] = [];
  for (let at = 0; (at = text.indexOf("<", at)) >= 0;) {
    const isForeign = /^(?:svg|math)$/.test(switches.at(-1) ?? "");
    const tag = readTag(text, at);
    if (!tag) {
      at = (isForeign ? endOf(CDATA, text, at) : undefined) ??
        endOfComment(text, at) ?? at + 1;
      continue;
    }
    const { name, isEnd, isSelfClosing, end } = tag;
    at = end;
    if (isEnd) {
      const open = switches.lastIndexOf(name);
      if (open >= 0) switches.length = open;
      continue;
    }
    const switchesOver = name === "svg" || name === "math" ||
      isForeign && HOLDS_HTML.has(name);
    if (switchesOver && !isSelfClosing) switches.push(name);
    const isRaw = isForeign
      ? !isSelfClosing && (name === "style" || name === "script")
      : RAW_TEXT.has(name);
    const content = isRaw ? rawText(text, tag) : undefined;
    if (content) at = readTag(text, content.end)?.end ?? text.length;
    yield { ...tag, isForeign, content, outerEnd: at };
  }
}

/** The tag that starts at `start`, if one does. */
export function readTag(text: string, start: number): Tag | undefined {
  TAG_NAME.lastIndex = start;
  const [opening, slash, name] = TAG_NAME.exec(text) ?? [];
  if (opening === undefined) return undefined;
  const attributes = new Map<string, Attribute>();
  let attributesEnd = start + opening.length;
  let at: number;
  while ((at = endOf(GAP, text, attributesEnd)!) < text.length) {
    if (text[at] === ">") break;
    const attribute = readAttribute(text, at);
    if (!attributes.has(attribute.name)) {
      attributes.set(attribute.name, attribute);
    }
    attributesEnd = attribute.end;
  }
  // A tag that the end of the text cuts off has no effect.
  if (at === text.length) attributes.clear();
  return {
    name: name!.toLowerCase(),
    start,
    end: Math.min(at + 1, text.length),
    isEnd: slash === "/",
    isSelfClosing: at > attributesEnd && text[at - 1] === "/",
    attributes,
    attributesEnd,
  };
}

/** The end of the comment, doctype or the like at `start`, if one is there. */
export function endOfComment(text: string, start: number): number | undefined {
  return endOf(COMMENT, text, start) ?? endOf(BOGUS_COMMENT, text, start);
}

function readAttribute(text: string, start: number): Attribute {
  ATTRIBUTE.lastIndex = start;
  const { 1: name, indices } = ATTRIBUTE.exec(text)!;
  const [[, end], , double, single, bare] = indices as [number, number][] as [
    [number, number],
    ...([number, number] | undefined)[],
  ];
  const [from, to] = double ?? single ?? bare ?? [end, end];
  return {
    name: name!.toLowerCase(),
    start,
    end,
    value: { start: from, end: to },
    isQuoted: to < end,
  };
}

function rawText(text: string, { name, end: start }: Tag): Range {
  const marks = new RegExp(
    name === "script"
      ? String.raw`<!(?=--)|-->|</?script(?=[\t\n\f\r />])`
      : String.raw`</${name}(?=[\t\n\f\r />])`,
    "gi",
  );
  marks.lastIndex = start;
  // After `<!--` and `<script`, an end tag does not end a script.
  let escapes = 0;
  for (let mark; name !== "plaintext" && (mark = marks.exec(text));) {
    if (mark[0] === "<!") escapes ||= 1;
    else if (mark[0] === "-->") escapes = 0;
    else if (mark[0][1] !== "/") escapes &&= 2;
    else if (escapes === 2) escapes = 1;
    else return { start, end: mark.index };
  }
  return { start, end: text.length };
}

function endOf(pattern: RegExp, text: string, at: number): number | undefined {
  pattern.lastIndex = at;
  return pattern.test(text) ? pattern.lastIndex : undefined;
}
