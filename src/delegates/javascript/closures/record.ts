// What linking knows of a module once it is compiled.
import type { Place } from "../../../errors.ts";
import type { Part } from "../../../text/code.ts";
import type { Target } from "../script.ts";

/** A file as a module. With a query or a fragment, it is another module. */
export type Request = Exclude<Target, { kind: "external" }>;

/** A binding that is taken from another module. */
export interface Imported {
  readonly from: Request;
  /** `undefined` for the namespace. */
  readonly name: string | undefined;
  /** Where it is asked for. */
  readonly start: number;
}

/** The links of one module. */
export interface ModuleRecord {
  /** The text that opens its generator function. */
  readonly head: string;
  /** What it imports statically, in order. */
  readonly requests: readonly Request[];
  /** What it imports with `import()`. */
  readonly lazyRequests: readonly Request[];
  /** What its function is handed getters for, in order. */
  readonly imports: readonly Imported[];
  /** Each export: its place among the function's own getters, or its origin. */
  readonly exports: ReadonlyMap<string, number | Imported>;
  /** What it has an `export *` from. */
  readonly stars: readonly Request[];
  /** The namespaces that its file must import for it, and their URLs. */
  readonly externals: readonly (readonly [name: string, url: string])[];
  /** Those of the URLs that it has an `export *` from. */
  readonly externalStars: readonly string[];
  /** Whether more exports may show when it runs. */
  readonly hasUnknownExports: boolean;
  /** The id of each import by its specifier, if it may accept updates of one. */
  readonly specifiers?: Readonly<Record<string, string>> | undefined;
  readonly isAsync: boolean;
  /** The parts of the runtime that its code calls. */
  readonly helpers: ReadonlySet<Helper>;
  locate(offset: number): Place;
}

/** One module of a bundle. */
export interface Node {
  readonly id: string;
  readonly path: string;
  readonly kind: Request["kind"];
  readonly record: ModuleRecord;
  /** What follows `record.head` in its function. */
  readonly body: Part;
}

/** A part of the runtime that is included only where it is needed. */
export type Helper = "name" | "readonly" | "meta" | "changed";

/** What tells one module from another. */
export function idOf(request: Request): string {
  if (request.kind === "empty") return "";
  return request.suffix === "" ? request.path : request.path + request.suffix;
}

/** The line that names a module in a bundle. */
export function commentOn(id: string): string {
  return `// ${id.replace(/[\p{Cc}\u2028\u2029]/gu, "?")}\n`;
}

/** The start of a module's function, in which the runtime is called `$`. */
export function writeHead(
  $: string,
  { isAsync = false, imports = [], locals = [], prologue = "" }: {
    isAsync?: boolean;
    imports?: readonly string[];
    locals?: readonly string[];
    prologue?: string;
  },
): string {
  const names = imports.join(", ");
  const getters = `[${locals.map((name) => `() => ${name}`).join(", ")}]`;
  const link = imports.length > 0
    ? `let ${names}; ${$}.link(${getters}, (${$}) => [${names}] = ${$}); `
    : locals.length > 0
    ? `${$}.link(${getters}); `
    : "";
  const keyword = isAsync ? "async function*" : "function*";
  return `${keyword} (${$}) { ${link}${prologue}yield;\n`;
}

/** Whether two versions of a module link alike, wherever their statements are. */
export function haveSameLinks(a: ModuleRecord, b: ModuleRecord): boolean {
  const links = (record: ModuleRecord): string =>
    JSON.stringify(record, (key, value) => {
      if (value instanceof Map || value instanceof Set) return [...value];
      return key === "start" ? undefined : value;
    });
  return links(a) === links(b);
}
