// Most statements are so plain that one pattern can read them whole. In a fresh
// process that is several times as fast as reading their tokens.

/** A statement that has been read and shortened in one go. */
export interface Shortcut {
  /** Without its ending. */
  readonly text: string;
  readonly start: number;
  readonly ending: ";" | "{";
  /** Where the next statement may start. */
  readonly next: number;
}

const SPACE = String.raw`[ \t\n\r]`;
const WORD = String.raw`(?:(?!0px)[\w%-]){1,99}|var\(--[\w-]+\)`;
const COMPOUND = String.raw`[\w.#:-]+`;

/** Text with no string, comment or escape, in brackets up to `depth` deep. */
function plainText(depth: number): string {
  const run = String.raw`[\w%#.,+* -]*`;
  if (depth === 0) return run;
  return String.raw`${run}(?:\(${plainText(depth - 1)}\)${run}){0,20}`;
}

const DECLARATION = new RegExp(
  `(${SPACE}*)(?:(--[\\w-]+:) (?! |;)(${plainText(3)})(?<! )|` +
    `(-?[a-z][a-z-]*:) ((?:${WORD})(?: (?:${WORD})){0,20})(?: (!important))?);`,
  "y",
);
const SELECTOR = new RegExp(
  `(${SPACE}*)(?!--)(${COMPOUND}(?:(?:,${SPACE}*| )${COMPOUND}){0,99}) \\{`,
  "y",
);

/** The declaration at `from`, if it has no number or colour to shorten. */
export function plainDeclarationAt(
  css: string,
  from: number,
): Shortcut | undefined {
  DECLARATION.lastIndex = from;
  const match = DECLARATION.exec(css);
  if (!match) return undefined;

  const text = match[2]
    ? match[2] + match[3]
    : match[4]! + match[5] + (match[6] ?? "");
  const start = from + match[1]!.length;
  return { text, start, ending: ";", next: DECLARATION.lastIndex };
}

/** The selector at `from`, if it holds only names, commas and spaces. */
export function plainSelectorAt(
  css: string,
  from: number,
): Shortcut | undefined {
  SELECTOR.lastIndex = from;
  const match = SELECTOR.exec(css);
  if (!match) return undefined;

  const text = match[2]!.replace(/,\s+/g, ",");
  const start = from + match[1]!.length;
  return { text, start, ending: "{", next: SELECTOR.lastIndex };
}
