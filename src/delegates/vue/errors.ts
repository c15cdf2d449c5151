// Vue's errors give their place in three ways.
import {
  AssetError,
  AssetSyntaxError,
  messageOf,
  type Place,
} from "../../errors.ts";
import type { StepContext } from "../../pipeline/interface/mod.ts";
import { addCommand } from "../../platform/packages.ts";
import type { Code } from "../../text/code.ts";
import { placeIn } from "../results.ts";

const FIXES: readonly (readonly [RegExp, string])[] = [
  [
    /TypeScript is required|Failed to load TypeScript|\bts\w*\.\w+ is not a function/,
    `Vue finds these types with TypeScript 5 or 6: ${
      addCommand({ name: "typescript", range: "6" })
    }`,
  ],
  [
    /Failed to resolve import source/,
    'Correct the path. For a package\'s types Vue needs a node_modules folder: on Deno, set "nodeModulesDir": "auto"',
  ],
];

/** The error for what Vue says about `code`, which is the component or its style. */
export function vueError(
  context: StepContext<unknown>,
  cause: unknown,
  code: Code = context.code,
): AssetError {
  if (cause instanceof AssetError) return cause;
  const reason: string = Object(cause).reason ??
    messageOf(cause).split(/\n\s*\n/)[0];
  const plain = reason.replace(/^\[@?vue\/[\w-]+\] | \(\d+:\d+\)$|\.$/g, "");
  return new AssetSyntaxError(`Cannot compile: ${plain}`, {
    ...placeOfProblem(context, cause, code),
    fix: FIXES.find(([pattern]) => pattern.test(reason))?.[1] ??
      "Change what Vue points out at this place",
    cause,
  });
}

/** Where Vue says that a problem is. */
export function placeOfProblem(
  context: StepContext<unknown>,
  problem: unknown,
  code: Code,
): Place {
  const { loc, name, line, column } = Object(problem);
  if (loc?.start) return placeIn(context, code, loc.start);
  if (name === "CssSyntaxError") {
    return placeIn(context, code, { line, column });
  }

  // For a script there is only a code frame, which may be of an imported file.
  const [, number, source, indent] =
    /^(\d+) *\| {2}(.*)\n *\| {2}( *)\^/m.exec(messageOf(problem)) ?? [];
  const place = placeIn(context, code, {
    line: number === undefined ? undefined : Number(number),
    column: (indent?.length ?? 0) + 1,
  });
  return place.sourceLine === source ? place : { path: context.path };
}
