// The tokens of CSS Syntax Level 3, with those that never matter here merged.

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

// Spaces and names are most of any stylesheet, and a table beats a pattern.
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

    const kind = this.#classAt(start);
    if (kind === PUNCTUATION) return this.#found(first, start + 1);
    if (kind === LETTER) return this.#readWord();
    if (first === '"' || first === "'") return this.#readString(first);
    if (first === "<" && text.startsWith("<!--", start)) {
      return this.#found("html-comment", start + 4);
    }
    if (first === "-" && text.startsWith("-->", start)) {
      return this.#found("html-comment", start + 3);
    }
    if (first === "@" && this.#startsName(start + 1)) {
      return this.#found("at", this.#readName(start + 1));
    }
    if (this.#startsName(start)) return this.#readWord();
    // What follows a digit or a hash is a unit or an id, even if it is "url".
    const takesName = first === "#" || kind === DIGIT;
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
    while (true) {
      const end = this.#pass(pattern, at);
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
  #passClasses(classes: number, start: number): number {
    let at = start;
    while (this.#classAt(at) & classes) at++;
    return at;
  }

  #skipSpaceAndComments(from: number): number {
    const { text } = this;
    let at = this.#passClasses(SPACE, from);
    while (text[at] === "/" && text[at + 1] === "*") {
      const close = text.indexOf("*/", at + 2);
      if (close < 0) this.unclosed = "*/";
      const end = close < 0 ? text.length : close + 2;
      this.#onComment(at, end);
      at = this.#passClasses(SPACE, end);
    }
    return at;
  }

  #startsName(start: number): boolean {
    const { text } = this;
    const at = text[start] === "-" ? start + 1 : start;
    if (text[at] === "\\") return this.#pass(NAME_ESCAPE, at) > at;
    return (this.#classAt(at) & (LETTER | HYPHEN)) !== 0;
  }

  #readName(start: number): number {
    let at = this.#passClasses(LETTER | DIGIT | HYPHEN, start);
    while (this.text[at] === "\\") {
      const end = this.#pass(NAME_ESCAPE, at);
      if (end === at) break;
      at = this.#passClasses(LETTER | DIGIT | HYPHEN, end);
    }
    this.valueStart = start;
    this.valueEnd = at;
    return at;
  }

  #readWord(): void {
    const end = this.#readName(this.start);
    if (this.text[end] !== "(") return this.#found("name", end);
    const inside = this.#passClasses(SPACE, end + 1);
    const isQuoted = this.text[inside] === '"' || this.text[inside] === "'";
    if (isQuoted || this.value.toLowerCase() !== "url") {
      return this.#found("function", end + 1);
    }
    this.valueStart = inside;
    this.valueEnd = this.#passAll(URL_PART, inside);
    const after = this.#passClasses(SPACE, this.valueEnd);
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
