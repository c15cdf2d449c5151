// Rolldown's stack overflows on a very long expression, and ends the process.
import { LIMITS } from "../../limits.ts";
import type { StepContext } from "../../pipeline/interface/mod.ts";
import type { Outline } from "./syntax/outline.ts";
import { parse } from "./syntax/parse.ts";
import { ParseError } from "./syntax/tokenizer.ts";

/** What is wrong with a file whose outline has too long a chain, if it has. */
export function chainProblem(
  { longestChain: { length, end } }: Outline,
): { reason: string; fix: string; offset: number } | undefined {
  if (length <= LIMITS.chain) return undefined;
  return {
    reason:
      `The expression has ${length} operators in a row, and the limit for Rolldown is ${LIMITS.chain}`,
    fix: "Split it into several statements",
    offset: end,
  };
}

/** Stops a step whose content is JavaScript that Rolldown would not survive. */
export function refuseLongChains(
  { content, isModule, error }: StepContext<unknown>,
): void {
  if (content.length <= LIMITS.chain) return;
  try {
    const problem = chainProblem(parse(content, { isModule }));
    if (problem) error(problem.reason, problem);
  } catch (thrown) {
    if (!(thrown instanceof ParseError)) throw thrown;
  }
}
