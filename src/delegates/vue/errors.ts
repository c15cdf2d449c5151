// Turns the errors of Vue's compiler into ours, with a place and a fix.
import {
  AssetError,
  AssetSyntaxError,
  messageOf,
  type Place,
} from "../../errors.ts";
import type { StepContext } from "../../pipeline/interface/mod.ts";
import { addCommand } from "../../platform/packages.ts";
import type { Code } from "../../text/code.ts";
import { placeIn } from "../compiler_steps.ts";

/** The "[vue/compiler-sfc] " before a message, and the " (3:7)" or "." after it. */
const DECORATION = /^\[@?vue\/[\w-]+\] | \(\d+:\d+\)$|\.$/g;
/** Captures a code frame's line number, that line, and the spaces before its `^`. */
const CODE_FRAME = /^(\d+) *\| {2}(.*)\n *\| {2}( *)\^/m;

/** The fix for each message that has a better one than the default. */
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

/** Wraps an error of Vue's about `code`: the component, or a template or style. */
export function vueError(
  context: StepContext<unknown>,
  cause: unknown,
  code: Code = context.code,
): AssetError {
  if (cause instanceof AssetError) return cause;
  const reason: string = Object(cause).reason ??
    messageOf(cause).split(/\n\s*\n/)[0];
  const plain = reason.replace(DECORATION, "");
  return new AssetSyntaxError(`Cannot compile: ${plain}`, {
    ...placeOfProblem(context, cause, code),
    fix: FIXES.find(([pattern]) => pattern.test(reason))?.[1] ??
      "Change what Vue points out at this place",
    cause,
  });
}

/** The place of an error or a warning. Vue gives that in one of three forms. */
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
  const frame = CODE_FRAME.exec(messageOf(problem));
  if (!frame) return { path: context.path };
  const [, lineNumber, sourceLine, indent] = frame;
  const place = placeIn(context, code, {
    line: Number(lineNumber),
    column: indent!.length + 1,
  });
  return place.sourceLine === sourceLine ? place : { path: context.path };
}
