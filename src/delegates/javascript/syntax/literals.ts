// Reads the few tokens around a place that the outline points to.
import { readLiteral } from "./module_expressions.ts";
import { NameSet } from "./name_set.ts";
import type { Literal } from "./outline.ts";
import { Parser } from "./parser.ts";
import { ParseError } from "./tokenizer.ts";

/** What `readData` returns for anything but a literal. */
export const NOT_DATA: unique symbol = Symbol("not data");

const PLAIN_NAME = /^[a-z_$][\w$]*$/i;
const ASSIGNMENT = /^(?:[-+*/%&|^]|\*\*|<<|>>>?|&&|\|\||\?\?)?=$/;

/** A parser at the first token from `offset` on, in text that is known to parse. */
export function tokensAt(text: string, offset: number): Parser {
  const p = new Parser(text, true, new NameSet([]));
  p.end = offset;
  p.next();
  return p;
}

/** Consumes `.name` or `?.name`, and returns the name. */
export function readMember(p: Parser): string | undefined {
  const isMember = (p.is(".") || p.is("?.")) &&
    p.lookAhead(() => p.word !== "");
  if (!isMember) return undefined;
  p.next();
  return p.expectWord();
}

/** Whether the current token writes to the expression before it. */
export function isAssigning(p: Parser): boolean {
  if (p.is("++") || p.is("--")) return !p.isOnNewLine;
  return ASSIGNMENT.test(p.token);
}

/**
 * Consumes a string, number or boolean, or an array or object of those, and
 * returns its value. Returns `NOT_DATA` for any other expression.
 */
export function readData(p: Parser): unknown {
  if (p.eat("true")) return true;
  if (p.eat("false")) return false;
  if (p.is("number")) {
    const value = Number(p.text.slice(p.start, p.end));
    p.next();
    return value;
  }
  if (p.eat("[")) return readItems(p, "]", readData);
  if (p.eat("{")) {
    const entries = readItems(p, "}", readProperty);
    if (entries === NOT_DATA) return NOT_DATA;
    return Object.fromEntries(entries as [string, unknown][]);
  }
  return readValidLiteral(p)?.value ?? NOT_DATA;
}

/** Consumes a list up to and including `close`, and returns its items. */
export function readItems(
  p: Parser,
  close: string,
  readItem: (p: Parser) => unknown,
): unknown[] | typeof NOT_DATA {
  const items = [];
  while (!p.eat(close)) {
    const item = readItem(p);
    if (item === NOT_DATA) return NOT_DATA;
    if (!p.is(close) && !p.eat(",")) return NOT_DATA;
    items.push(item);
  }
  return items;
}

/** As `readLiteral`, but not one with a bad escape, which parsing lets through. */
export function readValidLiteral(p: Parser): Literal | undefined {
  try {
    return readLiteral(p);
  } catch (error) {
    if (error instanceof ParseError) return undefined;
    throw error;
  }
}

function readProperty(p: Parser): unknown {
  const key = p.word ? p.expectWord() : readValidLiteral(p)?.value;
  if (key === undefined || !p.eat(":")) return NOT_DATA;
  const value = readData(p);
  return value === NOT_DATA ? NOT_DATA : [key, value];
}

/** A name for `import {…}` or `export {…}`, quoted unless it is an identifier. */
export function writeExportName(name: string): string {
  return PLAIN_NAME.test(name) ? name : JSON.stringify(name);
}
