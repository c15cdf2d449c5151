import type { Token } from "../statements.ts";

const COMMENTS = /\/\*[^]*?\*\//g;

/** The least that may stand for the spaces and comments between two tokens. */
export function shortestGap(css: string, before: Token, after: Token): string {
  if (before.end === after.start) return "";
  // Older browsers need the space in `var(--empty, )`.
  if (before.type === "," && after.type === ")") return " ";
  if (opens(before.type) || closes(after.type)) return "";
  if (css[before.end] !== "/") return " ";

  // A comment parts tokens, but is no space: `a/**/.b` is not `a .b`.
  const hasSpace = css.slice(before.end, after.start).replace(COMMENTS, "");
  if (!hasSpace) return "/**/";
  // An escape such as `\31` would take the space for its own end.
  return css.slice(before.start, before.end).includes("\\") ? "/**/ " : " ";
}

function opens(type: string): boolean {
  return type === "," || type === "function" || type === "(" || type === "[";
}

function closes(type: string): boolean {
  return type === "," || type === ")" || type === "]";
}
