// Sass knows files by URL. Ours hold logical paths, so none can reach other
// files on disk.
import type { StepContext } from "../../pipeline/interface/mod.ts";
import type { Unresolved } from "../../resolver/resolution.ts";
import { decodePath, encodePath, packageOf } from "../../sources/paths.ts";

/** The scheme of the URLs by which Sass knows our files. */
export const SCHEME = "darkroom:";

/** The scheme, and under `sprockets` the host, which is the rank of a load path. */
const BEFORE_PATH = /^darkroom:(?:\/\/\d+)?/;

/** What Sass tells an importer about the rule that names a URL. */
export interface CanonicalizeContext {
  /** Whether the rule is `@import`, rather than `@use` or `@forward`. */
  readonly fromImport: boolean;
  readonly containingUrl: URL | null;
}

/** Asks the resolver what `@use` and `@import` name. */
export class Importer {
  /** Why a file could not be read; Sass would pass on only the message. */
  failure: unknown;
  /** Why the latest import could not be resolved, if it failed. */
  unresolved: Unresolved | undefined;
  /** The files that were loaded, by logical path. */
  readonly texts: Map<string, string | undefined> = new Map();
  readonly #context: StepContext<unknown>;

  constructor(context: StepContext<unknown>) {
    this.#context = context;
  }

  /** Sass asks first with a URL resolved against the file, then as written. */
  canonicalize = (url: string, options: CanonicalizeContext): URL | null => {
    const isResolved = url.startsWith(SCHEME);
    const path = isResolved ? pathOf(url) : undefined;
    const importer = options.containingUrl
      ? pathOf(options.containingUrl.href)
      : this.#guessImporter(path);
    const found = this.#context.resolve({
      specifier: isResolved ? url.replace(BEFORE_PATH, "") : url,
      importer,
      kind: options.fromImport ? "sass-import" : "sass-use",
      prefersLoadPaths: true,
    });

    // An ambiguous name must not fall through to a package.
    if (isResolved && found.kind === "missing" && found.reason) {
      this.unresolved = found;
      throw new Error(found.reason);
    }
    this.unresolved = found.kind === "missing" ? found : undefined;
    return found.kind === "file" ? urlOf(found.path) : null;
  };

  load = (
    url: URL,
  ): { contents: string | undefined; syntax: string; sourceMapUrl: URL } => {
    const path = pathOf(url.href);
    return {
      contents: this.#read(path),
      syntax: syntaxOf(path),
      sourceMapUrl: url,
    };
  };

  /**
   * Sass does not name the importer of a resolved URL. If `path` is in a package,
   * any loaded file of that package will do.
   */
  #guessImporter(path: string | undefined): string {
    const name = path ? packageOf(path) : undefined;
    if (!name) return this.#context.path;

    const loaded = [...this.texts.keys()];
    return loaded.find((file) => packageOf(file) === name) ??
      this.#context.path;
  }

  #read(path: string): string | undefined {
    try {
      if (!this.texts.has(path)) {
        this.texts.set(path, this.#context.read(path));
      }
      return this.texts.get(path);
    } catch (error) {
      this.failure = error;
      throw error;
    }
  }
}

/** The URL of a logical path. */
export function urlOf(path: string): URL {
  return new URL(SCHEME + encodePath(path));
}

/** The logical path in a URL. */
export function pathOf(url: string): string {
  return url.startsWith(SCHEME)
    ? decodePath(url.replace(BEFORE_PATH, "").replace(/\?.*/, ""))
    : url;
}

/** Sass's name for the syntax of a file. */
export function syntaxOf(path: string): string {
  if (/\.css$/i.test(path)) return "css";
  return /\.sass$/i.test(path) ? "indented" : "scss";
}
