// A file's header: the comments before its first code, where directives count.
import type { ScanContext } from "../../pipeline/interface/mod.ts";
import type { Range } from "../../text/code.ts";

/** A comment. A line comment has no `delimiters`. */
export interface Comment extends Range {
  readonly delimiters: readonly [opening: string, closing: string] | undefined;
}

/** The two kinds of asset that may have directives. */
export type Kind = "script" | "stylesheet";

const SPACE = /\s*/y;
const REST_OF_LINE = /[^\r\n]*/y;
const MAY_BE_DIRECTIVE = /=\s*(?:require|stub|link|depend_on)/;

/** The comments before the first code. In a script, also those of CoffeeScript. */
export function headerOf(text: string, kind: Kind): Comment[] {
  const comments: Comment[] = [];
  let comment = commentAt(text, skip(SPACE, text, 0), kind);
  while (comment) {
    comments.push(comment);
    comment = commentAt(text, skip(SPACE, text, comment.end), kind);
  }
  return comments;
}

/** The `//` comments in the header of a stylesheet. */
export function headerLineComments(text: string): Comment[] {
  return headerOf(text, "stylesheet").filter(({ delimiters }) => !delimiters);
}

/** Whether a file may have directives, as it is written or as it is compiled. */
export function mayHaveDirectives(context: ScanContext, kind: Kind): boolean {
  return [context.written.text, context.text].some((text) => {
    const headerEnd = headerOf(text, kind).at(-1)?.end ?? 0;
    return MAY_BE_DIRECTIVE.test(text.slice(0, headerEnd));
  });
}

function commentAt(
  text: string,
  start: number,
  kind: Kind,
): Comment | undefined {
  const head = text.slice(start, start + 4);
  // `#` opens a comment in CoffeeScript, but `#!` is a shebang.
  const isHash = kind === "script" && /^#(?!!)/.test(head);

  if (head.startsWith("/*")) return blockCommentAt(text, start, ["/*", "*/"]);
  if (isHash && /^###(?!#)/.test(head)) {
    return blockCommentAt(text, start, ["###", "###"]);
  }
  if (!isHash && !head.startsWith("//")) return undefined;
  return { start, end: skip(REST_OF_LINE, text, start), delimiters: undefined };
}

function blockCommentAt(
  text: string,
  start: number,
  delimiters: readonly [opening: string, closing: string],
): Comment | undefined {
  const [opening, closing] = delimiters;
  const close = text.indexOf(closing, start + opening.length);
  if (close < 0) return undefined;
  return { start, end: close + closing.length, delimiters };
}

/** Where the match of a sticky `pattern` ends. It must match any text. */
function skip(pattern: RegExp, text: string, start: number): number {
  pattern.lastIndex = start;
  pattern.test(text);
  return pattern.lastIndex;
}
