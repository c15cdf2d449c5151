import type { Statement, Token } from "../statements.ts";
import { shortestGap } from "./gaps.ts";

/** Descriptors that hold a custom property's value, or have no usual tokens. */
const KEPT_AS_TEXT = new Set(["initial-value", "result", "unicode-range"]);
/** Functions that compare or pass on text, or that only old browsers read. */
const READS_TEXT = /^(?:--.*|if|attr|expression|alpha|.*\\.*)\($/i;
/** Where `0` is a length whatever stands beside it, unlike in `flex`. */
const TAKES_LENGTHS =
  /^(?:top|right|bottom|left|inset|(?:min-|max-)?(?:width|height)|(?:margin|padding)(?:-(?:top|right|bottom|left))?|(?:row-|column-)?gap|border-(?:radius|width))$/;
const TAKES_COLOURS =
  /^(?:(?:background-|border-|outline-)?color|background|fill|stroke)$/;
/** A whole word that is a number or a colour, which takes several tokens. */
const LITERAL = /(?:-?[\d.]+(?:[a-z]+|%)?|#[\da-f]{6})(?=[ \t\n\r\f,);}!])/iy;
const DECIMAL = /^(-?)(\d*)\.(\d+)([a-z]*|%)$/i;

/** A declaration with no needless spaces, and shorter numbers and colours. */
export function shortenDeclaration(css: string, statement: Statement): string {
  const { name, tokens, start } = statement;
  const head = `${css.slice(start, tokens[0]!.end)}:`;
  if (isKeptAsText(css, statement)) return head + valueAsText(css, statement);

  let text = head;
  let written = 0;
  for (let index = 2; index < tokens.length; index++) {
    const token = tokens[index]!;
    const before = tokens[index - 1]!;
    if (token.start < written) continue;
    if (index > 2 && !startsImportant(css, tokens, index)) {
      text += shortestGap(css, before, token);
    }

    const literal = literalAt(css, before, token);
    text += literal
      ? shortenLiteral(literal, token.depth === 0 ? name : "")
      : css.slice(token.start, token.end);
    written = literal ? token.start + literal.length : token.end;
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

/** The value with its comments, less the spaces around it. */
function valueAsText(css: string, statement: Statement): string {
  const { tokens, end, endingStart } = statement;
  const start = tokens[1]!.end;
  const written = css.slice(start, end) + css.slice(end, endingStart).trimEnd();
  const value = written.replace(/^[ \t\n\r\f]+/, "");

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

function literalAt(css: string, before: Token, token: Token): string {
  if (token.type !== "other") return "";
  const isInWord = before.end === token.start &&
    !/^(?:[:,(]|function)$/.test(before.type);
  if (isInWord) return "";

  LITERAL.lastIndex = token.start;
  return LITERAL.exec(css)?.[0] ?? "";
}

/** `property` is empty within a function, where other rules hold. */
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
