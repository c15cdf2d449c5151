// What Rolldown's transform does to one file.
import type { JsxOptions } from "../../options.ts";
import type { StepContext, StepResult } from "../../pipeline/delegate.ts";
import type { CompilerOptions } from "../../resolver/config/compiler_options.ts";
import { extensionOf } from "../../sources/paths.ts";
import { parseSourceMap } from "../../text/source_map.ts";
import { HELPER_PREFIX, HELPERS_PATH } from "./decorators.ts";
import { transform } from "./rolldown.ts";

/** A shared scope imports nothing, so there JSX calls the library's global. */
const GLOBALS: ReadonlyMap<string | undefined, JsxOptions> = new Map([
  ["react", { pragma: "React.createElement", pragmaFrag: "React.Fragment" }],
  ["preact", { pragma: "preact.h", pragmaFrag: "preact.Fragment" }],
]);

/** Substitutes the constants of the `define` option. */
export function substituteConstants(context: StepContext<unknown>): StepResult {
  return transform(context, { define: context.options.define });
}

/** Removes types, without checking them, and turns JSX into calls. */
export function compileTypeScript(context: StepContext<unknown>): StepResult {
  const extension = extensionOf(context.path).toLowerCase();
  const lang = /^\.([jt]sx)$/.exec(extension)?.[1] ?? "ts";
  const config = context.compilerOptions();
  const jsx = lang === "ts" ? {} : jsxFor(context, config);
  const assignsFields = config.assignsFields && lang !== "jsx";

  const result = transform(context, {
    lang,
    sourceType: "module",
    jsx: { ...jsx, runtime: jsx.pragma ? "classic" : "automatic" },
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
  return result.helpers.length > 0 ? importHelpers(result) : result;
}

function jsxFor(
  { options }: StepContext<unknown>,
  { jsx, scriptJsx }: CompilerOptions,
): JsxOptions {
  const chosen = options.sharesScope ? scriptJsx : jsx;
  const { importSource = "react", pragma, pragmaFrag } = chosen;
  if (pragma) return { pragma, pragmaFrag };
  return options.sharesScope && GLOBALS.get(importSource) || { importSource };
}

/** Has the calls of helpers go to our module. No column moves, so the map holds. */
function importHelpers(
  { content, map, helpers }: ReturnType<typeof transform>,
): StepResult {
  const names = helpers.map((name) => HELPER_PREFIX + name).sort().join(", ");
  const body = content.replace(
    /\bbabelHelpers\.(?=decorate)/g,
    () => HELPER_PREFIX,
  );
  const { mappings, sources, sourcesContent, names: mapped } = parseSourceMap(
    map!,
  );
  return {
    content: `import { ${names} } from "${HELPERS_PATH}";\n${body}`,
    map: { mappings: `;${mappings}`, sources, sourcesContent, names: mapped },
  };
}
