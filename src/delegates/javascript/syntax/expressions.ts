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
 * All that is kept of an expression: the watched names that it would assign or
 * bind, should it turn out to be a pattern.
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
    parseAssignment(p, stopAtIn);
    return targets;
  }
  // With no tree to build, precedence does not matter.
  for (let n = 1; BINARY.has(p.token) && !(stopAtIn && p.is("in")); n++) {
    p.noteChain(n);
    p.next();
    parseUnary(p);
    targets = NONE;
  }
  if (!p.eat("?")) return targets;
  parseAssignment(p);
  p.expect(":");
  parseAssignment(p, stopAtIn);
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
    parseUnary(p);
    return NONE;
  }
  const targets = parseChain(p);
  if (p.isOnNewLine || !p.is("++") && !p.is("--")) return targets;
  markWritten(targets);
  p.next();
  return NONE;
}

/** In a script `await` is a name, unless an operand follows. */
function isAwaitOperator(p: Parser): boolean {
  return p.isModule || p.context?.isAsync ||
    p.lookAhead(() =>
      !p.isOnNewLine && (p.is("string") || p.is("number") ||
        !p.context && (p.is("(") || p.is("[")) ||
        p.word !== "" && p.word !== "of" && !BINARY.has(p.token))
    );
}

function parseSubscripts(p: Parser, head: Targets, mayCall: boolean): Targets {
  if (p.arrowEnd === p.lastEnd) return NONE;
  for (let targets = head, n = 0;; targets = NONE, p.noteChain(++n)) {
    const isOptional = p.eat("?.");
    if (p.eat("[")) {
      parseExpression(p);
      p.expect("]");
    } else if (mayCall && p.eat("(")) parseList(p, ")");
    else if (p.is("`")) parseTemplate(p, true);
    else if (isOptional || p.eat(".")) {
      if (!p.eat("private")) p.expectWord();
    } else return targets;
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

function readName(p: Parser): Targets {
  const use = p.scopes.use(p.word, p.start, p.end);
  p.next();
  return use ? [use] : NONE;
}

function parseName(p: Parser, isAsync = false): Targets {
  const firstUse = p.outline.uses.length;
  const parameters = readName(p);
  if (!p.is("=>")) return parameters;
  parseArrowBody(p, { parameters, firstUse, isAsync });
  return NONE;
}

function parseParenthesized(p: Parser, isAsync = false): Targets {
  const firstUse = p.outline.uses.length;
  p.next();
  const parameters = parseList(p, ")");
  if (!p.is("=>")) return parameters;
  parseArrowBody(p, { parameters, firstUse, isAsync });
  return NONE;
}

function parseAsync(p: Parser): Targets {
  const following = p.lookAhead(() => {
    if (p.isOnNewLine) return "";
    return p.is("name")
      ? p.lookAhead(() => p.token)
      : p.is("=>")
      ? ""
      : p.token;
  });
  if (following === "function") parseFunction(p, "expression");
  else if (following === "=>") {
    p.next();
    parseName(p, true);
  } else if (following === "(") {
    const callee = readName(p);
    parseParenthesized(p, true);
    if (p.arrowEnd === p.lastEnd) p.scopes.retract(callee);
  } else return parseName(p);
  return NONE;
}

/** Parses arguments or elements, up to and including `close`. */
function parseList(p: Parser, close: string): Targets {
  let all: Use[] | undefined;
  while (!p.eat(close)) {
    if (close === "]" && p.eat(",")) continue;
    p.eat("...");
    for (const use of parseAssignment(p)) (all ??= []).push(use);
    p.expectComma(close);
  }
  return all ?? NONE;
}

function parseObject(p: Parser): Targets {
  let all: Use[] | undefined;
  p.next();
  while (!p.eat("}")) {
    for (const use of parseProperty(p)) (all ??= []).push(use);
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
  if (token !== "name" || p.lastEnd !== end) p.unexpected(":");

  const use = p.scopes.use(word, start, end);
  if (p.eat("=")) parseAssignment(p);
  if (!use) return NONE;
  use.isShorthand = true;
  return [use];
}

function parseTemplate(p: Parser, isTagged: boolean): void {
  const { start } = p;
  const pieces: string[] | undefined = !isTagged && p.lastToken === "("
    ? []
    : undefined;
  while (p.readTemplate(isTagged)) {
    pieces?.push(p.text.slice(p.start + 1, p.end - "${".length));
    p.next();
    parseExpression(p);
    if (!p.is("}")) p.unexpected("}");
  }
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
