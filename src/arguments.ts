import { nearest } from "./text/nearest.ts";

/** A description of the values allowed, and a test for them. */
export type Check = readonly [string, (value: unknown) => boolean];

/** Allows `true` and `false`. */
export const BOOLEAN: Check = ["a boolean", (v) => typeof v === "boolean"];
/** Allows any string. */
export const STRING: Check = ["a string", (v) => typeof v === "string"];
/** Allows any function. */
export const FUNCTION: Check = ["a function", (v) => typeof v === "function"];
/** Allows an object that is used for its keys. */
export const RECORD: Check = ["an object", isRecord];

/** Throws a `TypeError` that names the first unknown or ill-typed option. */
export function checkOptions(
  options: unknown,
  checks: Readonly<Record<string, Check>>,
  parent = "",
): void {
  if (!isRecord(options)) {
    const name = parent ? `"${parent.slice(0, -1)}"` : "the options";
    throw new TypeError(`Expected an object for ${name}, not ${show(options)}`);
  }
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(checks, name)) {
      const known = Object.keys(checks);
      const match = nearest(name, known);
      const hint = match
        ? `did you mean "${parent}${match}"?`
        : `the options are ${known.join(", ")}`;
      throw new TypeError(`Unknown option "${parent}${name}": ${hint}`);
    }
    const [expected, isValid] = checks[name]!;
    if (value !== undefined && !isValid(value)) {
      throw new TypeError(
        `Option "${parent}${name}" must be ${expected}, not ${show(value)}`,
      );
    }
  }
}

/** A value that may be one item, several or none, as a list. */
export function listOf<T>(value: T | readonly T[] | undefined): readonly T[] {
  if (value === undefined) return [];
  return Array.isArray(value) ? value : [value as T];
}

/** Checks a folder that the user named as `role`; gives its path or URL. */
export function checkFolder(folder: unknown, role: string): string {
  const isValid = folder instanceof URL
    ? folder.protocol === "file:"
    : typeof folder === "string" && folder !== "";
  if (!isValid) {
    throw new TypeError(
      `${role} must be a path or a file: URL, not ${show(folder)}`,
    );
  }
  return String(folder);
}

/** Whether `value` is an object that is used for its keys. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === "[object Object]";
}

/** Tests for an object whose values all pass a check. */
export function recordOf([, isValid]: Check): Check[1] {
  return (value) => isRecord(value) && Object.values(value).every(isValid);
}

function show(value: unknown): string {
  if (typeof value === "function") return "a function";
  if (Array.isArray(value)) return `[${value.map(show).join(", ")}]`;
  if (isRecord(value)) return `{ ${Object.keys(value).join(", ")} }`;
  return typeof value === "string" ? JSON.stringify(value) : String(value);
}
