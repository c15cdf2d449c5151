// Reads a template as a lenient HTML 4 parser does: text may stand anywhere.
import { LIMITS } from "../../limits.ts";
import type { StepContext } from "../../pipeline/interface/mod.ts";
import {
  type Code,
  joinCode,
  originalCode,
  type Range,
} from "../../text/code.ts";
import { findEntities } from "../html/entities.ts";
import { endOfComment, readTag, type Tag } from "../html/tokenizer.ts";
import { execFrom } from "../matching.ts";

/** An element of a template. Its children are elements and text. */
export interface HtxElement {
  /** In lower case. */
  readonly name: string;
  /** Where its start tag is. */
  readonly start: number;
  /** Makes generated `text` that a source map traces to the start tag. */
  mark(text: string): Code;
  /** By lower-case name; `undefined` for one that has no value. */
  readonly attributes: ReadonlyMap<string, Code | undefined>;
  readonly children: (HtxElement | Code)[];
}

/** The start of a tag, a comment or a processing instruction. */
const MARKUP = /<(?:\/?[a-z]|[!?])/gi;
const VOID =
  /^(?:area|base|br|col|embed|hr|img|input|link|meta|param|source|track|wbr)$/;
const ENDS_PARAGRAPH =
  /^(?:address|blockquote|d[dlt]|div|fieldset|form|h[1-6r]|li|menu|[ou]l|p|pre|table|t[dhr]|tbody|tfoot)$/;
/** The start tags that end an open element, by the name of that element. */
const ENDED_BY: ReadonlyMap<string, RegExp> = new Map(Object.entries({
  p: ENDS_PARAGRAPH,
  li: /^li$/,
  dt: /^d[dt]$/,
  dd: /^d[dt]$/,
  option: /^opt(?:ion|group)$/,
  optgroup: /^optgroup$/,
  td: /^t(?:[dhr]|body|foot)$/,
  th: /^t(?:[dhr]|body|foot)$/,
  tr: /^t(?:r|body|foot)$/,
  thead: /^t(?:body|foot)$/,
  tbody: /^t(?:body|foot)$/,
  caption: /^(?:col|colgroup|t(?:r|head|body|foot))$/,
  colgroup: /^(?:colgroup|t(?:r|head|body|foot))$/,
}));

/** The root element of a template; stops the step if it is malformed. */
export function parseTemplate(context: StepContext<unknown>): HtxElement {
  return new Parser(context).parse();
}

/** Stops the step with an error about the template's structure. */
export function malformed(
  { error }: StepContext<unknown>,
  reason: string,
  details: { offset: number; fix: string },
): never {
  return error(`Malformed template: ${reason}`, details);
}

class Parser {
  readonly #context: StepContext<unknown>;
  readonly #source: Code;
  readonly #roots: HtxElement[] = [];
  /** The open elements, outermost first. */
  readonly #open: HtxElement[] = [];
  /** The text since the last tag, in the parts that comments split it into. */
  #textRanges: Range[] = [];

  constructor(context: StepContext<unknown>) {
    this.#context = context;
    this.#source = originalCode(context.path, context.content);
  }

  parse(): HtxElement {
    const { text } = this.#source;
    let at = 0;
    while (at < text.length) {
      const start = execFrom(MARKUP, text, at)?.index ?? text.length;
      if (start > at) this.#textRanges.push({ start: at, end: start });
      at = this.#readMarkup(start);
    }
    this.#endText();

    const [root, second] = this.#roots;
    if (second) {
      this.#fail(
        "it has a second root element",
        second.start,
        "Wrap both in one element, or in <template>",
      );
    }
    return root ?? this.#fail("it has no root element", 0, "Add one");
  }

  /** Handles the tag or comment at `start`, and returns where it ends. */
  #readMarkup(start: number): number {
    const { text } = this.#source;
    if (text[start + 1] === "?") {
      this.#fail("a processing instruction is not allowed", start, "Remove it");
    }

    const tag = readTag(text, start);
    if (!tag) return endOfComment(text, start) ?? text.length;
    if (tag.attributesEnd === text.length || text[tag.end - 1] !== ">") {
      this.#fail(
        `the tag <${tag.name}> never ends`,
        start,
        'End it with ">"; in code, write a space after "<"',
      );
    }

    if (tag.isEnd) this.#endElement(tag);
    else this.#startElement(tag);
    return tag.end;
  }

  #startElement(tag: Tag): void {
    this.#endText();
    const open = this.#open;
    while (ENDED_BY.get(open.at(-1)?.name ?? "")?.test(tag.name)) open.pop();

    const element = elementOf(this.#source, tag);
    const siblings = open.at(-1)?.children ?? this.#roots;
    siblings.push(element);

    if (!tag.isSelfClosing && !VOID.test(tag.name)) open.push(element);
    if (open.length > LIMITS.elements) {
      const reason = `elements nest more than ${LIMITS.elements} deep`;
      this.#fail(reason, tag.start, "Close them");
    }
  }

  /** An end tag that matches no open element is ignored. */
  #endElement(tag: Tag): void {
    const depth = this.#open.findLastIndex(({ name }) => name === tag.name);
    if (depth < 0) return;
    this.#endText();
    this.#open.length = depth;
  }

  /** Adds the text since the last tag to the open element. */
  #endText(): void {
    const parent = this.#open.at(-1);
    if (parent) {
      const code = joinText(this.#source, this.#textRanges);
      if (code.text !== "") parent.children.push(code);
    } else {
      for (const range of this.#textRanges) this.#requireBlank(range);
    }
    this.#textRanges = [];
  }

  #requireBlank({ start, end }: Range): void {
    const index = this.#source.text.slice(start, end).search(/\S/);
    if (index < 0) return;
    this.#fail(
      "text stands outside the root element",
      start + index,
      "Move it into the root element",
    );
  }

  #fail(reason: string, offset: number, fix: string): never {
    return malformed(this.#context, reason, { offset, fix });
  }
}

function elementOf(source: Code, tag: Tag): HtxElement {
  const attributes = new Map<string, Code | undefined>();
  for (const { name, start, end, value } of tag.attributes.values()) {
    const hasValue = end - start > name.length;
    attributes.set(name, hasValue ? decode(source, value) : undefined);
  }

  const { name, start, end } = tag;
  const mark = (text: string) => source.slice(start, end, text);
  return { name, start, mark, attributes, children: [] };
}

/** Joins the parts of a text. A comment on a line of its own leaves no blank line. */
function joinText(source: Code, ranges: readonly Range[]): Code {
  return joinCode(ranges.map((range, index) => {
    const next = ranges[index + 1];
    const commentEndsLine = next && /[\r\n]/.test(source.text[next.start]!);
    const kept = commentEndsLine ? trimLastLine(source.text, range) : range;
    return decode(source, kept);
  }));
}

/** `range` without its trailing spaces, and one line break before them. */
function trimLastLine(text: string, { start, end }: Range): Range {
  while (end > start && /[ \t]/.test(text[end - 1]!)) end--;
  if (end > start && text[end - 1] === "\n") end--;
  if (end > start && text[end - 1] === "\r") end--;
  return { start, end };
}

/** Decodes character references, and turns every line break into "\n". */
function decode(source: Code, { start, end }: Range): Code {
  const raw = source.slice(start, end);
  const edits = findEntities(raw.text);
  for (const { 0: lineBreak, index } of raw.text.matchAll(/\r\n?/g)) {
    edits.push({ start: index, end: index + lineBreak.length, text: "\n" });
  }
  return raw.edit(edits);
}
