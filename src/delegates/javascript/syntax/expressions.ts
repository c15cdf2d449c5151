import {
  parseArrowBody,
  parseClass,
  parseFunction,
  parseMemberHead,
  parseMethod,
} from "./functions.ts";
import { noteUrlOfFile, parseImportExpression } from "./module_expressions.ts";
import type { Use } from "./outline.ts";
import type { Parser } from "./parser.ts";

/**
 * What parsing an expression returns: the watched names that it assigns or
 * binds if it turns out to be a pattern, as `[a, b]` does before `=` or `=>`.
 */
export type Targets = readonly Use[];

const NONE: Targets = [];
const ASSIGNMENT = new Set(
  "= += -= *= /= %= **= <<= >>= >>>= &= |= ^= &&= ||= ??=".split(" "),
);
const BINARY = new Set(
  "+ - * / % ** << >> >>> & | ^ && || ?? == != === !== < > <= >= in instanceof"
    .split(" "),
);
const PREFIX = new Set("! ~ + - typeof void delete".split(" "));
/** The tokens that may follow a `yield` with no operand. */
const AFTER_BARE_YIELD = new Set(") ] } , ; : in end".split(" "));

/** Marks `targets` as assigned to. */
export function markWritten(targets: Targets): void {
  for (const use of targets) use.role = "write";
}

/** Parses expressions joined by commas. `stopAtIn` is for a `for` head. */
export function parseExpression(p: Parser, stopAtIn = false): Targets {
  const targets = parseAssignment(p, stopAtIn);
  if (!p.is(",")) return targets;
  while (p.eat(",")) parseAssignment(p, stopAtIn);
  return NONE;
}

/** Parses one expression that has no comma outside brackets. */
export function parseAssignment(p: Parser, stopAtIn = false): Targets {
  if (p.word === "yield" && (p.context?.isGenerator || p.isModule)) {
    return parseYield(p, stopAtIn);
  }

  let targets = parseUnary(p);
  if (p.arrowEnd === p.lastEnd) return NONE;
  if (ASSIGNMENT.has(p.token)) {
    markWritten(targets);
    p.next();
    p.descend(1);
    parseAssignment(p, stopAtIn);
    p.ascend(1);
    return targets;
  }

  // With no tree to build, precedence does not matter.
  let operatorCount = 0;
  while (BINARY.has(p.token) && !(stopAtIn && p.is("in"))) {
    p.noteChain(++operatorCount);
    p.next();
    parseUnary(p);
    targets = NONE;
  }

  if (!p.eat("?")) return targets;
  p.descend(1);
  parseAssignment(p);
  p.expect(":");
  parseAssignment(p, stopAtIn);
  p.ascend(1);
  return NONE;
}

/** Parses an operand with its property accesses and calls. */
export function parseChain(p: Parser): Targets {
  return parseSubscripts(p, parsePrimary(p), true);
}

function parseYield(p: Parser, stopAtIn: boolean): Targets {
  if (!p.context?.isGenerator) p.fail('Cannot use "yield" outside a generator');
  p.next();
  if (!p.isOnNewLine && (p.eat("*") || !AFTER_BARE_YIELD.has(p.token))) {
    parseAssignment(p, stopAtIn);
  }
  return NONE;
}

function parseUnary(p: Parser): Targets {
  if (p.is("++") || p.is("--")) {
    p.next();
    markWritten(parseUnary(p));
    return NONE;
  }

  const awaits = p.word === "await" && isAwaitOperator(p);
  if (awaits || PREFIX.has(p.token)) {
    if (awaits) p.noteAwait();
    p.next();
    p.descend(1);
    parseUnary(p);
    p.ascend(1);
    return NONE;
  }

  p.descend(2);
  const targets = parseChain(p);
  p.ascend(2);
  const isPostfix = !p.isOnNewLine && (p.is("++") || p.is("--"));
  if (!isPostfix) return targets;
  markWritten(targets);
  p.next();
  return NONE;
}

/** In a classic script `await` is a name, unless an operand follows. */
function isAwaitOperator(p: Parser): boolean {
  if (p.isModule || p.context?.isAsync) return true;
  return p.lookAhead(() => startsAwaitOperand(p));
}

function startsAwaitOperand(p: Parser): boolean {
  if (p.isOnNewLine) return false;
  if (p.is("string") || p.is("number")) return true;
  // In a function that is not async, `await (x)` calls something named `await`.
  if (p.is("(") || p.is("[")) return !p.context;
  return p.word !== "" && p.word !== "of" && !BINARY.has(p.token);
}

/** Parses the property accesses, calls and tagged templates after `head`. */
function parseSubscripts(p: Parser, head: Targets, mayCall: boolean): Targets {
  if (p.arrowEnd === p.lastEnd) return NONE;

  let length = 0;
  while (true) {
    const isOptional = p.eat("?.");
    if (p.eat("[")) {
      parseExpression(p);
      p.expect("]");
    } else if (mayCall && p.eat("(")) {
      parseList(p, ")");
    } else if (p.is("`")) {
      parseTemplate(p, true);
    } else if (isOptional || p.eat(".")) {
      if (!p.eat("private")) p.expectWord();
    } else {
      return length === 0 ? head : NONE;
    }
    p.noteChain(++length);
  }
}

