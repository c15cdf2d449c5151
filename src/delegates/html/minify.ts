import { messageOf } from "../../errors.ts";
import type { Step, StepContext } from "../../pipeline/interface/mod.ts";
import { leaveUnminified, minifier } from "../minifier.ts";
import { compactPage } from "./compact.ts";

/** The `minify` step of pages. It keeps the DOM, unless options select the library. */
export const minifyPage: Step<unknown> = minifier({
  library: "html-minifier-next",
  version: "^6.2.11",
  builtIn: compactPage,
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
    return leaveUnminified(context, messageOf(thrown).split("\n")[0]!);
  }
}
