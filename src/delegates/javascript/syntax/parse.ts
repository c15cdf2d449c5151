import type { Range } from "../../../text/code.ts";
import { parseExport, parseImport } from "./module_statements.ts";
import type { Outline } from "./outline.ts";
import { Parser } from "./parser.ts";
import { parseStatement } from "./statements.ts";

/** How to read a file. */
export interface ParseOptions {
  /** If false, sloppy code is allowed, beside `import` and `export`. */
  readonly isModule: boolean;
  /** Further names whose uses are wanted. */
  readonly watch?: readonly string[];
  /** Hears of each string, comment and untagged piece of a template. */
  readonly onText?: (start: number, end: number) => void;
}

const ALWAYS_WATCHED = "arguments eval URL process require module exports"
  .split(" ");

/**
 * Outlines a file, or throws a `ParseError`. It checks the grammar, and those
 * early errors that bundling would hide; the rest are left to the browser.
 */
export function parse(text: string, options: ParseOptions): Outline {
  const watched = new Set([...ALWAYS_WATCHED, ...options.watch ?? []]);
  const first = parseProgram(text, options, watched);
  // Imports are hoisted, so code above one may have used its names unwatched.
  return first.hasLateImport
    ? parseProgram(text, options, watched).outline
    : first.outline;
}

/**
 * Where the strings and comments are. That tells a match of a pattern in code
 * from one within a string or a comment that shows such code.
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
  watched: Set<string>,
): { outline: Outline; hasLateImport: boolean } {
  const p = new Parser(text, isModule, watched);
  p.onText = onText;
  let hasCode = false;
  let hasLateImport = false;
  try {
    p.next();
    p.outline.isStrict = p.is("string") && p.stringValue() === "use strict";
    while (!p.is("end")) {
      const { length } = p.outline.links;
      if (p.is("import") && p.lookAhead(() => !p.is("(") && !p.is("."))) {
        parseImport(p);
        hasLateImport ||= hasCode;
      } else if (p.is("export")) parseExport(p);
      else parseStatement(p);
      hasCode ||= p.outline.links.length === length;
    }
  } catch (error) {
    if (error instanceof RangeError) p.fail("The code is nested too deeply");
    throw error;
  }
  checkExports(p);
  return { outline: p.outline, hasLateImport };
}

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
