// `targets`, for a whole script: the runtime of a bundle needs it as well.
import { hashText } from "../../assets/fingerprints.ts";
import type { StepContext, StepResult } from "../../pipeline/interface/mod.ts";
import { type Code, joinCode, originalCode } from "../../text/code.ts";
import {
  mappedCode,
  parseSourceMap,
  writeSourceMap,
} from "../../text/source_map.ts";
import { ROLLDOWN_VERSION } from "./libraries.ts";
import { readDiagnostic, transform } from "./rolldown.ts";
import { parse } from "./syntax/parse.ts";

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
    code = joinCode([
      directive,
      await writeHelpers(context, helpers),
      "\n",
      code,
    ]);
  }
  // An error of the minifier needs the map as well.
  return { content: code.text, map: writeSourceMap(code) };
}

/** In a classic script they are globals, which another script's would overwrite. */
async function renameTemporaries(
  code: Code,
  { content, path }: StepContext<unknown>,
): Promise<Code> {
  const own = parse(content, { isModule: false }).declarations;
  const added = [...parse(code.text, { isModule: false }).declarations].filter((
    [name],
  ) => !own.has(name));
  if (added.length === 0) return code;
  const watch = added.map(([name]) => name);
  const uses = parse(code.text, { isModule: false, watch }).uses.filter((
    { name },
  ) => watch.includes(name));
  const suffix = `_${(await hashText(path)).slice(0, 8)}`;
  return code.edit([
    ...added.map(([name, { start }]) => ({
      start,
      end: start + name.length,
      text: name + suffix,
    })),
    ...uses.map(({ name, start, end, isShorthand }) => ({
      start,
      end,
      text: (isShorthand ? `${name}: ` : "") + name + suffix,
    })),
  ]);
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
