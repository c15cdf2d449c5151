import { messageOf } from "../../errors.ts";
import type { Step } from "../../pipeline/delegate.ts";

/** Minifies with html-minifier-next, as far as a page then looks the same. */
export const minifyPage: Step<unknown> = {
  library: "html-minifier-next",
  version: "^6.2.11",
  handler: ({ content, library, minifyOptions, error }) =>
    library.minify(content, {
      collapseWhitespace: !/white-space/i.test(content),
      // Any element may be inline, so a run of spaces leaves one.
      conservativeCollapse: true,
      removeComments: true,
      keepClosingSlash: true,
      caseSensitive: true,
      ...minifyOptions,
    }).catch((thrown: unknown) =>
      error(`Cannot minify: ${messageOf(thrown).split("\n")[0]}`, {
        fix: 'Correct the page, or list it in the "minified" option',
      })
    ),
};
