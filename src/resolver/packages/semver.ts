// Versions and ranges, as npm and JSR write them.

interface Version {
  /** Major, minor and patch; a range may leave the last ones open. */
  readonly numbers: readonly number[];
  readonly prerelease: readonly string[];
}

const VERSION =
  /^v?(\d+|[x*])(?:\.(\d+|[x*]))?(?:\.(\d+|[x*]))?(?:-([\w.-]+))?(?:\+.*)?$/i;
const TAG = /^(?!v\d)[a-z][\w-]+$/i;
/** `1.2 - 3`. */
const HYPHEN_RANGE = /(?<!\S)(\S+)\s+-\s+(\S+)/;
/** Captures the operator, which may be empty, and the version. */
const COMPARATOR = /(?!\s)([<>]=?|[=~^]?)\s*([^\s<>=~^]+)/g;

/** Whether `range` allows `version`. A tag such as `latest` allows any. */
export function satisfies(version: string, range: string | undefined): boolean {
  const actual = parse(version);
  if (range === undefined || TAG.test(range)) return true;
  if (!actual) return false;
  return range.split("||").some((set) => satisfiesAll(actual, set));
}

/** Whether `actual` passes every comparator of a set such as `>=1.2 <3`. */
function satisfiesAll(actual: Version, set: string): boolean {
  const matches = set.replace(HYPHEN_RANGE, ">=$1 <=$2").matchAll(COMPARATOR);
  const comparators = [...matches]
    .map(([, operator, text]) => ({ operator, bound: parse(text!) }));

  // A prerelease only passes a set that names a prerelease of the same version.
  const allowsPrerelease = comparators.some(({ bound }) =>
    bound?.prerelease.length && sharesPrefix(actual, bound, 3)
  );
  if (actual.prerelease.length > 0 && !allowsPrerelease) return false;

  return comparators.every(({ operator, bound }) =>
    bound && holds(actual, operator!, bound)
  );
}

/** The latest of `versions` that `range` allows. */
export function latestOf(
  versions: readonly string[],
  range: string | undefined,
): string | undefined {
  return versions
    .filter((version) => parse(version) && satisfies(version, range ?? "*"))
    .sort((a, b) => compare(parse(a)!, parse(b)!))
    .at(-1);
}

function parse(text: string): Version | undefined {
  const match = VERSION.exec(text);
  if (!match) return undefined;
  const numbers = match.slice(1, 4).map(Number);
  const open = numbers.findIndex(Number.isNaN);
  return {
    numbers: open < 0 ? numbers : numbers.slice(0, open),
    prerelease: match[4]?.split(".") ?? [],
  };
}

function holds(actual: Version, operator: string, bound: Version): boolean {
  const order = compare(actual, bound);
  switch (operator) {
    case "<":
      return order < 0;
    case "<=":
      return order <= 0;
    case ">":
      return order > 0;
    case ">=":
      return order >= 0;
    case "~":
      return order >= 0 && sharesPrefix(actual, bound, 2);
    case "^": {
      const firstNonZero = bound.numbers.findIndex((number) => number > 0);
      const fixedCount = firstNonZero < 0 ? 3 : firstNonZero + 1;
      return order >= 0 && sharesPrefix(actual, bound, fixedCount);
    }
    default:
      return order === 0;
  }
}

/** Whether the first `count` numbers are the same, where `bound` gives them. */
function sharesPrefix(actual: Version, bound: Version, count: number): boolean {
  return bound.numbers.slice(0, count)
    .every((number, index) => number === actual.numbers[index]);
}

/** Orders two versions, ignoring the numbers that `b` leaves open. */
function compare(a: Version, b: Version): number {
  for (const [index, number] of b.numbers.entries()) {
    if (a.numbers[index] !== number) return a.numbers[index]! - number;
  }
  if (b.numbers.length < 3) return 0;
  return comparePrereleases(a.prerelease, b.prerelease);
}

function comparePrereleases(
  a: readonly string[],
  b: readonly string[],
): number {
  // A release comes after all of its prereleases.
  if (a.length === 0 || b.length === 0) return b.length - a.length;

  for (const [index, identifier] of a.entries()) {
    const other = b[index];
    if (identifier === other) continue;
    if (other === undefined) return 1;
    const numericOrder = Number(identifier) - Number(other);
    if (numericOrder) return numericOrder;
    return identifier < other ? -1 : 1;
  }
  return a.length - b.length;
}
