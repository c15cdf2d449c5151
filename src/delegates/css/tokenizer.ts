// The tokenizer of CSS Syntax Level 3. Token types that no caller tells apart,
// such as numbers, hashes and delimiters, are merged into `other`.

const ESCAPE = String
  .raw`\\(?:[\da-fA-F]{1,6}(?:\r\n|[ \t\n\r\f])?|[^\n\r\f]|$)`;
const NAME_ESCAPE = new RegExp(ESCAPE, "y");
const STRING_PART = new RegExp(
  String.raw`[^"'\\\n\r\f]+|\\(?:\r\n|[\n\r\f])|${ESCAPE}|["']`,
  "y",
);
const URL_PART = new RegExp(
  String.raw`[^\x01-\x20\x7f"'()\\]+|${ESCAPE}`,
  "y",
);
const BAD_URL_PART = /[^)\\]+|\\[^]?/y;
const ESCAPES = /\\(?:([\da-f]{1,6})(?:\r\n|[ \t\n\r\f])?|(\r\n|[^])|$)/gi;

// Character classes, as bit flags. White space and names make up most of any
// stylesheet, and a lookup table reads them faster than a regular expression.
const SPACE = 1;
const PUNCTUATION = 2;
const LETTER = 4;
const DIGIT = 8;
const HYPHEN = 16;
const CLASSES = Uint8Array.from({ length: 128 }, (_, code) => {
  const character = String.fromCharCode(code);
  if (" \t\n\r\f".includes(character)) return SPACE;
  if ("{}()[];:,".includes(character)) return PUNCTUATION;
  if (/[a-z_\0]/i.test(character)) return LETTER;
  if (/\d/.test(character)) return DIGIT;
  return character === "-" ? HYPHEN : 0;
});

/** Reads one token at a time, skipping white space and comments. */
export class CssTokenizer {
  readonly text: string;
  /**
   * The type of the current token. A bracket, `;`, `:` or `,` is its own type.
   * The others are `name`, `function`, `at`, `string`, `url`, `bad` (a malformed
   * string or URL), `html-comment`, `other` and `end`.
   */
  token = "";
  start = 0;
  end = 0;
  /** The range within a string's quotes or a URL's brackets, or of a name. */
  valueStart = 0;
  valueEnd = 0;
  /** The missing end of a string, URL or comment that the text stops within. */
  unclosed = "";
  readonly #onComment: (start: number, end: number) => void;

  constructor(
    text: string,
    onComment: (start: number, end: number) => void = () => {},
  ) {
    this.text = text;
    this.#onComment = onComment;
  }

  /** The current name, string or URL, without its escapes. */
  get value(): string {
    const raw = this.text.slice(this.valueStart, this.valueEnd);
    return raw.includes("\\") ? raw.replace(ESCAPES, unescape) : raw;
  }

  /** Whether the current token is of the type `token`. */
  is(token: string): boolean {
    return this.token === token;
  }

  /** Whether the current token is the `token` named `name`, in any case. */
  isNamed(token: string, name: string): boolean {
    return this.token === token && this.value.toLowerCase() === name;
  }

  /** Moves to the next token. */
  next(): void {
    const { text } = this;
    const start = this.#skipSpaceAndComments(this.end);
    this.start = start;
    const first = text[start];
    if (first === undefined) return this.#setToken("end", start);

    const kind = this.#classAt(start);
    if (kind === PUNCTUATION) return this.#setToken(first, start + 1);
    if (kind === LETTER) return this.#readWord();
    if (first === '"' || first === "'") return this.#readString(first);
    if (first === "<" && text.startsWith("<!--", start)) {
      return this.#setToken("html-comment", start + 4);
    }
    if (first === "-" && text.startsWith("-->", start)) {
      return this.#setToken("html-comment", start + 3);
    }
    if (first === "@" && this.#startsName(start + 1)) {
      return this.#setToken("at", this.#readName(start + 1));
    }
    if (this.#startsName(start)) return this.#readWord();

    // A name after a digit or a hash is a unit or an id, even if it is "url".
    const takesName = first === "#" || kind === DIGIT;
    this.#setToken("other", takesName ? this.#readName(start + 1) : start + 1);
  }

  #setToken(token: string, end: number): void {
    this.token = token;
    this.end = end;
  }

