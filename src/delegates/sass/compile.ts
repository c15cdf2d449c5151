import { AssetSyntaxError, messageOf, type Place } from "../../errors.ts";
import type { StepContext, StepResult } from "../../pipeline/interface/mod.ts";
import { installAdvice } from "../../platform/packages.ts";
import { isPermissionError } from "../../platform/permissions.ts";
import type { Unresolved } from "../../resolver/resolution.ts";
import { packageOf } from "../../sources/paths.ts";
import { sassHelpers } from "../sprockets/helpers.ts";
import { RailsImporter } from "../sprockets/sass_importer.ts";
import { Importer, pathOf, syntaxOf, urlOf } from "./importer.ts";
import { creditUrls } from "./urls.ts";

interface Span {
  readonly url?: URL;
  readonly start: { readonly line: number; readonly column: number };
  readonly context?: string;
}

const ON_DEPRECATION =
  'Change it as Sass says; or if no page uses this Sass, list its folder in the "exclude" option';

/** Compiles a stylesheet with all that it loads. */
export function compileSass(
  context: StepContext<unknown>,
): StepResult {
  const { library, content, path, options } = context;
  const importer = new Importer(context);
  const loading = options.sprockets
    ? loadingOfRails(context, importer)
    : { url: urlOf(path), importer };
  let result;
  try {
    result = library.compileString(content, {
      ...loading,
      syntax: syntaxOf(path),
      importers: [loading.importer],
      logger: loggerFor(context),
      verbose: true,
      charset: false,
      // Always, since the map tells which file wrote each `url()`.
      sourceMap: true,
      sourceMapIncludeSources: true,
    });
  } catch (cause) {
    throw importer.failure ?? compileError(path, cause, importer.unresolved);
  }
  const { css, sourceMap } = result;
  const map = { ...sourceMap, sources: sourceMap.sources.map(pathOf) };
  const compiled = css && `${css}\n`;
  return { content: compiled, map: creditUrls(compiled, map, importer.texts) };
}

/** What Sass is told under the `sprockets` option. */
function loadingOfRails(
  context: StepContext<unknown>,
  usual: Importer,
): { url: URL; importer: object; functions: object } {
  const importer = new RailsImporter(context, usual);
  return {
    url: importer.url,
    importer,
    functions: sassHelpers(context.library),
  };
}

function loggerFor({ path, options, warn }: StepContext<unknown>): object {
  const reported = new Set<string>();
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
      if (isNoise || reported.has(deprecationType?.id ?? "")) return;
      // Gems lie in the load paths, and have hundreds of each kind.
      if (options.sprockets && deprecationType) {
        reported.add(deprecationType.id);
      }
      warn(
        message,
        deprecationType ? { ...place, fix: ON_DEPRECATION } : place,
      );
    },
  };
}

function compileError(
  path: string,
  cause: unknown,
  unresolved: Unresolved | undefined,
): AssetSyntaxError {
  const { span, sassMessage } = cause as { span?: Span; sassMessage?: string };
  const message = unresolved?.reason ?? sassMessage ?? messageOf(cause);
  const fix = isPermissionError(cause)
    ? installAdvice("sass", cause)
    : unresolved
    ? unresolved.fix ?? "Add the file, or correct the path"
    : "Change what Sass points out at this place";
  return new AssetSyntaxError(`Cannot compile: ${message}`, {
    ...unresolved?.place ?? placeOf(span, path),
    fix,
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
