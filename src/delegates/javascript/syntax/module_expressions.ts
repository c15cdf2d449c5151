// The expressions that name other files: `import()` and `import.meta`.
import { parseAssignment } from "./expressions.ts";
import type { Literal } from "./outline.ts";
import type { Parser } from "./parser.ts";

/** A quote, and then `./`, `../` or a single `/`. */
const LOCAL_PATH_START = /^["'`]\.{0,2}\/(?!\/)/;

/** Parses `import(…)` or `import.meta`. */
export function parseImportExpression(p: Parser): void {
  const { start, end } = p;
  p.next();
  if (p.eat(".")) {
    if (!p.eatWord("meta")) p.unexpected("meta");
    p.outline.metas.push({ start, end: p.lastEnd });
  } else if (p.is("(")) {
    parseImportCall(p, start, end);
  } else {
    p.fail("An import statement must stand at the top level", start);
  }
}

/** Parses from the `(` on. `start` and `end` are those of the keyword. */
function parseImportCall(p: Parser, start: number, end: number): void {
  const specifier = p.lookAhead(() => {
    const literal = readLiteral(p);
    return p.is(")") || p.is(",") ? literal : undefined;
  });
  p.next();

  // The arguments may hold further calls, which must be listed after this one.
  const index = p.outline.dynamicImports.length;
  const looksLocal = LOCAL_PATH_START.test(p.text.slice(p.start, p.start + 5));
  const argumentStart = p.start;
  parseAssignment(p);
  const argument = { start: argumentStart, end: p.lastEnd };

  const hasOptions = p.eat(",") && !p.is(")");
  if (hasOptions) parseAssignment(p);
  p.eat(",");
  p.expect(")");

  p.outline.dynamicImports.splice(index, 0, {
    start,
    end,
    specifier,
    looksLocal,
    argument,
    callEnd: p.lastEnd,
    hasOptions,
    isCaught: p.is(".") && p.lookAhead(() => p.word === "catch"),
  });
}

/** At the name `URL` after `new`: records a `new URL("…", import.meta.url)`. */
export function noteUrlOfFile(p: Parser): void {
  const specifier = p.lookAhead(() => {
    const literal = p.eat("(") ? readLiteral(p) : undefined;
    return literal && eatModuleBase(p) ? literal : undefined;
  });
  if (specifier) p.outline.urls.push({ specifier, start: p.start });
}

/** Consumes `, import.meta.url`, as the last argument of `new URL`. */
export function eatModuleBase(p: Parser): boolean {
  return p.eat(",") && p.eat("import") && p.eat(".") && p.eatWord("meta") &&
    p.eat(".") && p.eatWord("url") && (p.is(")") || p.is(","));
}

/** Consumes a string, or a template that has no substitutions. */
export function readLiteral(p: Parser): Literal | undefined {
  if (p.is("`")) {
    const hasSubstitution = p.readTemplate(false);
    if (hasSubstitution) return undefined;
  } else if (!p.is("string")) {
    return undefined;
  }

  const literal = { start: p.start, end: p.end, value: p.stringValue() };
  p.next();
  return literal;
}
