// Reads the few tokens around a place that the outline points to.
import { readLiteral } from "./module_expressions.ts";
import { Parser } from "./parser.ts";

/** What `readData` gives for anything but a literal. */
export const NOT_DATA: unique symbol = Symbol("not data");

/** A parser at the first token from `offset` on, in text that is known to parse. */
export function tokensAt(text: string, offset: number): Parser {
  const p = new Parser(text, true, new Set());
  p.end = offset;
  p.next();
  return p;
}

/** Passes `.name` or `?.name`, and gives the name. */
export function readMember(p: Parser): string | undefined {
  const isMember = (p.is(".") || p.is("?.")) &&
    p.lookAhead(() => p.word !== "");
  if (!isMember) return undefined;
  p.next();
  return p.expectWord();
}

/** Whether the current token writes to the expression before it. */
export function isAssigning(p: Parser): boolean {
  return /^(?:[-+*/%&|^]|\*\*|<<|>>>?|&&|\|\||\?\?)?=$/.test(p.token) ||
    !p.isOnNewLine && (p.is("++") || p.is("--"));
}

/** Passes a string, number or boolean, or an array or object of such. */
export function readData(p: Parser): unknown {
  if (p.eat("[")) return readItems(p, "]", readData);
  if (p.eat("{")) {
    const entries = readItems(p, "}", readProperty);
    return entries === NOT_DATA
      ? NOT_DATA
      : Object.fromEntries(entries as [string, unknown][]);
  }
  if (p.is("true") || p.is("false") || p.is("number")) {
    const value = p.is("number")
      ? Number(p.text.slice(p.start, p.end))
      : p.is("true");
    p.next();
    return value;
  }
  return readLiteral(p)?.value ?? NOT_DATA;
}

/** Passes a list up to and including `close`. */
export function readItems(
  p: Parser,
  close: string,
  readItem: (p: Parser) => unknown,
): unknown[] | typeof NOT_DATA {
  const items = [];
  while (!p.eat(close)) {
    const item = readItem(p);
    if (item === NOT_DATA || !p.is(close) && !p.eat(",")) return NOT_DATA;
    items.push(item);
  }
  return items;
}

function readProperty(p: Parser): unknown {
  const key = p.word ? p.expectWord() : readLiteral(p)?.value;
  const value = key !== undefined && p.eat(":") ? readData(p) : NOT_DATA;
  return value === NOT_DATA ? NOT_DATA : [key, value];
}
