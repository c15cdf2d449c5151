// Node's algorithm for the `exports` and `imports` of a `package.json`:
// https://nodejs.org/api/esm.html#resolution-algorithm-specification
import { isRecord } from "../arguments.ts";

/**
 * A path that starts with `./`, or for `imports` another package; `null` if the
 * package hides the name, and `undefined` if it has nothing for it.
 */
export type Target = string | null | undefined;

/** A table or a target that the algorithm forbids. */
export class InvalidTarget extends Error {}

const ARRAY_INDEX = /^(?:0|[1-9]\d*)$/;
const PATH_OR_URL = /^(?:\.\.\/|\/|[a-z][a-z\d+.-]*:)/i;

/** What `exports` gives for a subpath, which is `.` or starts with `./`. */
export function resolveExports(
  exports: unknown,
  subpath: string,
  conditions: readonly string[],
): Target {
  const keys = isRecord(exports) ? Object.keys(exports) : [];
  const subpaths = keys.filter((key) => key.startsWith("."));
  if (subpaths.length > 0 && subpaths.length < keys.length) {
    throw new InvalidTarget("it mixes subpaths with conditions");
  }
  const table = subpaths.length > 0 ? exports : { ".": exports };
  return resolveKey(table as Record<string, unknown>, subpath, conditions);
}

/** Looks up `name` in a table of `exports` subpaths or of `#` imports. */
export function resolveKey(
  table: Readonly<Record<string, unknown>>,
  name: string,
  conditions: readonly string[],
): Target {
  const context = { conditions, allowsPackages: name.startsWith("#") };
  if (Object.hasOwn(table, name) && !name.includes("*")) {
    return resolveTarget(table[name], { ...context, match: undefined });
  }

  // The longest prefix wins, then the longest pattern.
  const patterns = Object.keys(table)
    .filter((key) => key.split("*").length === 2)
    .sort((a, b) => b.indexOf("*") - a.indexOf("*") || b.length - a.length);
  for (const pattern of patterns) {
    const [before = "", after = ""] = pattern.split("*");
    const isMatch = name.length >= pattern.length && name.startsWith(before) &&
      name.endsWith(after);
    if (!isMatch) continue;
    const match = name.slice(before.length, name.length - after.length);
    return resolveTarget(table[pattern], { ...context, match });
  }
  return undefined;
}

interface Context {
  readonly conditions: readonly string[];
  readonly allowsPackages: boolean;
  /** The text that the `*` of the key matched. */
  readonly match: string | undefined;
}

function resolveTarget(target: unknown, context: Context): Target {
  if (target === null) return null;
  if (typeof target === "string") return expandTarget(target, context);
  if (Array.isArray(target)) return firstValid(target, context);
  if (!isRecord(target)) throw new InvalidTarget(`${target} is no path`);

  for (const [condition, value] of Object.entries(target)) {
    if (ARRAY_INDEX.test(condition)) {
      throw new InvalidTarget(`the number ${condition} is no condition`);
    }
    const applies = condition === "default" ||
      context.conditions.includes(condition);
    const resolved = applies ? resolveTarget(value, context) : undefined;
    if (resolved !== undefined) return resolved;
  }
  return undefined;
}

/** An array lists fallbacks for targets that are invalid, not for absent files. */
function firstValid(targets: readonly unknown[], context: Context): Target {
  if (targets.length === 0) return null;

  let lastFailure: InvalidTarget | null | undefined;
  for (const target of targets) {
    try {
      const resolved = resolveTarget(target, context);
      if (typeof resolved === "string") return resolved;
      if (resolved === null) lastFailure = null;
    } catch (error) {
      if (!(error instanceof InvalidTarget)) throw error;
      lastFailure = error;
    }
  }
  if (lastFailure) throw lastFailure;
  return lastFailure;
}

function expandTarget(
  target: string,
  { allowsPackages, match }: Context,
): string {
  const isValid = target.startsWith("./")
    ? !hasForbiddenSegment(target.slice(2))
    : allowsPackages && !PATH_OR_URL.test(target);
  if (!isValid) throw new InvalidTarget(`"${target}" leads out of it`);
  if (match === undefined) return target;
  if (hasForbiddenSegment(match)) {
    throw new InvalidTarget(`"${match}" leads out of it`);
  }
  return target.split("*").join(match);
}

function hasForbiddenSegment(path: string): boolean {
  return path.replace(/%2e/gi, ".").split(/[/\\]/)
    .some((segment) => /^(?:\.\.?|node_modules)$/i.test(segment));
}