  /** Where `pattern` ends if it matches at `start`; else `start`. */
  #skipMatch(pattern: RegExp, start: number): number {
    pattern.lastIndex = start;
    return pattern.test(this.text) ? pattern.lastIndex : start;
  }

  /** Loops, because `(?:pattern)*` would overflow the stack on long input. */
  #skipRepeated(pattern: RegExp, start: number): number {
    let at = start;
    while (true) {
      const end = this.#skipMatch(pattern, at);
      if (end === at) return at;
      at = end;
    }
  }

  /** The class of a character; all beyond ASCII are letters. */
  #classAt(at: number): number {
    if (at >= this.text.length) return 0;
    const code = this.text.charCodeAt(at);
    return code < 128 ? CLASSES[code]! : LETTER;
  }

  /** Where the run of characters that are in one of `classes` ends. */
  #skipClasses(classes: number, start: number): number {
    let at = start;
    while (this.#classAt(at) & classes) at++;
    return at;
  }

  #skipSpaceAndComments(from: number): number {
    const { text } = this;
    let at = this.#skipClasses(SPACE, from);
    while (text[at] === "/" && text[at + 1] === "*") {
      const close = text.indexOf("*/", at + 2);
      if (close < 0) this.unclosed = "*/";
      const end = close < 0 ? text.length : close + 2;
      this.#onComment(at, end);
      at = this.#skipClasses(SPACE, end);
    }
    return at;
  }

  #startsName(start: number): boolean {
    const { text } = this;
    const at = text[start] === "-" ? start + 1 : start;
    if (text[at] === "\\") return this.#skipMatch(NAME_ESCAPE, at) > at;
    return (this.#classAt(at) & (LETTER | HYPHEN)) !== 0;
  }

  #readName(start: number): number {
    let at = this.#skipClasses(LETTER | DIGIT | HYPHEN, start);
    while (this.text[at] === "\\") {
      const end = this.#skipMatch(NAME_ESCAPE, at);
      if (end === at) break;
      at = this.#skipClasses(LETTER | DIGIT | HYPHEN, end);
    }
    this.valueStart = start;
    this.valueEnd = at;
    return at;
  }

  /** Reads a name, a function's opening, or a whole unquoted `url(…)`. */
  #readWord(): void {
    const end = this.#readName(this.start);
    if (this.text[end] !== "(") return this.#setToken("name", end);

    const inside = this.#skipClasses(SPACE, end + 1);
    const isQuoted = this.text[inside] === '"' || this.text[inside] === "'";
    if (isQuoted || this.value.toLowerCase() !== "url") {
      return this.#setToken("function", end + 1);
    }

    this.valueStart = inside;
    this.valueEnd = this.#skipRepeated(URL_PART, inside);
    const after = this.#skipClasses(SPACE, this.valueEnd);
    const close = this.#skipRepeated(BAD_URL_PART, after);
    this.#close(close > after ? "bad" : "url", close, ")");
  }

  #readString(quote: string): void {
    this.valueStart = this.start + 1;
    let at = this.valueStart;
    while (at < this.text.length && this.text[at] !== quote) {
      const end = this.#skipMatch(STRING_PART, at);
      if (end === at) return this.#setToken("bad", at);
      at = end;
    }
    this.valueEnd = at;
    this.#close("string", at, quote);
  }

  /** Ends a string or URL with its `closer`, which belongs at the offset `at`. */
  #close(token: string, at: number, closer: string): void {
    if (at === this.text.length) this.unclosed = closer;
    this.#setToken(token, Math.min(at + 1, this.text.length));
  }
}

/** Decodes one match of `ESCAPES`. An escaped line break stands for nothing. */
function unescape(_match: string, hex?: string, character = ""): string {
  if (hex === undefined) return /[\n\r\f]/.test(character) ? "" : character;

  const code = parseInt(hex, 16);
  if (code === 0 || code > 0x10ffff) return "\uFFFD";
  return String.fromCodePoint(code).toWellFormed();
}
