// Decides what a text of a template is: a statement, an expression, or words.
import { type Code, type Edit, joinCode, type Range } from "../../text/code.ts";

/** An interpolation, a string or a comment, named by how it opens. */
interface Span extends Range {
  readonly opener: string;
  readonly isClosed: boolean;
}

const OPENERS = /\\[^]?|\$\{|[`"']|\/[/*]/g;
const IN_VALUE = /\\[^]?|\$\{|`/g;
const IN_CODE = /\\[^]?|[{}`"']|\/[/*]/g;
const ENDS: Readonly<Record<string, RegExp>> = {
  "${": IN_CODE,
  "{": IN_CODE,
  "`": IN_VALUE,
  '"': /\\[^]?|"/g,
  "'": /\\[^]?|'/g,
  "//": /\n/g,
  "/*": /\*\//g,
};
const STATEMENT =
  /[{}]|(?:^|\s)[a-z_$][\w$]*(?:\.[a-z_$][\w$]*)*(?:[([]|\+\+|--|\s*(?:[-+*/%&|^]|\*\*|<<|>>>|&&|\|\||\?\?)?=)/i;

/** Whether a text node is JavaScript to run as it is. */
export function isStatement({ text }: Code): boolean {
  let at = 0;
  for (
    const { start, end } of [...spansOf(text, OPENERS), {
      start: text.length,
      end: 0,
    }]
  ) {
    if (STATEMENT.test(text.slice(at, start))) return true;
    at = end;
  }
  return false;
}

/** The expression that gives the value of a text node or an attribute. */
export function expressionOf(code: Code): Code {
  const { text } = code;
  const [span, second] = spansOf(text, IN_VALUE);
  const isAlone = span?.isClosed && !second &&
    isBlank(text.slice(0, span.start) + text.slice(span.end));
  if (isAlone && span.opener === "`") {
    return outdent(code.slice(span.start, span.end), { skipsEnds: true });
  }
  if (isAlone) {
    const inner = code.slice(span.start + 2, span.end - 1);
    const closer = inner.text.includes("//") ? "\n)" : ")";
    const close = code.slice(span.end - 1, span.end, closer);
    return joinCode(inner.text.trim() === "" ? ['""'] : ["(", inner, close]);
  }
  return joinCode([
    "`",
    escape(trim(outdent(code, { skipsEnds: false }))),
    "`",
  ]);
}

/** Whether `text` is only white space, which a no-break space is not. */
export function isBlank(text: string): boolean {
  return !/[^ \t\n]/.test(text);
}

/** The spans that start with one of `openers`, outside one another. */
function spansOf(text: string, openers: RegExp): Span[] {
  const spans: Span[] = [];
  for (let at = 0;;) {
    openers.lastIndex = at;
    const match = openers.exec(text);
    if (!match) return spans;
    at = openers.lastIndex;
    if (match[0][0] === "\\") continue;
    const end = endOf(text, match[0], at);
    at = end ?? text.length;
    spans.push({
      start: match.index,
      end: at,
      opener: match[0],
      isClosed: end !== undefined,
    });
  }
}

function endOf(
  text: string,
  opener: string,
  start: number,
): number | undefined {
  const open = [opener];
  let at = start;
  for (let inner; (inner = open.at(-1));) {
    const marks = ENDS[inner]!;
    marks.lastIndex = at;
    const mark = marks.exec(text)?.[0];
    if (mark === undefined) return undefined;
    at = marks.lastIndex;
    if (mark[0] === "\\") continue;
    if (mark === inner && mark !== "{" || !(mark in ENDS)) open.pop();
    else open.push(mark);
  }
  return at;
}

/** Words stay words: only `\$` and its like, and interpolations, mean more. */
function escape(code: Code): Code {
  const edits: Edit[] = [];
  const marks = /\\["'`$]?|`|\$\{/g;
  for (let mark; (mark = marks.exec(code.text));) {
    const { 0: found, index: start } = mark;
    if (found.length === 1) edits.push({ start, end: start, text: "\\" });
    if (found !== "${") continue;
    const end = endOf(code.text, found, marks.lastIndex) ?? code.text.length;
    const isEmpty = code.text.slice(start + 2, end).trim() === "}";
    if (isEmpty) edits.push({ start, end, text: "" });
    marks.lastIndex = end;
  }
  return code.edit(edits);
}

/** Removes the line breaks that only set a text apart from its tags. */
function trim(code: Code): Code {
  const { text } = code;
  const first = /^[ \t\n]*/.exec(text)![0].length;
  let last = text.length;
  while (last > first && isBlank(text[last - 1]!)) last--;
  const start = text.slice(0, first).includes("\n") ? first : 0;
  const tail = text.slice(last).replace(/\n[ \t]*$/, "");
  return code.slice(start, tail.includes("\n") ? last : last + tail.length);
}

/** Takes from later lines the indentation that all lines share. */
function outdent(code: Code, { skipsEnds }: { skipsEnds: boolean }): Code {
  let start = 0;
  const lines = code.text.split("\n").map((line) => {
    const indent = /^[ \t]*/.exec(line)![0].length;
    const found = { start, indent, isEmpty: indent === line.length };
    start += line.length + 1;
    return found;
  });
  const measured = skipsEnds
    ? lines.slice(1, -1)
    : lines.slice(lines[0]!.indent > 0 ? 0 : 1);
  const shared = measured.filter(({ isEmpty }) => !isEmpty)
    .reduce((least, { indent }) => Math.min(least, indent), Infinity);
  if (shared === Infinity || shared === 0) return code;
  return code.edit(
    lines.slice(1).map(({ start, indent, isEmpty }) => (
      {
        start,
        end: start + (isEmpty ? indent : Math.min(indent, shared)),
        text: "",
      }
    )),
  );
}
