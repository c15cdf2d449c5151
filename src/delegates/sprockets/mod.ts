import type { Step } from "../../pipeline/interface/mod.ts";
import { headerOf } from "./header.ts";

/**
 * Takes the `//` comments out of a stylesheet's header. Sprockets reads
 * directives from them, but PostCSS fails, and a browser drops the next rule.
 */
export const lineComments: Step = {
  when: (_, { sprockets }) => sprockets,
  handler({ code: given }) {
    const code = given.edit(
      headerOf(given.text, "stylesheet").filter(({ marks }) => !marks)
        .map(({ start, end }) => ({ start, end, text: "" })),
    );
    return { content: code.text, code };
  },
};
