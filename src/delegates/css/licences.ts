const LICENCE = /^\/\*!|@license|@preserve/;

/** If `comment` is a licence: its text as whole lines, to put at the top of a file. */
export function licenceLines(comment: string): string | undefined {
  const isClosed = comment.length >= 4 && comment.endsWith("*/");
  if (!isClosed || !LICENCE.test(comment)) return undefined;
  return `${comment.replace(/\r\n?|[\u2028\u2029]/g, "\n")}\n`;
}
