/** A pattern that matches `text` literally. Node 20 has no `RegExp.escape`. */
export function escapeRegExp(text: string): string {
  return text.replace(/\W/g, "\\$&");
}
