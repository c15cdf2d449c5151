// A hook's `filter`, as Rollup and Rolldown read it.
import { listOf } from "../../arguments.ts";
import { globSource } from "../../sources/patterns.ts";

type Pattern = string | RegExp;
type Patterns = Pattern | readonly Pattern[];
type Rule = Patterns | { include?: Patterns; exclude?: Patterns };

/** A node of Rolldown's composable form. */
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

/** What a filter is asked about. */
export interface Candidate {
  readonly id: string;
  readonly importerId?: string;
  readonly code?: string;
  readonly moduleType?: string;
  /** The folder that relative globs start from. */
  readonly root: string;
}

/** Whether a hook with `filter` is to be called. */
export function passes(filter: Filter | undefined, given: Candidate): boolean {
  if (!filter) return true;
  if (isComposed(filter)) {
    const first = filter.find(({ expr }) => holds(expr!, given));
    return first
      ? first.kind === "include"
      : filter.every(({ kind }) => kind !== "include");
  }

  const { id, code, moduleType, root } = given;
  return allows(filter.id, (pattern) => matchesId(pattern, id, root)) &&
    (code === undefined ||
      allows(filter.code, (pattern) => matchesCode(pattern, code)) &&
        allows(filter.moduleType, (type) => type === moduleType));
}

function isComposed(filter: Filter): filter is readonly Expression[] {
  return Array.isArray(filter);
}

function allows(
  rule: Rule | undefined,
  matches: (pattern: Pattern) => boolean,
): boolean {
  const isShort = typeof rule === "string" || rule instanceof RegExp ||
    Array.isArray(rule);
  const { include, exclude } = (isShort ? { include: rule } : rule ?? {}) as {
    include?: Patterns;
    exclude?: Patterns;
  };
  return !listOf(exclude).some(matches) &&
    (listOf(include).length === 0 || listOf(include).some(matches));
}

function holds(expression: Expression, given: Candidate): boolean {
  const { kind, expr, args = [], key, params } = expression;
  const pattern = expression.pattern as Pattern;
  const isExactly = (text = ""): boolean =>
    pattern instanceof RegExp ? text.search(pattern) >= 0 : text === pattern;

  switch (kind) {
    case "and":
      return args.every((each) => holds(each, given));
    case "or":
      return args.some((each) => holds(each, given));
    case "not":
      return !holds(expr!, given);
    case "id":
    case "importerId": {
      const id = given[kind];
      return isExactly(params?.cleanUrl ? id?.replace(/[?#].*/s, "") : id);
    }
    case "moduleType":
      return isExactly(given.moduleType);
    case "code":
      return matchesCode(pattern, given.code ?? "");
    case "query": {
      const value = new URLSearchParams(given.id.split("?")[1]).get(key!);
      return typeof expression.pattern === "boolean"
        ? (value !== null) === expression.pattern
        : value !== null && isExactly(value);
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

  const isRelative = !/^(?:\*\*|\/|[a-z]:)/i.test(pattern);
  const folder = isRelative ? `${root.replaceAll("\\", "/")}/` : "";
  const lead = pattern.startsWith("**") ? "/?" : "";
  const source = lead + globSource(pattern.replace(/^\.\//, ""));
  return path.startsWith(folder) &&
    new RegExp(`^${source}$`, "s").test(path.slice(folder.length));
}

function matchesCode(pattern: Pattern, code: string): boolean {
  return pattern instanceof RegExp
    ? code.search(pattern) >= 0
    : code.includes(pattern);
}
