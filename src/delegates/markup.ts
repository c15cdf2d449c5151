// What the minifiers of HTML and SVG share.
import type { StepContext } from "../pipeline/interface/mod.ts";

const LICENCE = /^<!--!|licen[cs]e|copyright|©|@preserve/i;

/** Whether a comment has to stay for the terms that it states. */
export function isLicence(comment: string): boolean {
  return LICENCE.test(comment);
}

/** Warns that a file cannot be minified, and gives it as it is. */
export function leaveAsItIs(
  { content, warn }: StepContext<unknown>,
  reason: string,
  offset?: number,
): string {
  warn(`Cannot minify, so it is served as it is: ${reason}`, {
    offset,
    fix: 'Correct it, or list it in the "minified" option',
  });
  return content;
}
