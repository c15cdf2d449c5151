// Finds tags as the HTML standard's tokenizer does.
import type { Range } from "../../text/code.ts";
import { execFrom } from "../matching.ts";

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
  /** By name. Of duplicates, only the first is kept. */
  readonly attributes: ReadonlyMap<string, Attribute>;
  /** Where a further attribute can go. */
  readonly attributesEnd: number;
}

/** A start tag, with what its place in the document says about it. */
export interface Element extends Tag {
  /** Whether it is in `<svg>` or `<math>`. */
  readonly isForeign: boolean;
  /** The text of a raw text element, such as `<script>` or `<style>`. */
  readonly content: Range | undefined;
  /** Where the end tag of a raw text element ends; for others, the start tag. */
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
/** Captures the name, then the value: double-quoted, single-quoted or bare. */
const ATTRIBUTE =
  /([^][^\t\n\f\r />=]*)(?:[\t\n\f\r ]*=[\t\n\f\r ]*(?:"([^"]*)"?|'([^']*)'?|([^\t\n\f\r >]*)))?/dy;
const COMMENT = /<!--(?:-?>|[^]*?(?:--!?>|$))/y;
const BOGUS_COMMENT = /<[!?/][^>]*>?/y;
const SCRIPT_MARK = /<!(?=--)|-->|<\/?script(?=[\t\n\f\r />])/gi;
const CDATA = /<!\[CDATA\[[^]*?(?:\]\]>|$)/y;

/** The elements of a document, in order. */
export function* elementsOf(text: string): Generator<Element> {
  // The open elements that switch between HTML and foreign content.
  const switches: string[] = [];
  let at = 0;
  while (true) {
    at = text.indexOf("<", at);
    if (at < 0) return;

    const isForeign = isForeignRoot(switches.at(-1));
    const tag = readTag(text, at);
    if (!tag) {
      const cdataEnd = isForeign ? endOf(CDATA, text, at) : undefined;
      at = cdataEnd ?? endOfComment(text, at) ?? at + 1;
      continue;
    }

    const { name, isEnd, isSelfClosing } = tag;
    at = tag.end;
    if (isEnd) {
      const depth = switches.lastIndexOf(name);
      if (depth >= 0) switches.length = depth;
      continue;
    }
    const isSwitch = isForeignRoot(name) || (isForeign && HOLDS_HTML.has(name));
    if (isSwitch && !isSelfClosing) switches.push(name);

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
  const [opening, slash, name] = execFrom(TAG_NAME, text, start) ?? [];
  if (opening === undefined) return undefined;

  const attributes = new Map<string, Attribute>();
  let attributesEnd = start + opening.length;
  let at = endOf(GAP, text, attributesEnd)!;
  while (at < text.length && text[at] !== ">") {
    const attribute = readAttribute(text, at);
    if (!attributes.has(attribute.name)) {
      attributes.set(attribute.name, attribute);
    }
    attributesEnd = attribute.end;
    at = endOf(GAP, text, attributesEnd)!;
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

function isForeignRoot(name: string | undefined): boolean {
  return name === "svg" || name === "math";
}

function readAttribute(text: string, start: number): Attribute {
  const match = execFrom(ATTRIBUTE, text, start)!;
  const end = start + match[0].length;
  const [, , doubleQuoted, singleQuoted, bare] = match.indices!;
  const [from, to] = doubleQuoted ?? singleQuoted ?? bare ?? [end, end];
  return {
    name: match[1]!.toLowerCase(),
    start,
    end,
    value: { start: from, end: to },
    isQuoted: to < end,
  };
}

/** The content of a raw text element: up to its end tag, or the end of `text`. */
function rawText(text: string, { name, end: start }: Tag): Range {
  if (name === "plaintext") return { start, end: text.length };
  if (name === "script") return { start, end: endOfScript(text, start) };

  const endTag = new RegExp(String.raw`</${name}(?=[\t\n\f\r />])`, "gi");
  return { start, end: execFrom(endTag, text, start)?.index ?? text.length };
}

/**
 * Follows the standard's "script data" states: after `<!--` and then `<script`,
 * the next `</script>` does not end the element.
 */
function endOfScript(text: string, start: number): number {
  let state: "plain" | "escaped" | "double-escaped" = "plain";
  let at = start;
  while (true) {
    const match = execFrom(SCRIPT_MARK, text, at);
    if (!match) return text.length;
    const mark = match[0];
    at = match.index + mark.length;

    if (mark === "<!") {
      if (state === "plain") state = "escaped";
    } else if (mark === "-->") {
      state = "plain";
    } else if (mark.startsWith("</")) {
      if (state !== "double-escaped") return match.index;
      state = "escaped";
    } else if (state === "escaped") {
      state = "double-escaped";
    }
  }
}

/** Where the match of a sticky `pattern` at `at` ends, if there is one. */
function endOf(pattern: RegExp, text: string, at: number): number | undefined {
  pattern.lastIndex = at;
  return pattern.test(text) ? pattern.lastIndex : undefined;
}
