/** The match of a global or sticky `pattern` in `text`, searching from `start`. */
export function execFrom(
  pattern: RegExp,
  text: string,
  start: number,
): RegExpExecArray | null {
  pattern.lastIndex = start;
  return pattern.exec(text);
}
