// The resolver's input, `ImportRequest`, and its result, `Resolution`.
import type { Place } from "../errors.ts";

/** The kind of statement that names a file, which sets the export conditions. */
export type ImportKind =
  | "import"
  | "require"
  | "glob"
  | "css"
  | "sass-use"
  | "sass-import";

/** An import to resolve. */
export interface ImportRequest {
  /** What it names, as written. */
  readonly specifier: string;
  /** The logical path of the file that holds it. */
  readonly importer: string;
  /** The kind of statement. */
  readonly kind: ImportKind;
  /** Whether a bare name means a file in the load paths before a package. */
  readonly prefersLoadPaths?: boolean;
  /** Whether the script runs on the server, and not in a browser. */
  readonly isServer?: boolean;
}

/** A file in the load paths or in a package. */
export interface ResolvedFile {
  /** Marks a result that is a file. */
  readonly kind: "file";
  /** Its logical path. */
  readonly path: string;
  /** The query and fragment that followed its name. */
  readonly suffix: string;
}

/** Why an import names nothing. */
export interface Unresolved {
  /** Marks a result that is a failure. */
  readonly kind: "missing";
  /** The logical path that was looked for, if the cause is only its absence. */
  readonly path?: string;
  /** What is wrong, in any other case. */
  readonly reason?: string;
  /** What to do about it. */
  readonly fix?: string;
  /** The config file at fault, if it is not the import. */
  readonly place?: Place;
  /** Whether it names a module of Node, Deno or Bun. */
  readonly isBuiltIn?: boolean;
  /** An `npm:` or `jsr:` specifier that the runtime can still download. */
  readonly download?: string;
}

/**
 * What an import names: a file, a URL that is left to the browser, a module
 * that a `browser` field replaces with nothing, or a failure.
 */
export type Resolution =
  | ResolvedFile
  | { readonly kind: "external"; readonly url: string }
  | { readonly kind: "empty" }
  | Unresolved;

/** The result for the file at a logical path. */
export function fileAt(path: string): ResolvedFile {
  return { kind: "file", path, suffix: "" };
}

/** The result for an import that fails for `reason`. */
export function failure(reason: string, fix: string): Unresolved {
  return { kind: "missing", reason, fix };
}
