// The comments that open a file, which is where directives count. Every script
// and stylesheet is checked by this file, so it imports no more of Sprockets.
import type { ScanContext } from "../../pipeline/interface/mod.ts";
import type { Range } from "../../text/code.ts";

/** A comment; a block has the marks that open and close it. */
export interface Comment extends Range {
  readonly marks: readonly [opening: string, closing: string] | undefined;
}

/** The two kinds of asset that may have directives. */
export type Kind = "script" | "stylesheet";

/** Matches any stylesheet that calls a helper, and few others. */
export const SIGN_OF_HELPER = /(?<!clip)[-_](?:ur[il]|path)\(/;

const SPACE = /\s*/y;
const REST_OF_LINE = /[^\r\n]*/y;
const SIGN_OF_DIRECTIVE = /=\s*(?:require|stub|link|depend_on)/;

/** The comments before the first code. In a script, also those of CoffeeScript. */
export function headerOf(text: string, kind: Kind): Comment[] {
  const comments: Comment[] = [];
  let comment = commentAt(text, pass(SPACE, text, 0), kind);
  while (comment) {
    comments.push(comment);
    comment = commentAt(text, pass(SPACE, text, comment.end), kind);
  }
  return comments;
}

/** Whether a file may have directives, as it is written or as it is compiled. */
export function mayHaveDirectives(source: ScanContext, kind: Kind): boolean {
  return [source.written.text, source.text].some((text) =>
    SIGN_OF_DIRECTIVE.test(text.slice(0, headerOf(text, kind).at(-1)?.end ?? 0))
  );
}

function commentAt(
  text: string,
  start: number,
  kind: Kind,
): Comment | undefined {
  const opening = text.slice(start, start + 4);
  const isHash = kind === "script" && /^#(?!!)/.test(opening);
  const marks = opening.startsWith("/*")
    ? ["/*", "*/"] as const
    : isHash && /^###(?!#)/.test(opening)
    ? ["###", "###"] as const
    : undefined;

  if (marks) {
    const close = text.indexOf(marks[1], start + marks[0].length);
    return close < 0
      ? undefined
      : { start, end: close + marks[1].length, marks };
  }
  return isHash || opening.startsWith("//")
    ? { start, end: pass(REST_OF_LINE, text, start), marks }
    : undefined;
}

function pass(pattern: RegExp, text: string, start: number): number {
  pattern.lastIndex = start;
  pattern.test(text);
  return pattern.lastIndex;
}
