import { isFromBundler } from "./modes.ts";
import type { StepContext, StepResult } from "../../pipeline/delegate.ts";
import { refuseLongChains } from "./chains.ts";
import { failWithDiagnostic } from "./rolldown.ts";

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
  const limit = options.targets.length > 0 && compress !== false &&
    { compress: { target: options.targets, ...compress } };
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
