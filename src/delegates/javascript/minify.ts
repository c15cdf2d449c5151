import type { StepContext, StepResult } from "../../pipeline/interface/mod.ts";
import { refuseLongChains } from "./chains.ts";
import { isFromBundler } from "./modes.ts";
import { failWithDiagnostic } from "./rolldown.ts";

/** What it may write with no `targets`, whichever Rolldown is installed. */
const NEWEST_SYNTAX = "es2021";

/** Minifies with Rolldown. A script's top-level names are globals, and stay. */
export async function minifyScript(
  context: StepContext<unknown>,
): Promise<StepResult> {
  // What the bundler survived, its minifier does too.
  if (!isFromBundler(context.options)) refuseLongChains(context);
  const { content, library, options, isModule, minifyOptions } = context;
  const { codegen, compress } = minifyOptions as Record<
    string,
    object | false
  >;
  // Left to itself, it would bring back the syntax that was lowered.
  const target = options.targets.length > 0 ? options.targets : NEWEST_SYNTAX;
  const limit = compress !== false && { compress: { target, ...compress } };
  const { code, map, errors } = await library.minify("bundle.js", content, {
    module: isModule,
    ...minifyOptions,
    ...limit,
    codegen: { legalComments: "inline", ...codegen },
    sourcemap: options.sourceMaps,
  });
  if (errors.length > 0) failWithDiagnostic(context, "minify", errors[0]);
  return { content: code, map };
}
