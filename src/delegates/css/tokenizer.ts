// The tokens of CSS Syntax Level 3, with those that never matter here merged.

const SPACE = /[ \t\n\r\f]*/y;
const ESCAPE = String
  .raw`\\(?:[\da-fA-F]{1,6}(?:\r\n|[ \t\n\r\f])?|[^\n\r\f]|$)`;
const NAME_PART = new RegExp(String.raw`[\w\0\x80-\uffff-]+|${ESCAPE}`, "y");
const NAME_START = /--|-?(?:[a-zA-Z_\0\x80-\uffff]|\\(?![\n\r\f]))/y;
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
const PUNCTUATION = "{}()[];:,";

/** Reads one token at a time, passing over white space and comments. */
export class CssTokenizer {
  readonly text: string;
  /**
   * A bracket, `;`, `:` or `,`; else `name`, `function`, `at`, `string`, `url`,
   * `bad`, `html-comment`, `other` or `end`.
   */
  token = "";
  start = 0;
  end = 0;
  /** The range within a string's quotes or a URL's brackets, or of a name. */
  valueStart = 0;
  valueEnd = 0;
  /** What would close the token or comment that the end of the text cut off. */
  unclosed = "";
  readonly #onComment: (start: number, end: number) => void;

  constructor(text: string, onComment: (start: number, end: number) => void) {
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
    const start = this.start = this.#skipSpaceAndComments(this.end);
    const first = text[start];
    if (first === undefined) return this.#found("end", start);
    if (PUNCTUATION.includes(first)) return this.#found(first, start + 1);
    if (first === '"' || first === "'") return this.#readString(first);
    if (text.startsWith("<!--", start) || text.startsWith("-->", start)) {
      return this.#found("html-comment", start + (first === "<" ? 4 : 3));
    }
    if (first === "@" && this.#startsName(start + 1)) {
      return this.#found("at", this.#readName(start + 1));
    }
    if (this.#startsName(start)) return this.#readWord();
    // What follows a digit or a hash is a unit or an id, even if it is "url".
    const takesName = first === "#" || first >= "0" && first <= "9";
    this.#found("other", takesName ? this.#readName(start + 1) : start + 1);
  }

  #found(token: string, end: number): void {
    this.token = token;
    this.end = end;
  }

  /** Where `pattern` ends if it matches at `start`; else `start`. */
  #pass(pattern: RegExp, start: number): number {
    pattern.lastIndex = start;
    return pattern.test(this.text) ? pattern.lastIndex : start;
  }

  /** A loop, as a repeated group in a pattern overflows on long input. */
  #passAll(pattern: RegExp, start: number): number {
    let at = start;
    for (let end; (end = this.#pass(pattern, at)) > at;) at = end;
    return at;
  }

  #skipSpaceAndComments(from: number): number {
    const { text } = this;
    let at = this.#pass(SPACE, from);
    while (text.startsWith("/*", at)) {
      const close = text.indexOf("*/", at + 2);
      if (close < 0) this.unclosed = "*/";
      const end = close < 0 ? text.length : close + 2;
      this.#onComment(at, end);
      at = this.#pass(SPACE, end);
    }
    return at;
  }

  #startsName(at: number): boolean {
    return this.#pass(NAME_START, at) > at;
  }

  #readName(start: number): number {
    this.valueStart = start;
    return this.valueEnd = this.#passAll(NAME_PART, start);
  }

  #readWord(): void {
    const end = this.#readName(this.start);
    if (this.text[end] !== "(") return this.#found("name", end);
    const inside = this.#pass(SPACE, end + 1);
    const isQuoted = this.text[inside] === '"' || this.text[inside] === "'";
    if (isQuoted || this.value.toLowerCase() !== "url") {
      return this.#found("function", end + 1);
    }
    this.valueStart = inside;
    this.valueEnd = this.#passAll(URL_PART, inside);
    const after = this.#pass(SPACE, this.valueEnd);
    const close = this.#passAll(BAD_URL_PART, after);
    this.#close(close > after ? "bad" : "url", close, ")");
  }

  #readString(quote: string): void {
    let at = this.valueStart = this.start + 1;
    while (at < this.text.length && this.text[at] !== quote) {
      const end = this.#pass(STRING_PART, at);
      if (end === at) return this.#found("bad", at);
      at = end;
    }
    this.valueEnd = at;
    this.#close("string", at, quote);
  }

  #close(token: string, at: number, closer: string): void {
    if (at === this.text.length) this.unclosed = closer;
    this.#found(token, Math.min(at + 1, this.text.length));
  }
}

function unescape(_: string, hex?: string, other = ""): string {
  if (hex === undefined) return /[\n\r\f]/.test(other) ? "" : other;
  const code = parseInt(hex, 16);
  return code === 0 || code > 0x10ffff
    ? "\uFFFD"
    : String.fromCodePoint(code).toWellFormed();
}
