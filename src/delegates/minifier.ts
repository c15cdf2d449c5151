import type { Step } from "../pipeline/interface/mod.ts";

type Handler = Step<unknown>["handler"];

/**
 * A `minify` step that runs Darkroom's `own` minifier, or `withLibrary` if the
 * `minify` option holds options for the library.
 */
export function minifier(
  { library, version, own, withLibrary }: {
    library: string;
    version: string;
    own: Handler;
    withLibrary: Handler;
  },
): Step<unknown> {
  return {
    async handler(context) {
      if (Object.keys(context.minifyOptions).length === 0) return own(context);
      const loaded = await context.load(library, version);
      return withLibrary({ ...context, library: loaded });
    },
  };
}
