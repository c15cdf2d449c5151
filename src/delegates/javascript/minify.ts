import type { Step } from "../../pipeline/delegate.ts";
import { failWithDiagnostic, ROLLDOWN_VERSION } from "./rolldown.ts";

/** Minifies with Rolldown. A script's top-level names are globals, and stay. */
export const minifyScript: Step<unknown> = {
  library: "rolldown/utils",
  version: ROLLDOWN_VERSION,
  async handler(context) {
    const { content, library, options, isModule, minifyOptions } = context;
    const { codegen } = minifyOptions as { codegen?: object };
    const { code, map, errors } = await library.minify("bundle.js", content, {
      module: isModule,
      ...minifyOptions,
      codegen: { legalComments: "inline", ...codegen },
      sourcemap: options.sourceMaps,
    });
    if (errors.length > 0) failWithDiagnostic(context, "minify", errors[0]);
    return { content: code, map };
  },
};
