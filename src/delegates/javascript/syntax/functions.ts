// Functions, classes, and the patterns that bind names.
import { parseAssignment, parseChain, type Targets } from "./expressions.ts";
import type { Declaration } from "./outline.ts";
import type { FunctionContext, Parser } from "./parser.ts";
import { parseBlock } from "./statements.ts";

type Form = "declaration" | "expression";

/** The context of a function that is neither async nor a generator. */
const PLAIN: FunctionContext = {
  isAsync: false,
  isGenerator: false,
  hasNewTarget: true,
};
/** Before one of these, `get`, `set`, `async` or `static` is a member's key. */
const AFTER_KEY = new Set(["(", ":", ",", "}", "=", ";"]);

/** Parses a name or a destructuring pattern, and declares what it binds. */
export function parsePattern(p: Parser, kind: Declaration["kind"]): void {
  if (!p.is("[") && !p.is("{")) {
    p.expectBinding(kind);
    return;
  }

  const close = p.is("[") ? "]" : "}";
  p.next();
  while (!p.eat(close)) {
    if (close === "]" && p.eat(",")) continue;
    const isRest = p.eat("...");
    const hasKey = close === "}" && !isRest &&
      (!p.is("name") || p.lookAhead(() => p.is(":")));
    if (hasKey) {
      parseKey(p);
      p.expect(":");
    }
    parsePattern(p, kind);
    if (p.eat("=")) parseAssignment(p);
    p.expectComma(close);
  }
}

/** Parses a function from its `async` or `function` on; returns its name. */
export function parseFunction(p: Parser, form: Form): string | undefined {
  const isAsync = p.eatWord("async");
  p.next();
  const isGenerator = p.eat("*");
  const context = { isAsync, isGenerator, hasNewTarget: true };
  return withName(p, form, "function", () => parseMethod(p, context));
}

/** Parses a class from its keyword on; returns its name. */
export function parseClass(p: Parser, form: Form): string | undefined {
  p.next();
  return withName(p, form, "lexical", () => {
    if (p.eat("extends")) parseChain(p);
    p.expect("{");
    while (!p.eat("}")) {
      if (!p.eat(";")) parseClassMember(p);
    }
  });
}

/** Parses the parameters and body of any function but an arrow. */
export function parseMethod(p: Parser, context: FunctionContext): void {
  const outer = p.context;
  p.context = context;

  // The parameters get a scope of their own, as default values cannot see what
  // the body declares.
  p.scopes.enter(false);
  p.scopes.declare("arguments", "lexical", p.start);
  p.expect("(");
  while (!p.eat(")")) {
    p.eat("...");
    parsePattern(p, "lexical");
    if (p.eat("=")) parseAssignment(p);
    p.expectComma(")");
  }

  parseBlock(p, true);
  p.scopes.exit();
  p.context = outer;
}

/** Parses an arrow function from its `=>` on. */
export function parseArrowBody(
  p: Parser,
  head: { parameters: Targets; firstUse: number; isAsync: boolean },
): void {
  const outer = p.context;
  const hasNewTarget = outer?.hasNewTarget ?? false;
  p.context = { isAsync: head.isAsync, isGenerator: false, hasNewTarget };

  p.scopes.enter(false, head.firstUse);
  for (const { name, start } of head.parameters) {
    p.scopes.declare(name, "lexical", start);
  }

  p.next();
  if (p.is("{")) parseBlock(p, true);
  else parseAssignment(p);
  p.scopes.exit();
  p.context = outer;
  p.arrowEnd = p.lastEnd;
}

/** Parses a member's modifiers and key; returns the context for a method's body. */
export function parseMemberHead(p: Parser): FunctionContext {
  const isAsync = p.word === "async" &&
    p.lookAhead(() => !p.isOnNewLine && !AFTER_KEY.has(p.token));
  const isAccessor = (p.word === "get" || p.word === "set") &&
    p.lookAhead(() => !p.is("*") && !AFTER_KEY.has(p.token));
  if (isAsync || isAccessor) p.next();

  const isGenerator = p.eat("*");
  parseKey(p);
  return isAsync || isGenerator ? { ...PLAIN, isAsync, isGenerator } : PLAIN;
}

function parseKey(p: Parser): void {
  if (p.eat("[")) {
    parseAssignment(p);
    p.expect("]");
  } else if (p.is("string") || p.is("number") || p.is("private")) {
    p.next();
  } else {
    p.expectWord();
  }
}

function parseClassMember(p: Parser): void {
  const isStatic = p.word === "static" &&
    p.lookAhead(() => !AFTER_KEY.has(p.token));
  if (isStatic) p.next();
  if (isStatic && p.is("{")) return asOwnFunction(p, () => parseBlock(p, true));

  const context = parseMemberHead(p);
  if (p.is("(")) return parseMethod(p, context);
  if (p.eat("=")) asOwnFunction(p, () => parseAssignment(p));
  p.endStatement();
}

/** A static block or a field's initializer is parsed like a method's body. */
function asOwnFunction(p: Parser, parse: () => void): void {
  const outer = p.context;
  p.context = PLAIN;
  parse();
  p.context = outer;
}

/**
 * Declares the name of a function or class, if it has one, and parses the rest.
 * The name of an expression is in scope only within that expression.
 */
function withName(
  p: Parser,
  form: Form,
  kind: Declaration["kind"],
  parseRest: () => void,
): string | undefined {
  const { isExporting } = p;
  if (form === "expression") {
    p.scopes.enter(false);
    p.isExporting = false;
  }

  const name = p.is("name") ? p.expectBinding(kind) : undefined;
  parseRest();

  if (form === "expression") p.scopes.exit();
  p.isExporting = isExporting;
  return name;
}
