// `import` and `export` statements.
import { parseAssignment } from "./expressions.ts";
import { parseClass, parseFunction } from "./functions.ts";
import type { Binding, Link, Statement } from "./outline.ts";
import type { Parser } from "./parser.ts";
import { parseDeclaration, startsFunction } from "./statements.ts";

/** What is known of a statement at its first keyword. */
type Opening = Omit<Statement, "end">;

/** Parses an `import` statement. */
export function parseImport(p: Parser): void {
  const opening = open(p);
  const bindings = p.is("string") ? [] : parseImportClause(p);
  parseFromClause(p, { ...opening, kind: "import", bindings });
}

/** Parses `a`, `* as a`, `{ a, b as c }` or `a, …`, and the `from` after it. */
function parseImportClause(p: Parser): Binding[] {
  const bindings: Binding[] = [];
  function bind(imported: string | undefined, start: number): void {
    const name = p.expectBinding("import");
    p.scopes.watched.add(name);
    bindings.push({ imported, name, start });
  }

  const hasDefault = p.is("name");
  if (hasDefault) bind("default", p.start);

  if (!hasDefault || p.eat(",")) {
    const { start } = p;
    if (p.eat("*")) {
      if (!p.eatWord("as")) p.unexpected("as");
      bind(undefined, start);
    } else {
      parseBraces(p, (start) => {
        const isRenamed = p.lookAhead(() => p.word === "as");
        const imported = isRenamed ? parseExportName(p) : p.word;
        if (isRenamed) p.next();
        bind(imported, start);
      });
    }
  }

  if (!p.eatWord("from")) p.unexpected("from");
  return bindings;
}

/** Parses an `export` statement. */
export function parseExport(p: Parser): void {
  const opening = open(p);
  if (p.is("default")) return parseDefault(p, opening);
  if (p.is("{")) return parseExportList(p, opening);
  if (p.is("*")) return parseExportStar(p, opening);

  noteExportKeywords(p, opening.start, p.start);
  p.isExporting = true;
  if (!parseDeclaration(p)) p.unexpected();
  p.isExporting = false;
}

/** Consumes the `import` or `export` that starts a statement. */
function open(p: Parser): Opening {
  const { start, lastToken, lastEnd, outline } = p;
  const followsLink = outline.links.at(-1)?.end === lastEnd;
  p.next();
  return {
    start,
    separates: lastToken !== "" && lastToken !== ";" && !followsLink,
  };
}

/** Records the `export` or `export default` before a declaration, to remove it. */
function noteExportKeywords(p: Parser, start: number, end: number): void {
  p.outline.exportSyntax.push({ start, end, separates: false });
}

function parseBraces(p: Parser, parseItem: (start: number) => void): void {
  p.expect("{");
  while (!p.eat("}")) {
    parseItem(p.start);
    p.expectComma("}");
  }
}

function parseExportName(p: Parser): string {
  return p.is("string") ? p.expectString().value : p.expectWord();
}

/** Parses the specifier and attributes after `from`, and records the link. */
function parseFromClause(
  p: Parser,
  link: Opening & Pick<Link, "kind" | "bindings">,
): void {
  const specifier = p.expectString();
  let type: string | undefined;
  if (p.eat("with")) {
    parseBraces(p, (start) => {
      const key = parseExportName(p);
      if (key !== "type") p.fail(`Unknown import attribute "${key}"`, start);
      p.expect(":");
      type = p.expectString().value;
    });
  }
  p.endStatement();
  p.outline.links.push({ ...link, end: p.lastEnd, specifier, type });
}

/** Parses `* from "…"` or `* as name from "…"`. */
function parseExportStar(p: Parser, opening: Opening): void {
  const { start } = p;
  p.next();
  const bindings = p.eatWord("as")
    ? [{ imported: undefined, name: parseExportName(p), start }]
    : [];
  if (!p.eatWord("from")) p.unexpected("from");

  const kind = bindings.length > 0 ? "re-export" : "star";
  parseFromClause(p, { ...opening, kind, bindings });
}

/** Parses `{ a, b as c }`, with or without a `from`. */
function parseExportList(p: Parser, opening: Opening): void {
  const bindings: (Binding & { imported: string })[] = [];
  parseBraces(p, (start) => {
    const imported = parseExportName(p);
    const name = p.eatWord("as") ? parseExportName(p) : imported;
    bindings.push({ imported, name, start });
  });
  if (p.eatWord("from")) {
    return parseFromClause(p, { ...opening, kind: "re-export", bindings });
  }

  p.endStatement();
  p.outline.exportSyntax.push({ ...opening, end: p.lastEnd });
  for (const { imported, name, start } of bindings) {
    p.outline.exports.push({ exported: name, local: imported, start });
  }
}

function parseDefault(p: Parser, { start }: Opening): void {
  p.next();
  const valueStart = p.start;
  const isExpression = !startsFunction(p) && !p.is("class");
  let local: string | undefined;
  let nameStart: number | undefined;
  if (isExpression) {
    parseAssignment(p);
  } else if (p.is("class")) {
    local = parseClass(p, "declaration");
  } else {
    nameStart = p.lookAhead(() => {
      while (p.is("function") || p.is("*")) p.next();
      return p.start;
    });
    local = parseFunction(p, "declaration");
  }
  const end = p.lastEnd;
  if (isExpression) p.endStatement();

  p.outline.exports.push({ exported: "default", local, start });
  if (local !== undefined) noteExportKeywords(p, start, valueStart);
  else p.outline.namelessDefault = { start, end, valueStart, nameStart };
}
