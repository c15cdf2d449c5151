import { AssetSyntaxError } from "../../errors.ts";
import type { Source } from "../../pipeline/contexts.ts";
import { expandGlobImport } from "./globs.ts";
import type { Outline, Statement } from "./syntax/outline.ts";
import { parse } from "./syntax/parse.ts";
import { ParseError } from "./syntax/tokenizer.ts";

/** By the character at which parsing stopped. */
const HINTS: Readonly<Record<string, string>> = {
  "<": "If this is JSX, name the file .jsx; if not, correct the syntax",
  "@": "Decorators are not supported: call the function instead",
};

/** Parses a file, spells out its globs, and removes what may only stand at the ends of one. */
export function outlineSource(source: Source, isModule: boolean): Outline {
  let outline: Outline;
  try {
    outline = isModule
      ? parse(source.text, { isModule })
      : parseEither(source.text);
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    throw new AssetSyntaxError(error.message, {
      ...source.locate(error.offset),
      fix: HINTS[source.text[error.offset] ?? ""] ??
        'Correct the syntax, or list the file in the "exclude" option',
    });
  }
  if (source.text.startsWith("#!")) {
    source.replace(0, /.*/.exec(source.text)![0].length, "");
  }
  const { links, exportSyntax } = outline;
  for (const { start, end, url } of outline.mapComments.values()) {
    source.adoptMap(url, start);
    const isInStatement = [...links, ...exportSyntax]
      .some((statement) => statement.start < start && start < statement.end);
    if (!isInStatement) source.replace(start, end, "");
  }
  const globs = links.filter((link) => expandGlobImport(source, link));
  if (globs.length === 0) return outline;
  source.apply();
  return outlineSource(source, isModule);
}

/** Removes `import` and `export` syntax without merging what surrounds it. */
export function removeStatements(
  source: Source,
  statements: readonly Statement[],
): void {
  for (const statement of statements) {
    if (statement.separates) {
      source.replace(statement.start, statement.end, ";");
    } else source.remove(statement);
  }
}

/** As a script; failing that as a module, where `await /a/` and `a<!--b` differ. */
function parseEither(text: string): Outline {
  try {
    return parse(text, { isModule: false });
  } catch (error) {
    try {
      return parse(text, { isModule: true });
    } catch {
      throw error;
    }
  }
}
