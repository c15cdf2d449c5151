// Detects the input that makes Lightning CSS crash the whole process.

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
  for (const match of snippet.matchAll(BRACKET)) {
    const [bracket, name = ""] = match;
    if (!/[)}\]]/.test(bracket)) {
      open.push({ name, start: match.index + bracket.length });
      if (open.length > MAX_DEPTH) return true;
      continue;
    }

    const closed = open.pop();
    if (!closed || !MATH.test(closed.name)) continue;
    const isOutermost = !open.some(({ name }) => MATH.test(name));
    if (!isOutermost) continue;

    const content = snippet.slice(closed.start, match.index);
    if (mayPanic(closed.name, content)) return true;
  }
  return false;
}

/** Where Lightning CSS expects a percentage, it panics on maths that gives none. */
function mayPanic(name: string, content: string): boolean {
  if (DIMENSION.test(content) || /\b(?:var|env)\(/i.test(content)) return false;
  return !(/^calc$/i.test(name) && SCALED_PERCENTAGE.test(content));
}
