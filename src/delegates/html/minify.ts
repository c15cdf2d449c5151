import { messageOf } from "../../errors.ts";
import type { Step, StepContext } from "../../pipeline/interface/mod.ts";
import { leaveAsItIs } from "../markup.ts";
import { minifier } from "../minifier.ts";
import { compactPage } from "./compact.ts";

/** Minifies a page and keeps its DOM; given options, the library does it. */
export const minifyPage: Step<unknown> = minifier({
  library: "html-minifier-next",
  version: "^6.2.11",
  own: compactPage,
  withLibrary: minifyWithLibrary,
});

async function minifyWithLibrary(
  context: StepContext<unknown>,
): Promise<string> {
  const { content, library, minifyOptions } = context;
  try {
    return await library.minify(content, {
      collapseWhitespace: !/white-space/i.test(content),
      // Any element may be inline, so a run of spaces leaves one.
      conservativeCollapse: true,
      removeComments: true,
      keepClosingSlash: true,
      caseSensitive: true,
      ...minifyOptions,
    });
  } catch (thrown) {
    return leaveAsItIs(context, messageOf(thrown).split("\n")[0]!);
  }
}
