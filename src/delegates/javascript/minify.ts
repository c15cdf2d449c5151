import type { StepContext, StepResult } from "../../pipeline/interface/mod.ts";
import { refuseLongChains } from "./chains.ts";
import { isFromBundler } from "./modes.ts";
import { failWithDiagnostic } from "./rolldown.ts";

/**
 * The newest syntax that the minifier may write without `targets`, in any
 * version.
 */
const NEWEST_SYNTAX = "es2021";

/** Minifies with Rolldown. A script's top-level names are globals, and stay. */
export async function minifyScript(
  context: StepContext<unknown>,
): Promise<StepResult> {
  // A chain that did not crash the bundler will not crash its minifier.
  if (!isFromBundler(context.options)) refuseLongChains(context);

  const { content, library, options, isModule, minifyOptions } = context;
  const { codegen, compress } = minifyOptions as Record<
    string,
    object | false
  >;
  // Without a target, the minifier would bring back the syntax that was lowered.
  const target = options.targets.length > 0 ? options.targets : NEWEST_SYNTAX;
  const compression = compress === false ? false : { target, ...compress };

  const { code, map, errors } = await library.minify("bundle.js", content, {
    module: isModule,
    ...minifyOptions,
    compress: compression,
    codegen: { legalComments: "inline", ...codegen },
    sourcemap: options.sourceMaps,
  });
  if (errors.length > 0) failWithDiagnostic(context, "minify", errors[0]);
  return { content: code, map };
}
