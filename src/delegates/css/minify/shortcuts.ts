// The minifier's fast path. Most statements are so plain that one regular
// expression can read them whole, which in a fresh process is several times as
// fast as reading their tokens.

/** A statement that has been read and shortened in one go. */
export interface PlainStatement {
  /** The short form, without its ending. */
  readonly text: string;
  readonly start: number;
  readonly ending: ";" | "{";
  /** Where the next statement may start. */
  readonly next: number;
}

const SPACE = String.raw`[ \t\n\r]`;
/** A part of a value that cannot be shortened: no `.`, no `#` and no `0px`. */
const WORD = String.raw`(?:(?!0px)[\w%-]){1,99}|var\(--[\w-]+\)`;
const COMPOUND = String.raw`[\w.#:-]+`;

/** Text with no string, comment or escape, in brackets up to `depth` deep. */
function plainText(depth: number): string {
  const run = String.raw`[\w%#.,+* -]*`;
  if (depth === 0) return run;
  return String.raw`${run}(?:\(${plainText(depth - 1)}\)${run}){0,20}`;
}

/** Such as `--gap: 1px 2px`. Captures the name with its colon, and the value. */
const CUSTOM_PROPERTY = String.raw`(--[\w-]+:) (?! |;)(${plainText(3)})(?<! )`;
/** Such as `margin: 0 auto`. Captures the name, the value and any `!important`. */
const STANDARD_PROPERTY =
  `(-?[a-z][a-z-]*:) ((?:${WORD})(?: (?:${WORD})){0,20})(?: (!important))?`;

const DECLARATION = new RegExp(
  `(${SPACE}*)(?:${CUSTOM_PROPERTY}|${STANDARD_PROPERTY});`,
  "y",
);
const SELECTOR = new RegExp(
  `(${SPACE}*)(?!--)(${COMPOUND}(?:(?:,${SPACE}*| )${COMPOUND}){0,99}) \\{`,
  "y",
);

/** The statement at `from`, if it is plain enough to shorten without tokens. */
export function plainStatementAt(
  css: string,
  from: number,
  isInBlock: boolean,
): PlainStatement | undefined {
  const declaration = isInBlock ? plainDeclarationAt(css, from) : undefined;
  return declaration ?? plainSelectorAt(css, from);
}

/** The declaration at `from`, if it has no number or colour to shorten. */
function plainDeclarationAt(
  css: string,
  from: number,
): PlainStatement | undefined {
  DECLARATION.lastIndex = from;
  const match = DECLARATION.exec(css);
  if (!match) return undefined;

  const isCustom = match[2] !== undefined;
  const text = isCustom
    ? match[2]! + match[3]
    : match[4]! + match[5] + (match[6] ?? "");
  const start = from + match[1]!.length;
  return { text, start, ending: ";", next: DECLARATION.lastIndex };
}

/** The selector at `from`, if it holds only names, commas and spaces. */
function plainSelectorAt(
  css: string,
  from: number,
): PlainStatement | undefined {
  SELECTOR.lastIndex = from;
  const match = SELECTOR.exec(css);
  if (!match) return undefined;

  const text = match[2]!.replace(/,\s+/g, ",");
  const start = from + match[1]!.length;
  return { text, start, ending: "{", next: SELECTOR.lastIndex };
}
