// Evaluates a hook's `filter`, as Rollup and Rolldown do.
import { listOf } from "../../arguments.ts";
import { globSource } from "../../sources/patterns.ts";

type Pattern = string | RegExp;
type Patterns = Pattern | readonly Pattern[];
type LongRule = { include?: Patterns; exclude?: Patterns };
/** Bare patterns are short for `{ include: patterns }`. */
type Rule = Patterns | LongRule;

/** A node of Rolldown's composable filters, such as `and(id(…), code(…))`. */
interface Expression {
  readonly kind: string;
  readonly expr?: Expression;
  readonly args?: readonly Expression[];
  readonly key?: string;
  readonly pattern?: Pattern | boolean;
  readonly params?: { readonly cleanUrl?: boolean };
}

/** Which modules a hook wants. */
export type Filter =
  | { readonly id?: Rule; readonly code?: Rule; readonly moduleType?: Rule }
  | readonly Expression[];

/** The module or import that a filter is tested against. */
export interface Candidate {
  readonly id: string;
  readonly importerId?: string;
  readonly code?: string;
  readonly moduleType?: string;
  /** The folder that relative globs start from. */
  readonly root: string;
}

/** Whether a hook with `filter` is to be called. */
export function passesFilter(
  filter: Filter | undefined,
  candidate: Candidate,
): boolean {
  if (!filter) return true;
  if (isComposable(filter)) return passesComposable(filter, candidate);

  const { id, code, moduleType, root } = candidate;
  if (!allows(filter.id, (pattern) => matchesId(pattern, id, root))) {
    return false;
  }
  // Only `transform` hooks have code to filter by.
  if (code === undefined) return true;
  return allows(filter.code, (pattern) => matchesCode(pattern, code)) &&
    allows(filter.moduleType, (type) => type === moduleType);
}

function isComposable(filter: Filter): filter is readonly Expression[] {
  return Array.isArray(filter);
}

/** The first `include` or `exclude` that matches decides. */
function passesComposable(
  filter: readonly Expression[],
  candidate: Candidate,
): boolean {
  const first = filter.find(({ expr }) => evaluate(expr!, candidate));
  if (first) return first.kind === "include";
  return filter.every(({ kind }) => kind !== "include");
}

function allows(
  rule: Rule | undefined,
  matches: (pattern: Pattern) => boolean,
): boolean {
  const { include, exclude } = longFormOf(rule);
  if (listOf(exclude).some(matches)) return false;
  const included = listOf(include);
  return included.length === 0 || included.some(matches);
}

function longFormOf(rule: Rule | undefined): LongRule {
  const isShort = typeof rule === "string" || rule instanceof RegExp ||
    Array.isArray(rule);
  if (isShort) return { include: rule };
  return (rule ?? {}) as LongRule;
}

function evaluate(expression: Expression, candidate: Candidate): boolean {
  const { kind, expr, args = [], key, params } = expression;
  const pattern = expression.pattern as Pattern;
  const matches = (text = ""): boolean =>
    pattern instanceof RegExp ? text.search(pattern) >= 0 : text === pattern;

  switch (kind) {
    case "and":
      return args.every((arg) => evaluate(arg, candidate));
    case "or":
      return args.some((arg) => evaluate(arg, candidate));
    case "not":
      return !evaluate(expr!, candidate);
    case "id":
    case "importerId": {
      const id = candidate[kind];
      return matches(params?.cleanUrl ? id?.replace(/[?#].*/s, "") : id);
    }
    case "moduleType":
      return matches(candidate.moduleType);
    case "code":
      return matchesCode(pattern, candidate.code ?? "");
    case "query": {
      const value = new URLSearchParams(candidate.id.split("?")[1]).get(key!);
      return typeof expression.pattern === "boolean"
        ? (value !== null) === expression.pattern
        : value !== null && matches(value);
    }
    default:
      throw new TypeError(`Its filter has the unknown kind "${kind}"`);
  }
}

function matchesId(pattern: Pattern, id: string, root: string): boolean {
  const path = id.replaceAll("\\", "/");
  // Unlike `test`, `search` keeps no state in a pattern with the `g` flag.
  if (pattern instanceof RegExp) return path.search(pattern) >= 0;
  if (pattern === id) return true;

  // The root is compared as text, as it may hold characters special to globs.
  const isRelative = !/^(?:\*\*|\/|[a-z]:)/i.test(pattern);
  const folder = isRelative ? `${root.replaceAll("\\", "/")}/` : "";
  const leadingSlash = pattern.startsWith("**") ? "/?" : "";
  const source = leadingSlash + globSource(pattern.replace(/^\.\//, ""));
  return path.startsWith(folder) &&
    new RegExp(`^${source}$`, "s").test(path.slice(folder.length));
}

function matchesCode(pattern: Pattern, code: string): boolean {
  return pattern instanceof RegExp
    ? code.search(pattern) >= 0
    : code.includes(pattern);
}
