// Helpers for the steps that call a compiler.
import { type Place, placeOf } from "../errors.ts";
import type { StepContext, StepResult } from "../pipeline/interface/mod.ts";
import { encodePath, relativePath, sectionPath } from "../sources/paths.ts";
import type { Code } from "../text/code.ts";
import { Lines } from "../text/lines.ts";
import { mappedCode, type SourceMap } from "../text/source_map.ts";

/** Wraps `code` as the result of a step, which keeps its origins. */
export function resultWith(code: Code): StepResult {
  return { content: code.text, code };
}

/** A library's output, traced back to its one `input` through its source map. */
export function madeFrom(
  input: Code,
  { code, map }: { code: string; map?: SourceMap | undefined },
): Code {
  return mappedCode(code, map ?? { mappings: "" }, [input]);
}

/** The place in the sources of a 1-based line and column of `code`. */
export function placeIn(
  { path }: StepContext<unknown>,
  code: Code,
  { line, column = 1 }: { line?: number | undefined; column?: number },
): Place {
  if (line === undefined) return { path };
  const offset = new Lines(code.text).startOf(line - 1) + column - 1;
  return placeOf(code.locate(Math.min(offset, code.text.length)), path);
}

/** The quoted specifier with which the asset at `path` imports its section `name`. */
export function specifierOfSection(path: string, name: string): string {
  return JSON.stringify(
    encodePath(relativePath(path, sectionPath(path, name))),
  );
}

/** Fails the step, at `offset`, if no delegate compiles a block's `lang`. */
export function requireLanguage(
  context: StepContext<unknown>,
  { lang, offset }: { lang: string; offset: number },
): void {
  const path = sectionPath(context.path, `block.${lang}`);
  const found = context.resolve({
    specifier: encodePath(path),
    importer: context.path,
    kind: "import",
  });
  if (found.kind === "file" && found.path === path) return;

  context.error(`No delegate compiles lang="${lang}"`, {
    offset,
    fix:
      `Write the block in another language, or register a delegate for ".${lang}"`,
  });
}

/** The extension for a `<style>` with this `lang`. PostCSS runs on all CSS. */
export function styleExtensionOf(lang: string): string {
  return /^p(?:ost)?css$/.test(lang) ? "css" : lang;
}
