// Versions and ranges, as npm and JSR write them.

interface Version {
  /** Major, minor and patch; a range may leave the last ones open. */
  readonly numbers: readonly number[];
  readonly prerelease: readonly string[];
}

const VERSION =
  /^v?(\d+|[x*])(?:\.(\d+|[x*]))?(?:\.(\d+|[x*]))?(?:-([\w.-]+))?(?:\+.*)?$/i;

/** Whether `range` allows `version`. A tag such as `latest` allows any. */
export function satisfies(version: string, range: string | undefined): boolean {
  const actual = parse(version);
  if (range === undefined || /^(?!v\d)[a-z][\w-]+$/i.test(range)) return true;
  if (!actual) return false;

  return range.split("||").some((alternative) => {
    const comparators = alternative
      .replace(/(\S+)\s+-\s+(\S+)/, ">=$1 <=$2")
      .matchAll(/([<>]=?|[=~^]?)\s*([^\s<>=~^]+)/g);
    const bounds = [...comparators]
      .map(([, operator, text]) => ({ operator, bound: parse(text!) }));
    const allowsPrerelease = bounds.some(({ bound }) =>
      bound?.prerelease.length && agree(actual, bound, 3)
    );
    return (actual.prerelease.length === 0 || allowsPrerelease) &&
      bounds.every(({ operator, bound }) =>
        bound && holds(actual, operator!, bound)
      );
  });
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
      return order >= 0 && agree(actual, bound, 2);
    case "^": {
      const firstNonZero = bound.numbers.findIndex((number) => number > 0);
      return order >= 0 && agree(actual, bound, firstNonZero + 1 || 3);
    }
    default:
      return order === 0;
  }
}

/** Whether the first `count` numbers are the same, where `bound` gives them. */
function agree(actual: Version, bound: Version, count: number): boolean {
  return bound.numbers.slice(0, count)
    .every((number, index) => number === actual.numbers[index]);
}

/** Orders two versions, as far as `b` is spelled out. */
function compare(a: Version, b: Version): number {
  for (const [index, number] of b.numbers.entries()) {
    if (a.numbers[index] !== number) return a.numbers[index]! - number;
  }
  if (b.numbers.length < 3) return 0;
  if (a.prerelease.length === 0 || b.prerelease.length === 0) {
    return b.prerelease.length - a.prerelease.length;
  }
  for (const [index, own] of a.prerelease.entries()) {
    const other = b.prerelease[index];
    if (own === other) continue;
    if (other === undefined) return 1;
    return Number(own) - Number(other) || (own < other ? -1 : 1);
  }
  return a.prerelease.length - b.prerelease.length;
}
