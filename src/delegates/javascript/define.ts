import type { Step } from "../../pipeline/delegate.ts";
import { ROLLDOWN_UTILS, transform } from "./rolldown.ts";

/** Substitutes the constants of the `define` option in one file. */
export const substituteConstants: Step<unknown> = {
  ...ROLLDOWN_UTILS,
  when: (content, { define, javascript }) =>
    javascript !== "bundle" &&
    Object.keys(define).some((name) =>
      content.includes(name.split(".").pop()!)
    ),
  handler: (context) => transform(context, { define: context.options.define }),
};
