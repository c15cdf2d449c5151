import type { Step } from "../../pipeline/interface/mod.ts";
import { MAY_HAVE_DIRECTIVES } from "./signs.ts";
import { compileIfUsed, warnOfDirectives } from "./step.ts";

/** Compiles a stylesheet that uses Tailwind 4, by itself or in what it imports. */
export const tailwind: Step = {
  when: (content) =>
    content.includes("@import") || MAY_HAVE_DIRECTIVES.test(content),
  handler: compileIfUsed,
};

/** Warns of the directives that neither Tailwind 4 nor PostCSS has compiled. */
export const leftoverDirectives: Step = {
  when: (content) => MAY_HAVE_DIRECTIVES.test(content),
  handler: warnOfDirectives,
};
