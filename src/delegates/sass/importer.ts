// Sass knows files by URL. Ours hold logical paths, so none leads outside.
import type { StepContext } from "../../pipeline/delegate.ts";
import { parsePackageSpecifier } from "../../sources/packages.ts";
import { decodePath, encodePath, packageOf } from "../../sources/paths.ts";
import { stylesheetPaths } from "../css/packages.ts";

const SCHEME = "darkroom:";

/** Finds what `@use` and `@import` name, in the load paths and in packages. */
export class Importer {
  /** Why a file could not be read; Sass would pass on only the message. */
  failure: unknown;
  /** The files that were looked for, by logical path. */
  readonly texts: Map<string, string | undefined> = new Map();
  readonly #context: StepContext<unknown>;
  readonly #packages: Set<string | undefined>;

  constructor(context: StepContext<unknown>) {
    this.#context = context;
    this.#packages = new Set([undefined, packageOf(context.path)]);
  }

  /** Sass asks first with a URL resolved against the file, then as written. */
  canonicalize = (
    url: string,
    options: { fromImport: boolean; containingUrl: URL | null },
  ): URL | null => {
    const from = pathOf(options.containingUrl?.href ?? this.#context.path);
    const path = pathOf(new URL(url, urlOf("/")).href);
    const bases = !this.#packages.has(packageOf(path))
      ? this.#inPackage(path.slice("/node_modules/".length), from)
      : url.startsWith(SCHEME)
      ? [path]
      : [path, () => this.#inPackage(decodePath(url), from)];
    for (const base of bases) {
      const found = (typeof base === "string" ? [base] : base())
        .flatMap((each) => candidates(each, options.fromImport))
        .find((each) => this.#read(each) !== undefined);
      if (found !== undefined) return urlOf(found);
    }
    return null;
  };

  load = (url: URL): object => {
    const path = pathOf(url.href);
    return {
      contents: this.#read(path),
      syntax: syntaxOf(path),
      sourceMapUrl: url,
    };
  };

  #inPackage(url: string, from: string): string[] {
    const specifier = parsePackageSpecifier(url);
    const found = specifier && this.#context.findPackage(specifier.name, from);
    if (!found) return [];
    this.#packages.add(packageOf(`${found.path}/`));
    return stylesheetPaths(found, specifier.subpath, ["sass", "style"]);
  }

  #read(path: string): string | undefined {
    try {
      if (!this.texts.has(path)) {
        this.texts.set(path, this.#context.read(path));
      }
      return this.texts.get(path);
    } catch (error) {
      throw this.failure = error;
    }
  }
}

/** The files that a load may mean, in the order that Sass gives them. */
function candidates(path: string, fromImport: boolean): string[] {
  const endings = [
    ...fromImport ? [".import.scss", ".import.sass"] : [],
    ".scss",
    ".sass",
    ".css",
  ];
  const files = /\.(?:s[ac]|c)ss$/i.test(path)
    ? [path]
    : [path, `${path}/index`].flatMap((stem) => endings.map((e) => stem + e));
  return files.flatMap((file) => [file.replace(/[^/]*$/, "_$&"), file]);
}

/** The URL of a logical path. */
export function urlOf(path: string): URL {
  return new URL(SCHEME + encodePath(path));
}

/** The logical path in a URL. */
export function pathOf(url: string): string {
  return url.startsWith(SCHEME) ? decodePath(url.slice(SCHEME.length)) : url;
}

/** Sass's name for the syntax of a file. */
export function syntaxOf(path: string): string {
  if (/\.css$/i.test(path)) return "css";
  return /\.sass$/i.test(path) ? "indented" : "scss";
}
