/** The candidate that `wanted` is most likely a typo of, if any is close. */
export function nearest(
  wanted: string,
  candidates: Iterable<string>,
): string | undefined {
  const target = wanted.toLowerCase();
  const fileName = target.slice(target.lastIndexOf("/") + 1);
  let limit = Math.max(
    fileName.length < 4 ? 1 : 2,
    Math.floor(fileName.length / 3),
  );

  let closest: string | undefined;
  /** A file of the same name in another folder. */
  let namesake: string | undefined;
  for (const candidate of candidates) {
    const folded = candidate.toLowerCase();
    const edits = editDistance(target, folded, limit);
    if (edits <= limit) {
      closest = candidate;
      limit = edits - 1;
    } else if (folded.endsWith(`/${fileName}`)) namesake ??= candidate;
  }
  return closest ?? namesake;
}

/** Counts a swap of neighbours as one edit, and gives up above `limit`. */
function editDistance(a: string, b: string, limit: number): number {
  if (Math.abs(a.length - b.length) > limit) return Infinity;
  let older: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    let least = i;
    for (let j = 1; j <= b.length; j++) {
      const swapped = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      row[j] = Math.min(
        previous[j]! + 1,
        row[j - 1]! + 1,
        previous[j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1),
        swapped ? older[j - 2]! + 1 : Infinity,
      );
      least = Math.min(least, row[j]!);
    }
    if (least > limit) return Infinity;
    [older, previous] = [previous, row];
  }
  return previous[b.length]!;
}
