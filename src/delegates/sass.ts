import { AssetSyntaxError, messageOf, type Place } from "../errors.ts";
import type { Delegate, StepContext } from "../pipeline/delegate.ts";
import { packageOf, parsePackageSpecifier } from "../sources/packages.ts";
import { decodePath, encodePath } from "../sources/paths.ts";
import { css } from "./css/mod.ts";
import { stylesheetPaths } from "./css/packages.ts";

/** Sass knows files by URL. Ours hold logical paths, so none leads outside. */
const SCHEME = "darkroom:";

interface Span {
  readonly url?: URL;
  readonly start: { readonly line: number; readonly column: number };
  readonly context?: string;
}

/** Sass, in both syntaxes. */
export const sass: Delegate = {
  extension: ".css",
  partial: /\/_[^/]*$/,
  charset: css.charset,
  compile: {
    library: "sass",
    version: "^1.93.0",
    delegate: css,
    handler(context) {
      const { library, content, path } = context;
      const importer = new Importer(context);
      let result;
      try {
        result = library.compileString(content, {
          url: urlOf(path),
          syntax: syntaxOf(path),
          importer,
          importers: [importer],
          logger: loggerFor(context),
          verbose: true,
          charset: false,
          // Always, since the map tells which file wrote each `url()`.
          sourceMap: true,
          sourceMapIncludeSources: true,
        });
      } catch (cause) {
        throw importer.failure ?? compileError(path, cause);
      }
      const { sourceMap } = result;
      return {
        content: result.css && `${result.css}\n`,
        map: { ...sourceMap, sources: sourceMap.sources.map(pathOf) },
      };
    },
  },
};

class Importer {
  /** Why a file could not be read; Sass would pass on only the message. */
  failure: unknown;
  readonly #context: StepContext<unknown>;
  readonly #texts = new Map<string, string | undefined>();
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
      if (!this.#texts.has(path)) {
        this.#texts.set(path, this.#context.read(path));
      }
      return this.#texts.get(path);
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

function loggerFor({ path, warn }: StepContext<unknown>): object {
  return {
    debug: (message: string, { span }: { span: Span }) =>
      warn(message, { ...placeOf(span, path), fix: "Remove the @debug rule" }),
    warn(
      message: string,
      { span, deprecationType }: {
        span?: Span;
        deprecationType?: { id: string };
      },
    ) {
      const place = placeOf(span, path);
      // Nobody can mend a package, and many can only be used with `@import`.
      const isNoise = packageOf(place.path) || deprecationType?.id === "import";
      if (!isNoise) warn(message, place);
    },
  };
}

function compileError(path: string, cause: unknown): AssetSyntaxError {
  const { span, sassMessage } = cause as { span?: Span; sassMessage?: string };
  const message = sassMessage ?? messageOf(cause);
  return new AssetSyntaxError(`Cannot compile: ${message}`, {
    ...placeOf(span, path),
    fix: message.includes("Can't find stylesheet")
      ? "Add the file to a load path, install its package, or correct the path"
      : "Correct the stylesheet",
    cause,
  });
}

function placeOf(span: Span | undefined, path: string): Place {
  if (!span?.url) return { path };
  return {
    path: pathOf(span.url.href),
    line: span.start.line + 1,
    column: span.start.column + 1,
    sourceLine: span.context?.split(/\r?\n/)[0],
  };
}

function urlOf(path: string): URL {
  return new URL(SCHEME + encodePath(path));
}

function pathOf(url: string): string {
  return url.startsWith(SCHEME) ? decodePath(url.slice(SCHEME.length)) : url;
}

function syntaxOf(path: string): string {
  if (/\.css$/i.test(path)) return "css";
  return /\.sass$/i.test(path) ? "indented" : "scss";
}
