// For steps that rewrite a stylesheet piece by piece: minifying and lowering.
import type { StepContext, StepResult } from "../../pipeline/interface/mod.ts";
import { joinCode, originalCode, type Part } from "../../text/code.ts";
import { writeSourceMap } from "../../text/source_map.ts";

/** A piece of a step's output. */
export interface Fragment {
  readonly text: string;
  /** The offset in the step's input that it maps to, if any. */
  readonly origin?: number | undefined;
}

/** Joins `fragments` into a step's result, with a source map if those are on. */
export function joinFragments(
  fragments: readonly Fragment[],
  { content, path, options }: StepContext<unknown>,
): StepResult {
  if (!options.sourceMaps) {
    return { content: fragments.map(({ text }) => text).join("") };
  }

  const input = originalCode(path, content);
  const output = joinCode(fragments.map(({ text, origin }): Part => {
    if (origin === undefined) return text;
    return content.startsWith(text, origin)
      ? input.slice(origin, origin + text.length)
      : input.slice(origin, origin, text);
  }));
  return { content: output.text, map: writeSourceMap(output) };
}
