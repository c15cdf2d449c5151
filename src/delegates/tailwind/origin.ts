// Says where each part of Tailwind's output was written.
import { packageOf } from "../../sources/paths.ts";
import {
  type Code,
  deferredCode,
  joinCode,
  type Part,
} from "../../text/code.ts";
import { Lines } from "../../text/lines.ts";
import type { CompilerInputs } from "./inputs.ts";
import type { Compiler } from "./library.ts";

/** The `css` of the latest build. Its map is slow to make, and seldom needed. */
export function codeOfBuild(
  css: string,
  compiler: Compiler,
  inputs: CompilerInputs,
): Code {
  const sheets = new Map(inputs.sheets);
  return deferredCode(css, () => {
    const lines = new Lines(css);
    const sources = new Map(
      [...sheets].map((
        [path, code],
      ) => [path, { code, lines: new Lines(code.text) }]),
    );

    const points = compiler.buildSourceMap().mappings.map((mapping) => {
      const { line, column } = mapping.generatedPosition;
      const offset = Math.min(lines.startOf(line - 1) + column, css.length);
      return { offset, from: mapping.originalPosition };
    }).sort((a, b) => a.offset - b.offset);

    const parts = points.map(({ offset, from }, index): Part => {
      const text = css.slice(offset, points[index + 1]?.offset);
      const source = from && sources.get(from.source?.url);
      // Tailwind credits a class such as `bg-[url(…)]` to its own stylesheet.
      const isOfClass = text.includes("url(") &&
        packageOf(from?.source?.url ?? "") === "tailwindcss";
      if (!source || isOfClass) return text;
      const at = source.lines.startOf(from.line - 1) + from.column;
      return source.code.slice(at, at, text);
    });
    return joinCode([css.slice(0, points[0]?.offset), ...parts]);
  });
}
