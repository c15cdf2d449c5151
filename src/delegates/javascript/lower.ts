// Lowers syntax for the `targets` option. It runs on a whole bundle, because
// the runtime that a linker adds must be lowered too.
import { hashText } from "../../assets/fingerprints.ts";
import type { StepContext, StepResult } from "../../pipeline/interface/mod.ts";
import { type Code, joinCode, originalCode } from "../../text/code.ts";
import {
  mappedCode,
  parseSourceMap,
  writeSourceMap,
} from "../../text/source_map.ts";
import { ROLLDOWN } from "./libraries.ts";
import { readDiagnostic, transform } from "./rolldown.ts";
import { replaceUse } from "./script.ts";
import { parse } from "./syntax/parse.ts";

/** How Rolldown's bundle of helpers finds the object to add them to. */
const HELPERS_ON_THIS = "this.babelHelpers = this.babelHelpers || {}";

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

  const input = originalCode(context.path, context.content);
  let code = mappedCode(content, parseSourceMap(map!), [input]);
  if (!context.isModule) code = await renameTemporaries(code, context);
  if (helpers.length > 0) {
    const directive = content.startsWith('"use strict"') ? '"use strict";' : "";
    const definitions = await writeHelpers(context, helpers);
    code = joinCode([directive, definitions, "\n", code]);
  }

  // The map is written even without `sourceMaps`, to place the minifier's errors.
  return { content: code.text, map: writeSourceMap(code) };
}

/**
 * Gives unique names to the top-level variables that lowering added. In a
 * classic script they are globals, which another script could overwrite.
 */
async function renameTemporaries(
  lowered: Code,
  { content, path }: StepContext<unknown>,
): Promise<Code> {
  const before = parse(content, { isModule: false }).declarations;
  const after = parse(lowered.text, { isModule: false }).declarations;
  const temporaries = [...after].filter(([name]) => !before.has(name));
  if (temporaries.length === 0) return lowered;

  const names = temporaries.map(([name]) => name);
  const uses = parse(lowered.text, { isModule: false, watch: names }).uses
    .filter(({ name }) => names.includes(name));

  const suffix = `_${(await hashText(path)).slice(0, 8)}`;
  return lowered.edit([
    ...temporaries.map(([name, { start }]) => ({
      start,
      end: start + name.length,
      text: name + suffix,
    })),
    ...uses.map((use) => replaceUse(use, use.name + suffix)),
  ]);
}

/**
 * Bundles the helpers that the transform calls: only the bundler has their
 * code.
 */
async function writeHelpers(
  context: StepContext<unknown>,
  names: readonly string[],
): Promise<string> {
  const code = names.toSorted().map((name) =>
    `export { default as ${name} } from "@oxc-project/runtime/helpers/${name}";`
  ).join("\n");

  const { build } = await context.load(ROLLDOWN.library, ROLLDOWN.version);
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

  const helpers = output[0].code.replace(HELPERS_ON_THIS, "babelHelpers");
  return `var babelHelpers = babelHelpers || {};\n${helpers}`;
}
