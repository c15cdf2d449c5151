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

/** An element of a template. Its children are elements and text. */
export interface HtxElement {
  /** In lower case. */
  readonly name: string;
  /** Where its start tag is. */
  readonly start: number;
  /** Stands for that tag in a source map. */
  mark(text: string): Code;
  /** By lower-case name; `undefined` for one that has no value. */
  readonly attributes: ReadonlyMap<string, Code | undefined>;
  readonly children: (HtxElement | Code)[];
}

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
  const { content: text, path } = context;
  const source = originalCode(path, text);
  const fail = (reason: string, offset: number, fix: string): never =>
    malformed(context, reason, { offset, fix });
  const roots: HtxElement[] = [];
  const open: HtxElement[] = [];
  /** The stretches of one text, which comments keep apart. */
  let pieces: Range[] = [];

  function endText(): void {
    const code = joinText(source, pieces);
    const stray = open.length === 0 &&
      pieces.find((p) => /\S/.test(text.slice(p.start, p.end)));
    if (stray) {
      const offset = stray.start + text.slice(stray.start).search(/\S/);
      fail(
        "text stands outside the root element",
        offset,
        "Move it into the root element",
      );
    }
    if (code.text !== "") open.at(-1)?.children.push(code);
    pieces = [];
  }

  function startElement(tag: Tag): void {
    while (ENDED_BY.get(open.at(-1)?.name ?? "")?.test(tag.name)) open.pop();
    const element = elementOf(source, tag);
    (open.at(-1)?.children ?? roots).push(element);
    if (!tag.isSelfClosing && !VOID.test(tag.name)) open.push(element);
    if (open.length > LIMITS.elements) {
      fail(
        `elements nest more than ${LIMITS.elements} deep`,
        tag.start,
        "Close them",
      );
    }
  }

  const markup = /<(?:\/?[a-z]|[!?])/gi;
  for (let at = 0; at < text.length;) {
    markup.lastIndex = at;
    const start = markup.exec(text)?.index ?? text.length;
    if (start > at) pieces.push({ start: at, end: start });
    const tag = readTag(text, start);
    at = tag?.end ?? endOfComment(text, start) ?? text.length;
    if (text[start + 1] === "?") {
      fail("a processing instruction is not allowed", start, "Remove it");
    }
    if (!tag) continue;
    if (tag.attributesEnd === text.length || text[tag.end - 1] !== ">") {
      fail(
        `the tag <${tag.name}> never ends`,
        start,
        'End it with ">"; in code, write a space after "<"',
      );
    }
    const depth = open.findLastIndex(({ name }) => name === tag.name);
    if (tag.isEnd && depth < 0) continue;
    endText();
    if (tag.isEnd) open.length = depth;
    else startElement(tag);
  }
  endText();

  const [root, second] = roots;
  if (second) {
    fail(
      "it has a second root element",
      second.start,
      "Wrap both in one element, or in <template>",
    );
  }
  return root ?? fail("it has no root element", 0, "Add one");
}

/** Stops the step with an error about the template's structure. */
export function malformed(
  { error }: StepContext<unknown>,
  reason: string,
  details: { offset: number; fix: string },
): never {
  return error(`Malformed template: ${reason}`, details);
}

function elementOf(
  source: Code,
  { name, start, end, attributes }: Tag,
): HtxElement {
  return {
    name,
    start,
    mark: (text) => source.slice(start, end, text),
    attributes: new Map(
      [...attributes.values()].map(({ name, start, end, value }) => [
        name,
        end - start > name.length ? decode(source, value) : undefined,
      ]),
    ),
    children: [],
  };
}

/** A comment on a line of its own takes that line with it. */
function joinText(source: Code, pieces: readonly Range[]): Code {
  return joinCode(pieces.map(({ start, end }, index) => {
    const next = pieces[index + 1];
    if (next && /[\r\n]/.test(source.text[next.start]!)) {
      while (end > start && /[ \t]/.test(source.text[end - 1]!)) end--;
      if (end > start && source.text[end - 1] === "\n") end--;
      if (end > start && source.text[end - 1] === "\r") end--;
    }
    return decode(source, { start, end });
  }));
}

function decode(source: Code, { start, end }: Range): Code {
  const raw = source.slice(start, end);
  const breaks = [...raw.text.matchAll(/\r\n?/g)]
    .map(({ 0: { length }, index }) => ({
      start: index,
      end: index + length,
      text: "\n",
    }));
  return raw.edit([...findEntities(raw.text), ...breaks]);
}
