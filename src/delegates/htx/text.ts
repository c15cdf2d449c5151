// Classifies the text in a template as a statement, an expression or plain text.
import { type Code, type Edit, joinCode, type Range } from "../../text/code.ts";
import { execFrom } from "../matching.ts";

/** An interpolation, a string or a comment. */
interface Span extends Range {
  /** What it starts with, such as `${`, `"` or `//`. */
  readonly opener: string;
  readonly isClosed: boolean;
}

// Each of these matches the marks that matter in one context. An escape is
// matched too, so that it can be skipped.
const OPENERS = /\\[^]?|\$\{|[`"']|\/[/*]/g;
const IN_TEMPLATE = /\\[^]?|\$\{|`/g;
const IN_CODE = /\\[^]?|[{}`"']|\/[/*]/g;
/** The marks to look for inside a span, by its opener. */
const MARKS_INSIDE: Readonly<Record<string, RegExp>> = {
  "${": IN_CODE,
  "{": IN_CODE,
  "`": IN_TEMPLATE,
  '"': /\\[^]?|"/g,
  "'": /\\[^]?|'/g,
  "//": /\n/g,
  "/*": /\*\//g,
};
/** A backslash with what it may escape, a backtick, or an interpolation. */
const IN_PLAIN_TEXT = /\\["'`$]?|`|\$\{/g;
/** A brace, or a name that is called, indexed, incremented or assigned to. */
const STATEMENT =
  /[{}]|(?:^|\s)[a-z_$][\w$]*(?:\.[a-z_$][\w$]*)*(?:[([]|\+\+|--|\s*(?:[-+*/%&|^]|\*\*|<<|>>>|&&|\|\||\?\?)?=)/i;

/** Whether a text node is JavaScript to run as it is. */
export function isStatement({ text }: Code): boolean {
  // Only what is outside strings, comments and interpolations counts.
  let at = 0;
  for (const { start, end } of spansOf(text, OPENERS)) {
    if (STATEMENT.test(text.slice(at, start))) return true;
    at = end;
  }
  return STATEMENT.test(text.slice(at));
}

/** The expression that gives the value of a text node or an attribute. */
export function expressionOf(code: Code): Code {
  const { text } = code;
  const [span, second] = spansOf(text, IN_TEMPLATE);
  const isOneSpan = span?.isClosed && !second &&
    isBlank(text.slice(0, span.start) + text.slice(span.end));
  if (!isOneSpan) {
    const content = escape(trim(outdent(code, { isQuoted: false })));
    return joinCode(["`", content, "`"]);
  }
  if (span.opener === "`") {
    return outdent(code.slice(span.start, span.end), { isQuoted: true });
  }

  // A lone `${value}` is passed as it is, and not converted to a string.
  const inner = code.slice(span.start + "${".length, span.end - 1);
  if (inner.text.trim() === "") return joinCode(['""']);
  const closer = inner.text.includes("//") ? "\n)" : ")";
  return joinCode(["(", inner, code.slice(span.end - 1, span.end, closer)]);
}

/** Whether `text` is only white space. A no-break space does not count as such. */
export function isBlank(text: string): boolean {
  return !/[^ \t\n]/.test(text);
}

/** The outermost spans that start with one of `openers`. */
function spansOf(text: string, openers: RegExp): Span[] {
  const spans: Span[] = [];
  let at = 0;
  while (true) {
    const match = execFrom(openers, text, at);
    if (!match) return spans;
    const { 0: opener, index: start } = match;
    at = start + opener.length;
    if (opener.startsWith("\\")) continue;

    const end = endOfSpan(text, opener, at);
    at = end ?? text.length;
    spans.push({ start, end: at, opener, isClosed: end !== undefined });
  }
}

/** Where the span whose content begins at `start` ends, if it is closed. */
function endOfSpan(
  text: string,
  opener: string,
  start: number,
): number | undefined {
  const open = [opener];
  let at = start;
  while (open.length > 0) {
    const innermost = open.at(-1)!;
    const match = execFrom(MARKS_INSIDE[innermost]!, text, at);
    if (!match) return undefined;
    const mark = match[0];
    at = match.index + mark.length;
    if (mark.startsWith("\\")) continue;

    const isClosingQuote = mark === innermost && mark !== "{";
    const isOpener = !isClosingQuote && mark in MARKS_INSIDE;
    if (isOpener) open.push(mark);
    else open.pop();
  }
  return at;
}

/**
 * Escapes plain text for a template literal. Interpolations, and the escapes of
 * quotes and `$`, keep their meaning. An empty `${}` is removed.
 */
function escape(code: Code): Code {
  const { text } = code;
  const edits: Edit[] = [];
  let at = 0;
  while (true) {
    const match = execFrom(IN_PLAIN_TEXT, text, at);
    if (!match) return code.edit(edits);
    const { 0: mark, index: start } = match;
    at = start + mark.length;

    if (mark === "\\" || mark === "`") {
      edits.push({ start, end: start, text: "\\" });
    } else if (mark === "${") {
      const end = endOfSpan(text, mark, at) ?? text.length;
      const isEmpty = text.slice(at, end).trim() === "}";
      if (isEmpty) edits.push({ start, end, text: "" });
      at = end;
    }
  }
}

/** Removes the line breaks that only set a text apart from its tags. */
function trim(code: Code): Code {
  const { text } = code;
  const leading = /^[ \t\n]*/.exec(text)![0];
  const start = leading.includes("\n") ? leading.length : 0;

  let contentEnd = text.length;
  while (contentEnd > leading.length && isBlank(text[contentEnd - 1]!)) {
    contentEnd--;
  }
  // Spaces at the end of the last line stay, unless blank lines follow.
  const trailing = text.slice(contentEnd).replace(/\n[ \t]*$/, "");
  const keptSpaces = trailing.includes("\n") ? 0 : trailing.length;
  return code.slice(start, contentEnd + keptSpaces);
}

/**
 * Removes the common indentation from every line after the first. If the text
 * `isQuoted`, the lines with the backticks are not measured.
 */
function outdent(code: Code, { isQuoted }: { isQuoted: boolean }): Code {
  let lineStart = 0;
  const lines = code.text.split("\n").map((line) => {
    const start = lineStart;
    lineStart += line.length + 1;
    const indent = /^[ \t]*/.exec(line)![0].length;
    return { start, indent, isEmpty: indent === line.length };
  });

  const firstMeasured = lines[0]!.indent > 0 ? 0 : 1;
  const measured = isQuoted ? lines.slice(1, -1) : lines.slice(firstMeasured);
  const common = measured.filter(({ isEmpty }) => !isEmpty)
    .reduce((least, { indent }) => Math.min(least, indent), Infinity);
  if (common === Infinity || common === 0) return code;

  const edits = lines.slice(1).map(({ start, indent, isEmpty }): Edit => {
    const removed = isEmpty ? indent : Math.min(indent, common);
    return { start, end: start + removed, text: "" };
  });
  return code.edit(edits);
}
