// `targets`, for a whole script: the runtime of a bundle needs it as well.
import type { StepContext, StepResult } from "../../pipeline/delegate.ts";
import { mapAfter } from "../../text/source_map.ts";
import { ROLLDOWN_VERSION } from "./libraries.ts";
import { readDiagnostic, transform } from "./rolldown.ts";

/** Lowers a script's syntax with Rolldown. */
export async function lowerScript(
  context: StepContext<unknown>,
): Promise<StepResult> {
  const { content, map, helpers, warnings } = transform(context, {
    sourceType: context.isModule ? "module" : "script",
    target: context.options.targets,
    helpers: { mode: "External" },
  });
  for (const warning of warnings) {
    context.warn(readDiagnostic(warning, context.content).reason, {
      fix: 'Do without it, or raise the "targets" option',
    });
  }
  if (helpers.length === 0) return { content, map };
  const directive = content.startsWith('"use strict"') ? '"use strict";' : "";
  const prelude = `${directive}${await writeHelpers(context, helpers)}\n`;
  return { content: prelude + content, map: mapAfter(prelude, map!) };
}

/** Only the bundler holds the code of the helpers that the transform calls. */
async function writeHelpers(
  context: StepContext<unknown>,
  names: readonly string[],
): Promise<string> {
  const code = names.toSorted().map((name) =>
    `export { default as ${name} } from "@oxc-project/runtime/helpers/${name}";`
  ).join("\n");
  const { build } = await context.load("rolldown", ROLLDOWN_VERSION);
  const { output } = await build({
    input: "helpers",
    write: false,
    tsconfig: false,
    transform: { target: context.options.targets },
    experimental: { attachDebugInfo: "none" },
    plugins: [{
      name: "darkroom",
      resolveId: (id: string) => id === "helpers" ? id : null,
      load: (id: string) => id === "helpers" ? code : null,
    }],
    // Classic scripts share the name, so each adds to what is there.
    output: { format: "iife", name: "babelHelpers", extend: true },
  });
  return `var babelHelpers = babelHelpers || {};\n${
    output[0].code.replace(
      /this\.babelHelpers = this\.babelHelpers \|\| \{\}/,
      "babelHelpers",
    )
  }`;
}