function parsePrimary(p: Parser): Targets {
  switch (p.token) {
    case "name":
      return p.word === "async" ? parseAsync(p) : parseName(p);
    case "(":
      return parseParenthesized(p);
    case "[":
      p.next();
      return parseList(p, "]");
    case "{":
      return parseObject(p);
    case "`":
      parseTemplate(p, false);
      break;
    case "function":
      parseFunction(p, "expression");
      break;
    case "class":
      parseClass(p, "expression");
      break;
    case "new":
      parseNew(p);
      break;
    case "import":
      parseImportExpression(p);
      break;
    case "/":
    case "/=":
      p.readRegExp();
      p.next();
      break;
    case "string":
    case "number":
    case "private":
    case "this":
    case "super":
    case "null":
    case "true":
    case "false":
      p.next();
      break;
    default:
      p.unexpected();
  }
  return NONE;
}

/** Consumes a name, and lists the use if the name is watched. */
function readName(p: Parser): Targets {
  const use = p.scopes.use(p.word, p.start, p.end);
  p.next();
  return use ? [use] : NONE;
}

/** Parses `name`, or `name => …`. */
function parseName(p: Parser, isAsync = false): Targets {
  const firstUse = p.outline.uses.length;
  const parameters = readName(p);
  if (!p.is("=>")) return parameters;
  parseArrowBody(p, { parameters, firstUse, isAsync });
  return NONE;
}

/** Parses `(…)`, or `(…) => …`. */
function parseParenthesized(p: Parser, isAsync = false): Targets {
  const firstUse = p.outline.uses.length;
  p.next();
  const parameters = parseList(p, ")");
  if (!p.is("=>")) return parameters;
  parseArrowBody(p, { parameters, firstUse, isAsync });
  return NONE;
}

/** Parses an async function or arrow, or a use of something named `async`. */
function parseAsync(p: Parser): Targets {
  switch (p.lookAhead(() => asyncFormAt(p))) {
    case "function":
      parseFunction(p, "expression");
      return NONE;
    case "name =>":
      p.next();
      parseName(p, true);
      return NONE;
    case "(": {
      // `async(…)` is a call unless `=>` follows.
      const callee = readName(p);
      parseParenthesized(p, true);
      if (p.arrowEnd === p.lastEnd) p.scopes.retract(callee);
      return NONE;
    }
    default:
      return parseName(p);
  }
}

/** At the token after `async`: that token, `name =>`, or "" if it is unrelated. */
function asyncFormAt(p: Parser): string {
  if (p.isOnNewLine) return "";
  if (!p.is("name")) return p.token;
  return p.lookAhead(() => p.is("=>")) ? "name =>" : "";
}

/** Parses arguments or elements, up to and including `close`. */
function parseList(p: Parser, close: string): Targets {
  let all: Use[] | undefined;
  while (!p.eat(close)) {
    if (close === "]" && p.eat(",")) continue;
    p.eat("...");
    for (const use of parseAssignment(p)) {
      all ??= [];
      all.push(use);
    }
    p.expectComma(close);
  }
  return all ?? NONE;
}

function parseObject(p: Parser): Targets {
  let all: Use[] | undefined;
  p.next();
  while (!p.eat("}")) {
    for (const use of parseProperty(p)) {
      all ??= [];
      all.push(use);
    }
    p.expectComma("}");
  }
  return all ?? NONE;
}

function parseProperty(p: Parser): Targets {
  if (p.eat("...")) return parseAssignment(p);

  const { token, word, start, end } = p;
  const method = parseMemberHead(p);
  if (p.is("(")) {
    parseMethod(p, method);
    return NONE;
  }
  if (p.eat(":")) return parseAssignment(p);

  // What is left is a shorthand: `{ name }`, or `{ name = value }` in a pattern.
  if (token !== "name" || p.lastEnd !== end) p.unexpected(":");
  const use = p.scopes.use(word, start, end);
  if (p.eat("=")) parseAssignment(p);
  if (!use) return NONE;
  use.isShorthand = true;
  return [use];
}

function parseTemplate(p: Parser, isTagged: boolean): void {
  const { start } = p;
  const isFirstArgument = !isTagged && p.lastToken === "(";
  const pieces: string[] | undefined = isFirstArgument ? [] : undefined;
  while (p.readTemplate(isTagged)) {
    pieces?.push(p.text.slice(p.start + 1, p.end - "${".length));
    p.next();
    parseExpression(p);
    if (!p.is("}")) p.unexpected("}");
  }

  // It may be a computed path, as in import(`./locales/${name}.js`).
  if (pieces?.[0]?.includes("/")) {
    pieces.push(p.text.slice(p.start + 1, p.end - 1));
    p.outline.templates.set(start, { start, end: p.end, pieces });
  }
  p.next();
}

function parseNew(p: Parser): void {
  const { start } = p;
  p.next();
  if (p.eat(".")) {
    if (!p.context?.hasNewTarget) {
      p.fail('Cannot use "new.target" outside a function', start);
    }
    p.expectWord();
    return;
  }

  if (p.word === "URL") noteUrlOfFile(p);
  const head = p.is("name") ? readName(p) : undefined;
  for (const use of head ?? NONE) use.role = "construct";
  parseSubscripts(p, head ?? parsePrimary(p), false);
  if (p.eat("(")) parseList(p, ")");
}
