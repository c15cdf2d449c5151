// Guards against very long chains of operators (`a + b + c + …`) and very deep
// nesting, which overflow Rolldown's stack and crash the process.
import { LIMITS } from "../../limits.ts";
import type { StepContext } from "../../pipeline/interface/mod.ts";
import type { Outline } from "./syntax/outline.ts";
import { parse, TOO_DEEP } from "./syntax/parse.ts";
import { ParseError } from "./syntax/tokenizer.ts";

interface Problem {
  readonly reason: string;
  readonly fix: string;
  readonly offset: number;
}

/** Describes a chain of operators or a nesting that is over its limit, if any. */
export function chainProblem(
  { longestChain: { length, end }, tooDeepAt }: Outline,
): Problem | undefined {
  if (tooDeepAt !== undefined) return depthProblem(tooDeepAt);
  if (length <= LIMITS.chain) return undefined;
  return {
    reason:
      `The expression has ${length} operators in a row, and the limit for Rolldown is ${LIMITS.chain}`,
    fix: "Split it into several statements",
    offset: end,
  };
}

/** Fails a step if a chain or a nesting in its content would crash Rolldown. */
export function refuseLongChains(
  { content, isModule, error }: StepContext<unknown>,
): void {
  // A bracket counts twice.
  if (content.length <= LIMITS.depth / 2) return;
  try {
    const problem = chainProblem(parse(content, { isModule }));
    if (problem) error(problem.reason, problem);
  } catch (thrown) {
    if (!(thrown instanceof ParseError)) throw thrown;
    if (thrown.message !== TOO_DEEP) return;
    const problem = depthProblem(thrown.offset);
    error(problem.reason, problem);
  }
}

function depthProblem(offset: number): Problem {
  return {
    reason: `${TOO_DEEP} for Rolldown`,
    fix: "Move the inner parts into variables or functions of their own",
    offset,
  };
}
