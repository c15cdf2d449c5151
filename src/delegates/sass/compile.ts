import { AssetSyntaxError, messageOf, type Place } from "../../errors.ts";
import type { StepContext, StepResult } from "../../pipeline/interface/mod.ts";
import { installAdvice } from "../../platform/packages.ts";
import { isPermissionError } from "../../platform/permissions.ts";
import type { Unresolved } from "../../resolver/resolution.ts";
import { packageOf } from "../../sources/paths.ts";
import { sassHelpers } from "../sprockets/helpers.ts";
import { RailsImporter } from "../sprockets/sass_importer.ts";
import { Importer, pathOf, syntaxOf, urlOf } from "./importer.ts";
import { correctUrlOrigins } from "./urls.ts";

/** A place in a file, as Sass gives it. Lines and columns count from zero. */
interface Span {
  readonly url?: URL;
  readonly start: { readonly line: number; readonly column: number };
  readonly context?: string;
}

const DEPRECATION_FIX =
  'Change it as Sass says; or if no page uses this Sass, list its folder in the "exclude" option';

/** Compiles a stylesheet with all that it loads. */
export function compileSass(context: StepContext<unknown>): StepResult {
  const { library, content, path, options } = context;
  const importer = new Importer(context);
  const loadOptions = options.sprockets
    ? railsLoadOptions(context, importer)
    : { url: urlOf(path), importer };

  let result;
  try {
    result = library.compileString(content, {
      ...loadOptions,
      syntax: syntaxOf(path),
      importers: [loadOptions.importer],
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
  const compiled = css === "" ? "" : `${css}\n`;
  return {
    content: compiled,
    map: correctUrlOrigins(compiled, map, importer.texts),
  };
}

/** Under the `sprockets` option, Sass finds files as Rails does, and has its helpers. */
function railsLoadOptions(
  context: StepContext<unknown>,
  fallback: Importer,
): { url: URL; importer: object; functions: object } {
  const importer = new RailsImporter(context, fallback);
  return {
    url: importer.url,
    importer,
    functions: sassHelpers(context.library),
  };
}

function loggerFor({ path, options, warn }: StepContext<unknown>): object {
  const reportedDeprecations = new Set<string>();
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
      // Users cannot fix a package, and many only work with `@import`.
      if (packageOf(place.path) || deprecationType?.id === "import") return;
      if (!deprecationType) return warn(message, place);

      if (reportedDeprecations.has(deprecationType.id)) return;
      // Gems lie in the load paths, and have hundreds of each kind.
      if (options.sprockets) reportedDeprecations.add(deprecationType.id);
      warn(message, { ...place, fix: DEPRECATION_FIX });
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
  return new AssetSyntaxError(`Cannot compile: ${message}`, {
    ...unresolved?.place ?? placeOf(span, path),
    fix: fixFor(cause, unresolved),
    cause,
  });
}

function fixFor(cause: unknown, unresolved: Unresolved | undefined): string {
  if (isPermissionError(cause)) return installAdvice("sass", cause);
  if (unresolved) return unresolved.fix ?? "Add the file, or correct the path";
  return "Change what Sass points out at this place";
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
