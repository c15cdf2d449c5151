// What linking knows of a module once it is compiled.
import type { Place } from "../../../errors.ts";
import type { Part } from "../../../text/code.ts";
import type { Target } from "../script.ts";

/** An imported module. The same file with another query or fragment is another. */
export type Request = Exclude<Target, { kind: "external" }>;

/** A name that is imported or re-exported from another module. */
export interface Imported {
  readonly from: Request;
  /** `undefined` for the namespace. */
  readonly name: string | undefined;
  /** Its offset in the importing script, for errors. */
  readonly start: number;
}

/** The imports and exports of one compiled module. */
export interface ModuleRecord {
  /** The text that opens its generator function. */
  readonly head: string;
  /** What it imports statically, in order. */
  readonly requests: readonly Request[];
  /** What it imports with `import()`. */
  readonly lazyRequests: readonly Request[];
  /** The imported bindings, in the order in which it receives their getters. */
  readonly imports: readonly Imported[];
  /** By exported name: the index of its getter, or what it re-exports. */
  readonly exports: ReadonlyMap<string, number | Imported>;
  /** The modules that it re-exports with `export *`. */
  readonly stars: readonly Request[];
  /** The URLs that the bundle must import for it, each with its namespace's name. */
  readonly externals: readonly (readonly [name: string, url: string])[];
  /** The external URLs that it re-exports with `export *`. */
  readonly externalStars: readonly string[];
  /** Whether it may have exports that are only known at run time. */
  readonly hasUnknownExports: boolean;
  /** For `import.meta.hot.accept("…")`: the id that each specifier resolves to. */
  readonly specifiers?: Readonly<Record<string, string>> | undefined;
  /** Whether it has a top-level `await`. */
  readonly isAsync: boolean;
  /** The parts of the runtime that its code calls. */
  readonly helpers: ReadonlySet<Helper>;
  /** Where an offset in its script is in the source. */
  locate(offset: number): Place;
}

/** One module of a bundle. */
export interface ModuleNode {
  readonly id: string;
  readonly path: string;
  readonly kind: Request["kind"];
  readonly record: ModuleRecord;
  /** What follows `record.head` in its function. */
  readonly body: Part;
}

/** A part of the runtime that is included only where it is needed. */
export type Helper = "name" | "readonly" | "meta" | "changed";

/** The id of a module: its logical path, with any query and fragment. */
export function idOf(request: Request): string {
  if (request.kind === "empty") return "";
  return request.suffix === "" ? request.path : request.path + request.suffix;
}

/** The comment line that names a module in a bundle. */
export function commentOn(id: string): string {
  return `// ${id.replace(/[\p{Cc}\u2028\u2029]/gu, "?")}\n`;
}

/** What the head of a module's function is made of. */
interface HeadParts {
  readonly isAsync?: boolean;
  /** The local names that receive the getters of imports. */
  readonly imports?: readonly string[];
  /** The expressions that the getters of exports read. */
  readonly locals?: readonly string[];
  /** Statements that run on linking. */
  readonly prologue?: string;
}

/**
 * The start of a module's function, up to its `yield`. `$` is the name of its
 * parameter, the runtime.
 */
export function writeHead(
  $: string,
  { isAsync = false, imports = [], locals = [], prologue = "" }: HeadParts,
): string {
  const keyword = isAsync ? "async function*" : "function*";
  const link = writeLinkCall($, imports, locals);
  return `${keyword} (${$}) { ${link}${prologue}yield;\n`;
}

/** The call that hands over the exports' getters, and receives the imports'. */
function writeLinkCall(
  $: string,
  imports: readonly string[],
  locals: readonly string[],
): string {
  if (imports.length === 0 && locals.length === 0) return "";

  const getters = `[${locals.map((name) => `() => ${name}`).join(", ")}]`;
  if (imports.length === 0) return `${$}.link(${getters}); `;

  const names = imports.join(", ");
  return `let ${names}; ${$}.link(${getters}, (${$}) => [${names}] = ${$}); `;
}

/** Whether two versions of a module have the same record, offsets aside. */
export function haveSameLinks(a: ModuleRecord, b: ModuleRecord): boolean {
  return serializeLinks(a) === serializeLinks(b);
}

function serializeLinks(record: ModuleRecord): string {
  return JSON.stringify(record, (key, value) => {
    if (value instanceof Map || value instanceof Set) return [...value];
    return key === "start" ? undefined : value;
  });
}
