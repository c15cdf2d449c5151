// Detects the globs that make Tailwind's scanner crash the whole process.

const BRACES = /\{([^{}]*)\}/g;
const CLASS = /\[[!^]?(\]?[^\]]*)\]/g;

/** Whether a glob has a stray brace or backslash, or a range such as `[z-a]`. */
export function isMalformed(glob: string): boolean {
  const steps = withoutPairedBraces(glob).split("/");
  // The folders before the first star are not read as a glob.
  const pattern = steps.slice(steps.findIndex((step) => step.includes("*")))
    .join("/");
  return /[{}]|\\(?:\/|$)/.test(pattern.replace(CLASS, "")) ||
    [...pattern.matchAll(CLASS)].some(([, set]) => hasBackwardRange(set!));
}

function withoutPairedBraces(glob: string): string {
  let text = glob;
  while (true) {
    const shorter = text.replace(BRACES, "$1");
    if (shorter === text) return text;
    text = shorter;
  }
}

function hasBackwardRange(set: string): boolean {
  return [...set.matchAll(/(.)-(?=(.))/gsu)]
    .some(([, first, last]) => first! > last!);
}
