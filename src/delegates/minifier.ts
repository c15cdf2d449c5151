// What the minifiers of CSS, HTML and SVG share.
import type { Step, StepContext } from "../pipeline/interface/mod.ts";

type Handler = Step<unknown>["handler"];

const LICENCE = /^<!--!|licen[cs]e|copyright|©|@preserve/i;

/**
 * Makes a `minify` step. It runs `own`, Darkroom's minifier, unless the `minify`
 * option holds options for the library: then it runs `withLibrary`.
 */
export function minifier(
  { library, version, builtIn, withLibrary }: {
    library: string;
    version: string;
    builtIn: Handler;
    withLibrary: Handler;
  },
): Step<unknown> {
  return {
    async handler(context) {
      const hasOptions = Object.keys(context.minifyOptions).length > 0;
      if (!hasOptions) return builtIn(context);

      const loaded = await context.load(library, version);
      return withLibrary({ ...context, library: loaded });
    },
  };
}

/** Whether an HTML or XML comment is a legal notice, which minifying keeps. */
export function isLicence(comment: string): boolean {
  return LICENCE.test(comment);
}

/** Warns that a file cannot be minified, and returns its content unchanged. */
export function leaveUnminified(
  { content, warn }: StepContext<unknown>,
  reason: string,
  offset?: number,
): string {
  warn(`Cannot minify, so it is served as it is: ${reason}`, {
    offset,
    fix: 'Correct it, or list it in the "minified" option',
  });
  return content;
}
