// The compile steps of JavaScript, TypeScript and JSX, which use Rolldown's
// transform.
import type { BuildOptions, JsxOptions } from "../../options.ts";
import type { StepContext, StepResult } from "../../pipeline/interface/mod.ts";
import type { CompilerOptions } from "../../resolver/config/compiler_options.ts";
import { extensionOf, packageOf } from "../../sources/paths.ts";
import { parseSourceMap } from "../../text/source_map.ts";
import { HELPER_PREFIX, HELPERS_PATH } from "./decorators.ts";
import {
  frameworkImportOf,
  hasMarks,
  isRefreshable,
  mayNeedMarks,
  REFRESH_PREAMBLE,
  takesUpdates,
} from "./hot/refresh.ts";
import { ROLLDOWN_UTILS } from "./libraries.ts";
import { transform, type Transformed } from "./rolldown.ts";

/** A shared scope imports nothing, so there JSX calls the library's global. */
const GLOBAL_PRAGMAS: ReadonlyMap<string | undefined, JsxOptions> = new Map([
  ["react", { pragma: "React.createElement", pragmaFrag: "React.Fragment" }],
  ["preact", { pragma: "preact.h", pragmaFrag: "preact.Fragment" }],
]);

/** Whether `compileScript` may have anything to do in `content`. */
export function mayNeedCompiling(
  content: string,
  options: BuildOptions,
): boolean {
  return usesConstants(content, options) || mayNeedMarks(content, options);
}

/**
 * Substitutes the constants of the `define` option, and marks components for
 * Fast Refresh.
 */
export async function compileScript(
  context: StepContext<unknown>,
): Promise<StepResult> {
  const { content, options } = context;
  const refresh = needsMarks(context);
  if (!refresh && !usesConstants(content, options)) return { content };

  const { library: name, version } = ROLLDOWN_UTILS;
  const library = await context.load(name, version);
  const result = transform({ ...context, library }, {
    define: options.define,
    ...(refresh ? { jsx: { refresh } } : {}),
  });
  return refresh ? withPreamble(result) : result;
}

/** Whether `content` may name a constant of the `define` option. */
function usesConstants(content: string, { define }: BuildOptions): boolean {
  return Object.keys(define).some((name) =>
    content.includes(name.split(".").pop()!)
  );
}

/**
 * Marking needs Rolldown. Only a script that imports its framework from a
 * package can count on having that, as Rolldown links it in production.
 */
function needsMarks(context: StepContext<unknown>): boolean {
  const { content, options, path: importer } = context;
  if (!mayNeedMarks(content, options) || packageOf(importer)) return false;

  const specifier = frameworkImportOf(content)!;
  const found = context.resolve({ specifier, importer, kind: "import" });
  return options.javascript !== "iife" && found.kind === "file" &&
    packageOf(found.path) !== undefined;
}

/** Removes types, without checking them, and turns JSX into calls. */
export function compileTypeScript(context: StepContext<unknown>): StepResult {
  const extension = extensionOf(context.path).toLowerCase();
  const lang = /^\.([jt]sx)$/.exec(extension)?.[1] ?? "ts";
  const config = context.compilerOptions();
  const jsx = lang === "ts" ? {} : jsxFor(context, config);
  const assignsFields = config.assignsFields && lang !== "jsx";

  const refresh = isRefreshable(jsx.importSource)
    ? takesUpdates(context.options)
    : mayNeedMarks(context.content, context.options);

  const result = transform(context, {
    lang,
    sourceType: "module",
    jsx: { ...jsx, runtime: jsx.pragma ? "classic" : "automatic", refresh },
    typescript: {
      jsxPragma: jsx.pragma,
      jsxPragmaFrag: jsx.pragmaFrag,
      removeClassFieldsWithoutInitializer: assignsFields,
    },
    assumptions: { setPublicClassFields: assignsFields },
    decorator: {
      legacy: config.legacyDecorators,
      emitDecoratorMetadata: config.legacyDecorators &&
        config.decoratorMetadata,
    },
    helpers: { mode: "External" },
  });

  const compiled = result.helpers.length > 0 ? importHelpers(result) : result;
  return refresh ? withPreamble(compiled) : compiled;
}

function jsxFor(
  { options }: StepContext<unknown>,
  { jsx, scriptJsx }: CompilerOptions,
): JsxOptions {
  const chosen = options.sharesScope ? scriptJsx : jsx;
  const { importSource = "react", pragma, pragmaFrag } = chosen;
  if (pragma) return { pragma, pragmaFrag };
  if (!options.sharesScope) return { importSource };
  return GLOBAL_PRAGMAS.get(importSource) ?? { importSource };
}

/**
 * Points the calls of decorator helpers at our module of them. No column moves,
 * so the source map stays valid.
 */
function importHelpers(
  { content, map, helpers }: Transformed,
): StepResult {
  const names = helpers.map((name) => HELPER_PREFIX + name).sort().join(", ");
  const body = content.replace(
    /\bbabelHelpers\.(?=decorate)/g,
    () => HELPER_PREFIX,
  );
  const line = `import { ${names} } from "${HELPERS_PATH}";`;
  return withFirstLine(line, { content: body, map });
}

function withPreamble(result: StepResult): StepResult {
  return hasMarks(result.content)
    ? withFirstLine(REFRESH_PREAMBLE, result)
    : result;
}

/**
 * Prepends `line`. A shebang is only valid on line one, so it becomes a
 * comment.
 */
function withFirstLine(line: string, { content, map }: StepResult): StepResult {
  const { mappings, sources, sourcesContent, names } = parseSourceMap(map!);
  return {
    content: `${line}\n${content.replace(/^#!/, "//")}`,
    map: { mappings: `;${mappings}`, sources, sourcesContent, names },
  };
}
