// Preconditions and ranges, by RFC 9110 sections 13 and 14. No response has a
// modification date, so the conditions on dates never apply.
import type { Range } from "../text/code.ts";

/** A header with more ranges than this is ignored. */
const MAX_RANGES = 16;
const ENTITY_TAG = /(?:W\/)?"[^"]*"/g;

/** The status that the preconditions of a request call for, if any. */
export function failedPrecondition(
  headers: Headers,
  etag: string,
): 304 | 412 | undefined {
  const match = headers.get("if-match");
  if (match !== null && !matchesAny(match, [etag])) return 412;

  const noneMatch = headers.get("if-none-match");
  if (noneMatch !== null && matchesAny(noneMatch, [etag, `W/${etag}`])) {
    return 304;
  }
  return undefined;
}

/**
 * The ranges of `size` bytes that a `Range` header asks for, with overlaps
 * merged; `undefined` if the header is to be ignored.
 */
export function parseRanges(header: string, size: number): Range[] | undefined {
  const specs = /^bytes=(.*)$/i.exec(header)?.[1]?.split(",")
    .map((spec) => spec.trim()).filter(Boolean);
  if (!specs?.length || specs.length > MAX_RANGES || size === 0) {
    return undefined;
  }

  const ranges: Range[] = [];
  for (const spec of specs) {
    const range = parseRange(spec, size);
    if (!range) return undefined;
    if (range.start < range.end) ranges.push(range);
  }

  // Unless some overlap, they stay in the order that the client asked for.
  const merged = mergeOverlaps(ranges);
  return merged.length < ranges.length ? merged : ranges;
}

/** Parses `0-99`, `100-` or `-100`; `undefined` if `spec` is malformed. */
function parseRange(spec: string, size: number): Range | undefined {
  const [, first, last] = /^(\d*)-(\d*)$/.exec(spec) ?? [];
  if (first && last) {
    if (Number(last) < Number(first)) return undefined;
    return { start: Number(first), end: Math.min(size, Number(last) + 1) };
  }
  if (first) return { start: Number(first), end: size };
  if (last) return { start: Math.max(0, size - Number(last)), end: size };
  return undefined;
}

function mergeOverlaps(ranges: readonly Range[]): Range[] {
  const merged: { start: number; end: number }[] = [];
  for (const { start, end } of ranges.toSorted((a, b) => a.start - b.start)) {
    const last = merged.at(-1);
    if (last && start <= last.end) last.end = Math.max(last.end, end);
    else merged.push({ start, end });
  }
  return merged;
}

/** Whether an `If-Match` or `If-None-Match` header matches any of `tags`. */
function matchesAny(header: string, tags: readonly string[]): boolean {
  if (header === "*") return true;
  const listed = header.match(ENTITY_TAG) ?? [];
  return listed.some((tag) => tags.includes(tag));
}
