import type { Statement, Token } from "../statements.ts";
import { shortestGap } from "./gaps.ts";

/** Descriptors that hold a custom property's value, or are tokenized differently. */
const KEPT_AS_TEXT = new Set(["initial-value", "result", "unicode-range"]);
/** Functions that compare or pass on text, or that only old browsers read. */
const READS_TEXT = /^(?:--.*|if|attr|expression|alpha|.*\\.*)\($/i;
/** Properties in which `0px` may always become `0`, unlike in `flex`. */
const TAKES_LENGTHS =
  /^(?:top|right|bottom|left|inset|(?:min-|max-)?(?:width|height)|(?:margin|padding)(?:-(?:top|right|bottom|left))?|(?:row-|column-)?gap|border-(?:radius|width))$/;
const TAKES_COLOURS =
  /^(?:(?:background-|border-|outline-)?color|background|fill|stroke)$/;
/** A whole number or hex colour, such as `-0.50em`, which may span several tokens. */
const LITERAL = /(?:-?[\d.]+(?:[a-z]+|%)?|#[\da-f]{6})(?=[ \t\n\r\f,);}!])/iy;
/** The token types that a literal may follow without a space. */
const SEPARATOR = /^(?:[:,(]|function)$/;
const DECIMAL = /^(-?)(\d*)\.(\d+)([a-z]*|%)$/i;

/** A declaration with no needless spaces, and shorter numbers and colours. */
export function shortenDeclaration(css: string, statement: Statement): string {
  const { name, tokens, start } = statement;
  const property = `${css.slice(start, tokens[0]!.end)}:`;
  if (isKeptAsText(css, statement)) {
    return property + valueAsText(css, statement);
  }

  // The value starts at index 2, after the name and the colon.
  let text = property;
  let writtenTo = 0;
  for (let index = 2; index < tokens.length; index++) {
    const token = tokens[index]!;
    const before = tokens[index - 1]!;
    if (token.start < writtenTo) continue;
    if (index > 2 && !startsImportant(css, tokens, index)) {
      text += shortestGap(css, before, token);
    }

    const literal = literalAt(css, before, token);
    if (literal) {
      text += shortenLiteral(literal, token.depth === 0 ? name : "");
      writtenTo = token.start + literal.length;
    } else {
      text += css.slice(token.start, token.end);
    }
  }
  return text;
}

/** Scripts and style queries can read a custom property, letter for letter. */
function isKeptAsText(css: string, { name, tokens }: Statement): boolean {
  if (name.startsWith("--") || KEPT_AS_TEXT.has(name)) return true;
  // A second colon is a `progid:` filter, or a semicolon that was forgotten.
  return tokens.some(({ type, start, end }, index) =>
    type === "function"
      ? READS_TEXT.test(css.slice(start, end))
      : type === ":" && index > 1
  );
}

/** The value as written, with its comments but without the spaces around it. */
function valueAsText(css: string, statement: Statement): string {
  const { tokens, end, endingStart } = statement;
  const start = tokens[1]!.end;
  const raw = css.slice(start, end) + css.slice(end, endingStart).trimEnd();
  const value = raw.replace(/^[ \t\n\r\f]+/, "");

  // To older browsers `--empty: ;` is valid, and `--empty:;` is not.
  const isEmpty = value === "" || value.startsWith("!");
  return isEmpty && /\s/.test(css[start] ?? "") ? ` ${value}` : value;
}

function startsImportant(
  css: string,
  tokens: readonly Token[],
  index: number,
): boolean {
  return index === tokens.length - 2 &&
    css.startsWith("!important", tokens[index]!.start);
}

/** The number or hex colour that starts at `token`; empty if there is none. */
function literalAt(css: string, before: Token, token: Token): string {
  if (token.type !== "other") return "";
  const isInWord = before.end === token.start &&
    !SEPARATOR.test(before.type);
  if (isInWord) return "";

  LITERAL.lastIndex = token.start;
  return LITERAL.exec(css)?.[0] ?? "";
}

/** `property` is empty within a function, where its shortcuts do not apply. */
function shortenLiteral(literal: string, property: string): string {
  if (literal[0] === "#") {
    return TAKES_COLOURS.test(property) ? shortenColour(literal) : literal;
  }
  const number = literal.includes(".") ? shortenDecimal(literal) : literal;
  return number === "0px" && TAKES_LENGTHS.test(property) ? "0" : number;
}

function shortenColour(hex: string): string {
  const short = hex.toLowerCase().replace(/^#(.)\1(.)\2(.)\3$/, "#$1$2$3");
  return short === "#f00" ? "red" : short;
}

function shortenDecimal(literal: string): string {
  const [, sign, whole, decimals, unit] = DECIMAL.exec(literal) ?? [];
  if (decimals === undefined) return literal;

  let length = decimals.length;
  while (decimals[length - 1] === "0") length--;
  if (length > 0) {
    const fraction = decimals.slice(0, length);
    return `${sign}${whole === "0" ? "" : whole}.${fraction}${unit}`;
  }
  // `z-index: 1.0` is invalid, and has to stay so.
  return unit ? `${sign}${whole || "0"}${unit}` : literal;
}
