// What Lightning CSS must never be shown, as it would end the process.

/** Deeper brackets overflow its stack. */
const MAX_DEPTH = 200;
const MATH =
  /^(?:calc|min|max|clamp|round|mod|rem|abs|sign|a?sin|a?cos|a?tan|atan2|pow|sqrt|hypot|log|exp)$/i;
const BRACKET = /(?<![\w-])([\w-]*)\(|[(){}[\]]/g;
const DIMENSION = /\d(?!e[+-]?\d)[a-z]/i;
/** One percentage, multiplied or divided by numbers. */
const SCALED_PERCENTAGE =
  /^[\s\d.*]*(?:-[\d.]+|[\d.])%(?:\s*[*/]\s*-?[\d.]+)*\s*$/;

/** Whether `snippet` is nested too deeply, or has maths that makes it panic. */
export function isHazardous(snippet: string): boolean {
  /** For each open bracket: its function, and where its content starts. */
  const open: { name: string; start: number }[] = [];
  for (const { 0: mark, 1: name = "", index } of snippet.matchAll(BRACKET)) {
    if (!/[)}\]]/.test(mark)) {
      if (open.push({ name, start: index + mark.length }) > MAX_DEPTH) {
        return true;
      }
      continue;
    }

    const closed = open.pop();
    const isOutermost = closed && MATH.test(closed.name) &&
      !open.some(({ name }) => MATH.test(name));
    if (
      isOutermost && mayPanic(closed.name, snippet.slice(closed.start, index))
    ) {
      return true;
    }
  }
  return false;
}

/** Where it expects a percentage, it panics on maths that does not come to one. */
function mayPanic(name: string, content: string): boolean {
  if (DIMENSION.test(content) || /\b(?:var|env)\(/i.test(content)) return false;
  return !(/^calc$/i.test(name) && SCALED_PERCENTAGE.test(content));
}
