// Works out where each part of Tailwind's output was written.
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
  return deferredCode(css, () => mapToSheets(css, compiler, sheets));
}

function mapToSheets(
  css: string,
  compiler: Compiler,
  sheets: ReadonlyMap<string, Code>,
): Code {
  const lines = new Lines(css);
  const sources = new Map<string, { code: Code; lines: Lines }>();
  for (const [path, code] of sheets) {
    sources.set(path, { code, lines: new Lines(code.text) });
  }

  const points = compiler.buildSourceMap().mappings.map((mapping) => {
    const { line, column } = mapping.generatedPosition;
    const offset = Math.min(lines.startOf(line - 1) + column, css.length);
    return { offset, original: mapping.originalPosition };
  });
  points.sort((a, b) => a.offset - b.offset);

  const parts = points.map(({ offset, original }, index): Part => {
    const text = css.slice(offset, points[index + 1]?.offset);
    if (!original) return text;

    const path = original.source?.url;
    const source = sources.get(path);
    if (!source) return text;
    // Tailwind maps a class such as `bg-[url(…)]` to its own stylesheet, which the
    // URL is not relative to.
    if (text.includes("url(") && packageOf(path) === "tailwindcss") return text;

    const at = source.lines.startOf(original.line - 1) + original.column;
    return source.code.slice(at, at, text);
  });
  return joinCode([css.slice(0, points[0]?.offset), ...parts]);
}
