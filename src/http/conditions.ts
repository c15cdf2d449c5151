// Preconditions and ranges, by RFC 9110 sections 13 and 14. No response has a
// modification date, so the conditions on dates never apply.
import type { Range } from "../text/code.ts";

/** The status that the preconditions of a request call for, if any. */
export function failedPrecondition(
  headers: Headers,
  etag: string,
): 304 | 412 | undefined {
  const match = headers.get("if-match");
  if (match !== null && !lists(match, [etag])) return 412;
  const noneMatch = headers.get("if-none-match");
  return noneMatch !== null && lists(noneMatch, [etag, `W/${etag}`])
    ? 304
    : undefined;
}

/**
 * The ranges of `size` bytes that a `Range` header asks for, with overlaps
 * merged; `undefined` if the header is to be ignored.
 */
export function parseRanges(header: string, size: number): Range[] | undefined {
  const specs = /^bytes=(.*)$/i.exec(header)?.[1]?.split(",")
    .map((spec) => spec.trim()).filter(Boolean);
  if (!specs?.length || specs.length > 16 || size === 0) return undefined;
  const ranges: Range[] = [];
  for (const spec of specs) {
    const [, first, last] = /^(\d*)-(\d*)$/.exec(spec) ?? [];
    if (!first && !last || first && last && +last < +first) return undefined;
    const start = first ? +first : Math.max(0, size - +last!);
    const end = first && last ? Math.min(size, +last + 1) : size;
    if (start < end) ranges.push({ start, end });
  }
  const merged: Range[] = [];
  for (const { start, end } of ranges.toSorted((a, b) => a.start - b.start)) {
    const joined = start <= (merged.at(-1)?.end ?? -1) && merged.pop();
    merged.push(
      joined ? { ...joined, end: Math.max(end, joined.end) } : { start, end },
    );
  }
  return merged.length < ranges.length ? merged : ranges;
}

function lists(header: string, tags: readonly string[]): boolean {
  return header === "*" ||
    (header.match(/(?:W\/)?"[^"]*"/g) ?? []).some((tag) => tags.includes(tag));
}
