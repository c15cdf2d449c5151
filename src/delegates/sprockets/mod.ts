import type { Step } from "../../pipeline/interface/mod.ts";
import { resultWith } from "../compiler_steps.ts";
import { headerLineComments } from "./header.ts";

/**
 * Takes the `//` comments out of a stylesheet's header. Sprockets reads
 * directives from them, but PostCSS fails, and a browser drops the next rule.
 */
export const lineComments: Step = {
  when: (_, { sprockets }) => sprockets,
  handler({ code }) {
    const removals = headerLineComments(code.text)
      .map(({ start, end }) => ({ start, end, text: "" }));
    return resultWith(code.edit(removals));
  },
};
