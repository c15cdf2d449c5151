import {
  markWritten,
  parseAssignment,
  parseExpression,
} from "./expressions.ts";
import { parseClass, parseFunction, parsePattern } from "./functions.ts";
import type { Declaration } from "./outline.ts";
import type { Parser } from "./parser.ts";

/** Parses statements between braces, in a scope of their own. */
export function parseBlock(p: Parser, holdsVars = false): void {
  p.scopes.enter(holdsVars);
  p.expect("{");
  while (!p.eat("}")) parseStatement(p);
  p.scopes.exit();
}

/** Whether a function declaration, async or not, starts here. */
export function startsFunction(p: Parser): boolean {
  if (p.is("function")) return true;
  return p.word === "async" &&
    p.lookAhead(() => p.is("function") && !p.isOnNewLine);
}

/** Parses a declaration; returns `false` if none starts here. */
export function parseDeclaration(p: Parser): boolean {
  if (startsFunction(p)) parseFunction(p, "declaration");
  else if (p.is("class")) parseClass(p, "declaration");
  else if (parseVariables(p, false)) p.endStatement();
  else return false;
  return true;
}

/** Parses any statement but `import` and `export`. */
export function parseStatement(p: Parser): void {
  p.descend(2);
  parseByFirstToken(p);
  p.ascend(2);
}

function parseByFirstToken(p: Parser): void {
  switch (p.token) {
    case "{":
      return parseBlock(p);
    case ";":
      return p.next();
    case "if":
      return parseIf(p);
    case "for":
      return parseFor(p);
    case "try":
      return parseTry(p);
    case "switch":
      return parseSwitch(p);
    case "with":
      if (p.isModule) p.fail('Cannot use "with" in a module');
      parseCondition(p);
      return parseStatement(p);
    case "while":
      parseCondition(p);
      return parseStatement(p);
    case "do":
      p.next();
      parseStatement(p);
      if (!p.is("while")) p.unexpected("while");
      parseCondition(p);
      p.eat(";");
      return;
    case "return":
    case "throw":
      if (p.is("return") && !p.context) {
        p.fail('Cannot use "return" outside a function');
      }
      p.next();
      if (!p.canEndStatement()) parseExpression(p);
      return p.endStatement();
    case "break":
    case "continue":
    case "debugger":
      p.next();
      if (!p.isOnNewLine) p.eat("name");
      return p.endStatement();
    case "export":
      return p.fail("An export statement must stand at the top level");
  }
  if (!parseDeclaration(p)) parseExpressionOrLabel(p);
}

function parseExpressionOrLabel(p: Parser): void {
  const { token, end } = p;
  const targets = parseExpression(p);
  const isOneName = token === "name" && p.lastEnd === end;
  if (isOneName && p.eat(":")) {
    p.scopes.retract(targets);
    parseStatement(p);
  } else {
    p.endStatement();
  }
}

/** Parses a keyword, and the parenthesized expression after it. */
function parseCondition(p: Parser): void {
  p.next();
  p.expect("(");
  parseExpression(p);
  p.expect(")");
}

function parseIf(p: Parser): void {
  // A loop, as generated code can have thousands of `else if`.
  do {
    parseCondition(p);
    parseStatement(p);
    if (!p.eat("else")) return;
  } while (p.is("if"));
  parseStatement(p);
}

function parseFor(p: Parser): void {
  p.next();
  if (p.word === "await") {
    p.noteAwait();
    p.next();
  }

  p.scopes.enter(false);
  p.expect("(");
  const hasExpression = !p.is(";") && !parseVariables(p, true);
  const targets = hasExpression ? parseExpression(p, true) : [];
  if (p.eat("in") || p.eatWord("of")) {
    markWritten(targets);
    parseExpression(p);
  } else {
    p.expect(";");
    if (!p.is(";")) parseExpression(p);
    p.expect(";");
    if (!p.is(")")) parseExpression(p);
  }
  p.expect(")");

  parseStatement(p);
  p.scopes.exit();
}

function parseTry(p: Parser): void {
  const { start } = p;
  p.next();
  parseBlock(p);
  if (p.is("catch")) p.outline.tryBlocks.push({ start, end: p.lastEnd });
  if (!p.is("catch") && !p.is("finally")) p.unexpected("catch");

  if (p.eat("catch")) {
    p.scopes.enter(false);
    if (p.eat("(")) {
      parsePattern(p, "lexical");
      p.expect(")");
    }
    parseBlock(p);
    p.scopes.exit();
  }
  if (p.eat("finally")) parseBlock(p);
}

function parseSwitch(p: Parser): void {
  parseCondition(p);
  p.scopes.enter(false);
  p.expect("{");
  while (!p.eat("}")) {
    if (p.eat("case")) {
      parseExpression(p);
      p.expect(":");
    } else if (p.eat("default")) {
      p.expect(":");
    } else {
      parseStatement(p);
    }
  }
  p.scopes.exit();
}

/** Parses `var`, `let`, `const` or `using` declarations, if they start here. */
function parseVariables(p: Parser, isInFor: boolean): boolean {
  const kind = variableKindAt(p, isInFor);
  if (!kind) return false;
  if (p.word === "await") {
    p.noteAwait();
    p.next();
  }

  p.next();
  do {
    parsePattern(p, kind);
    if (p.eat("=")) parseAssignment(p, isInFor);
  } while (p.eat(","));
  return true;
}

function variableKindAt(
  p: Parser,
  isInFor: boolean,
): Declaration["kind"] | undefined {
  if (p.is("var")) return "var";
  if (startsLet(p)) return "let";
  const isLexical = p.is("const") || startsUsing(p, isInFor) ||
    startsAwaitUsing(p);
  return isLexical ? "lexical" : undefined;
}

function startsAwaitUsing(p: Parser): boolean {
  return p.word === "await" && p.lookAhead(() => startsUsing(p, false));
}

function startsLet(p: Parser): boolean {
  return p.word === "let" &&
    p.lookAhead(() => p.is("name") || p.is("[") || p.is("{"));
}

function startsUsing(p: Parser, isInFor: boolean): boolean {
  return p.word === "using" &&
    p.lookAhead(() =>
      p.is("name") && !p.isOnNewLine && !(isInFor && p.word === "of")
    );
}
