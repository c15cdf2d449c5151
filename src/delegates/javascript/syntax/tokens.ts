// Finds the keyword or operator at a place in a text, with no new string. Each is
// a literal here, as engines compare those by identity and the parser does little else.

// deno-fmt-ignore
const KEYWORDS = [
  "break", "case", "catch", "class", "const", "continue", "debugger",
  "default", "delete", "do", "else", "enum", "export", "extends", "false",
  "finally", "for", "function", "if", "import", "in", "instanceof", "new",
  "null", "return", "super", "switch", "this", "throw", "true", "try",
  "typeof", "var", "void", "while", "with",
];

/** Longest first. */
// deno-fmt-ignore
const OPERATORS = [
  ">>>=", "===", "!==", "**=", "<<=", ">>=", ">>>", "&&=", "||=", "??=", "=>",
  "==", "!=", "<=", ">=", "++", "--", "+=", "-=", "*=", "/=", "%=", "&=",
  "|=", "^=", "&&", "||", "??", "?.", "**", "<<", ">>", "=", "!", "?", "<",
  ">", "+", "-", "*", "/", "%", "&", "|", "^",
];

/** No two keywords have the same shape. */
const KEYWORD_BY_SHAPE: (string | undefined)[] = new Array(1 << 14)
  .fill(undefined);
for (const keyword of KEYWORDS) {
  KEYWORD_BY_SHAPE[shapeOf(keyword, 0, keyword.length)] = keyword;
}

/** Indexed by the code of their first character. */
const OPERATORS_BY_START = Array.from(
  { length: 128 },
  (_, code) => OPERATORS.filter((operator) => operator.charCodeAt(0) === code),
);

/** The keyword that a range of `text` spells, if it is one. */
export function keywordAt(
  text: string,
  start: number,
  end: number,
): string | undefined {
  const keyword = KEYWORD_BY_SHAPE[shapeOf(text, start, end)];
  const isMatch = keyword?.length === end - start &&
    startsWith(text, start, keyword);
  return isMatch ? keyword : undefined;
}

/** The longest operator at `start`, where `text` has an ASCII character. */
export function operatorAt(text: string, start: number): string | undefined {
  for (const operator of OPERATORS_BY_START[text.charCodeAt(start)]!) {
    if (startsWith(text, start, operator)) return operator;
  }
  return undefined;
}

/** For such short words, a loop is faster than the method of strings. */
function startsWith(text: string, start: number, word: string): boolean {
  for (let index = 0; index < word.length; index++) {
    if (text.charCodeAt(start + index) !== word.charCodeAt(index)) return false;
  }
  return true;
}

/** A cheap 14-bit hash of a word's first letter, last letter and length. */
function shapeOf(text: string, start: number, end: number): number {
  const first = text.charCodeAt(start) & 31;
  const last = text.charCodeAt(end - 1) & 31;
  const length = (end - start) & 15;
  return (first << 9) | (last << 4) | length;
}
