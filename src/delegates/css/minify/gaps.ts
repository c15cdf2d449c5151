import type { Token } from "../statements.ts";

const COMMENTS = /\/\*[^]*?\*\//g;

/** The shortest text that can replace the spaces and comments between two tokens. */
export function shortestGap(css: string, before: Token, after: Token): string {
  if (before.end === after.start) return "";
  // Older browsers need the space in `var(--empty, )`.
  if (before.type === "," && after.type === ")") return " ";
  if (needsNoSpaceAfter(before.type) || needsNoSpaceBefore(after.type)) {
    return "";
  }
  if (css[before.end] !== "/") return " ";

  // A comment separates tokens, but is not a space: `a/**/.b` is not `a .b`.
  const spaces = css.slice(before.end, after.start).replace(COMMENTS, "");
  if (spaces === "") return "/**/";
  // An escape such as `\31` would consume the space as its terminator.
  return css.slice(before.start, before.end).includes("\\") ? "/**/ " : " ";
}

function needsNoSpaceAfter(type: string): boolean {
  return type === "," || type === "function" || type === "(" || type === "[";
}

function needsNoSpaceBefore(type: string): boolean {
  return type === "," || type === ")" || type === "]";
}
