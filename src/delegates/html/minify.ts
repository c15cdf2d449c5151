import { messageOf } from "../../errors.ts";
import type { Step, StepContext } from "../../pipeline/delegate.ts";
import { lazily } from "../lazily.ts";
import { minifier } from "../minifier.ts";

/** Minifies a page and keeps its DOM; given options, the library does it. */
export const minifyPage: Step<unknown> = minifier({
  library: "html-minifier-next",
  version: "^6.2.11",
  own: lazily(async () => (await import("./compact.ts")).compactPage),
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
    const { leaveAsItIs } = await import("../markup.ts");
    return leaveAsItIs(context, messageOf(thrown).split("\n")[0]!);
  }
}
