/** The path of an absolute URL, without any fingerprint. */
export function unversionedPath(url: string): string {
  return new URL(url).pathname.replace(/-[\da-f]{32}(?=\.[^./]+$)/, "");
}
