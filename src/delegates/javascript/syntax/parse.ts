import type { Range } from "../../../text/code.ts";
import { parseExport, parseImport } from "./module_statements.ts";
import { NameSet } from "./name_set.ts";
import type { Outline } from "./outline.ts";
import { Parser } from "./parser.ts";
import { parseStatement } from "./statements.ts";
import { ParseError } from "./tokenizer.ts";

/** Options for `parse`. */
export interface ParseOptions {
  /** If false, sloppy code is allowed, and so are `import` and `export`. */
  readonly isModule: boolean;
  /** Names whose uses to list, besides imports and a few globals. */
  readonly watch?: readonly string[];
  /** Called for each string, comment and piece of an untagged template. */
  readonly onText?: (start: number, end: number) => void;
}

/** The message for code that overflows the stack. */
export const TOO_DEEP = "The code is nested too deeply";

const ALWAYS_WATCHED = "arguments eval URL process require module exports"
  .split(" ");

/**
 * Outlines a file, or throws a `ParseError`. It checks the grammar, and those
 * early errors that bundling would hide; the rest are left to the browser.
 */
export function parse(text: string, options: ParseOptions): Outline {
  const watched = new NameSet([...ALWAYS_WATCHED, ...options.watch ?? []]);
  const first = parseProgram(text, options, watched);
  if (!first.hasLateImport) return first.outline;

  // Imports are hoisted, so code above one may have used its names before they
  // were watched. The first pass has added those names to `watched`.
  return parseProgram(text, options, watched).outline;
}

/** As `parse`, but returns a `ParseError` instead of throwing it. */
export function tryParse(
  text: string,
  options: ParseOptions,
): Outline | ParseError {
  try {
    return parse(text, options);
  } catch (error) {
    if (error instanceof ParseError) return error;
    throw error;
  }
}

/**
 * The ranges of all strings and comments. Use them to tell whether a pattern
 * matched real code, or only a string or comment that quotes such code.
 */
export function textRanges(text: string, isModule: boolean): Range[] {
  const ranges: Range[] = [];
  parse(text, {
    isModule,
    onText: (start, end) => ranges.push({ start, end }),
  });
  return ranges;
}

function parseProgram(
  text: string,
  { isModule, onText }: ParseOptions,
  watched: NameSet,
): { outline: Outline; hasLateImport: boolean } {
  const p = new Parser(text, isModule, watched);
  p.onText = onText;

  let hasCode = false;
  let hasLateImport = false;
  try {
    p.next();
    p.outline.isStrict = p.is("string") && p.stringValue() === "use strict";
    while (!p.is("end")) {
      const linkCount = p.outline.links.length;
      if (startsImportStatement(p)) {
        parseImport(p);
        if (hasCode) hasLateImport = true;
      } else if (p.is("export")) {
        parseExport(p);
      } else {
        parseStatement(p);
      }
      if (p.outline.links.length === linkCount) hasCode = true;
    }
  } catch (error) {
    // The parser is recursive, so this is a stack overflow.
    if (error instanceof RangeError) p.fail(TOO_DEEP);
    throw error;
  }

  checkExports(p);
  return { outline: p.outline, hasLateImport };
}

/** Tells a statement from `import(…)` and `import.meta`. */
function startsImportStatement(p: Parser): boolean {
  return p.is("import") && p.lookAhead(() => !p.is("(") && !p.is("."));
}

/** Throws if a name is exported twice, or exported but not declared. */
function checkExports(p: Parser): void {
  const { exports, links, declarations } = p.outline;
  const names = new Set<string>();
  function claim(name: string, start: number): void {
    if (names.has(name)) p.fail(`"${name}" is exported twice`, start);
    names.add(name);
  }

  for (const { exported, local, start } of exports) {
    claim(exported, start);
    if (local !== undefined && !declarations.has(local)) {
      p.fail(`Cannot export "${local}", which is not declared`, start);
    }
  }
  for (const { kind, bindings } of links) {
    if (kind === "import") continue;
    for (const { name, start } of bindings) claim(name, start);
  }
}
