import { keywordAt, operatorAt } from "./tokens.ts";

/** A syntax error, at an offset into the parsed text. */
export class ParseError extends Error {
  readonly offset: number;

  constructor(message: string, offset: number) {
    super(message);
    this.offset = offset;
  }
}

const TAB = 9;
const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;
const SPACE = 32;
const SLASH = 47;
const DIGIT_ZERO = 48;
const DIGIT_NINE = 57;
const LESS_THAN = 60;
const BACKSLASH = 92;
const LAST_ASCII = 127;
const LINE_SEPARATOR = 0x2028;
const PARAGRAPH_SEPARATOR = 0x2029;

const ESCAPE = String.raw`\\u(?:[\da-fA-F]{4}|\{[\da-fA-F]+\})`;
const WORD = new RegExp(
  String
    .raw`(?:[$_\p{ID_Start}]|${ESCAPE})(?:[$\u200c\u200d\p{ID_Continue}]|${ESCAPE})*`,
  "uy",
);
const NUMBER =
  /0[xob][\da-f_]+n?|(?:\d[\d_]*(?:n|\.[\d_]*)?|\.\d[\d_]*)(?:e[+-]?[\d_]+)?/iy;
const REST_OF_LINE = /.*/y;
const LINE_BREAK = /[\n\r\u2028\u2029]/;
const MAP_COMMENT = /^\/[/*][#@]\s*sourceMappingURL=([^\s*]*)\s*(?:\*\/)?$/;

/** A backslash escape. Captures `\u{…}`, `\uXXXX`, `\xXX`, or any other. */
const ESCAPE_SEQUENCE = /\\(?:u\{(\w+)\}|u(\w{4})|x(\w\w)|(\r\n|[^]))/g;
const CHARACTER_ESCAPES: Readonly<Record<string, string>> = {
  b: "\b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
  0: "\0",
};

/** Is 1 at the code of each ASCII character that a name may contain. */
const WORD_PART = new Uint8Array(128).map((_, code) =>
  Number(/[\w$]/.test(String.fromCharCode(code)))
);

/** A `sourceMappingURL` comment. */
export interface MapComment {
  readonly start: number;
  readonly end: number;
  readonly url: string;
}

/**
 * Reads one token at a time. Only the parser can tell a regular expression from
 * a division, or the rest of a template from a closing brace, so it calls
 * `readRegExp` and `readTemplate` itself.
 */
export class Tokenizer {
  readonly text: string;
  readonly isModule: boolean;
  /** Keyed by offset, as looking ahead reads a comment twice. */
  readonly mapComments: Map<number, MapComment> = new Map();
  /** The offset of `!` in each `<!--` that is code, not an HTML-like comment. */
  readonly falseComments: Set<number> = new Set();
  /** Called for each string, comment and piece of an untagged template. */
  onText: ((start: number, end: number) => void) | undefined;

  /**
   * The current token: a keyword or punctuator as it is written, or one of
   * `name`, `private`, `string`, `number`, `regexp`, `template` and `end`.
   */
  token = "";
  /** For a name or keyword, its spelling without escapes; else empty. */
  word = "";
  start = 0;
  end = 0;
  /** Whether a line break comes between the previous token and this one. */
  isOnNewLine = false;
  /** The previous token, and where it ended. */
  lastToken = "";
  lastEnd = 0;

  constructor(text: string, isModule: boolean) {
    this.text = text;
    this.isModule = isModule;
  }

  /** Moves to the next token. */
  next(): void {
    this.lastToken = this.token;
    this.lastEnd = this.end;
    this.word = "";
    this.start = this.#skipSpace(this.end);

    const { text, start } = this;
    if (start >= text.length) return this.#found("end", start);

    const character = text[start]!;
    switch (character) {
      case "(":
      case ")":
      case "[":
      case "]":
      case "{":
      case "}":
      case ",":
      case ";":
      case ":":
      case "~":
      case "`":
        return this.#found(character, start + 1);
      case ".":
        if (isDigit(text.charCodeAt(start + 1))) return this.#readNumber();
        return text.startsWith("...", start)
          ? this.#found("...", start + 3)
          : this.#found(".", start + 1);
      case '"':
      case "'":
        return this.#readString();
      case "#":
        this.#readWord(start + 1);
        this.word = "";
        return this.#found("private", this.end);
    }

    const code = text.charCodeAt(start);
    if (isDigit(code)) return this.#readNumber();
    if (code > LAST_ASCII || WORD_PART[code] || code === BACKSLASH) {
      return this.#readWord(start);
    }

    this.#readOperator();
  }

  /** Calls `look` at the next token, then returns to the current one. */
  lookAhead<T>(look: () => T): T {
    const { token, word, start, end, isOnNewLine, lastToken, lastEnd } = this;
    this.next();
    const result = look();

    this.token = token;
    this.word = word;
    this.start = start;
    this.end = end;
    this.isOnNewLine = isOnNewLine;
    this.lastToken = lastToken;
    this.lastEnd = lastEnd;
    return result;
  }

  /** Extends the current `/` or `/=` to a whole regular expression. */
  readRegExp(): void {
    const { text } = this;
    let isInClass = false;
    let at = this.start + 1;
    for (; isInClass || text[at] !== "/"; at++) {
      if (text[at] === "\\") at++;
      else if (text[at] === "[") isInClass = true;
      else if (text[at] === "]") isInClass = false;
      if (LINE_BREAK.test(text[at] ?? "\n")) {
        this.fail("Unterminated regular expression");
      }
    }

    let flagsEnd = at + 1;
    while (WORD_PART[text.charCodeAt(flagsEnd)]) flagsEnd++;
    this.#found("regexp", flagsEnd);
  }

  /** Extends a backtick or `}` over template text; `true` if `${` ends it. */
  readTemplate(isTagged: boolean): boolean {
    const { text } = this;
    for (let at = this.start + 1; at < text.length; at++) {
      const character = text[at];
      const opensSubstitution = character === "$" && text[at + 1] === "{";
      if (character === "\\") at++;
      else if (opensSubstitution || character === "`") {
        if (!isTagged) this.onText?.(this.start, at);
        this.#found("template", at + (opensSubstitution ? 2 : 1));
        return opensSubstitution;
      }
    }
    this.fail("Unterminated template");
  }

  /** The value of the current string, or template without substitutions. */
  stringValue(): string {
    return this.#unescape(this.text.slice(this.start + 1, this.end - 1));
  }

  /** Throws a `ParseError` at the current token, or at `offset`. */
  fail(message: string, offset: number = this.start): never {
    throw new ParseError(message, offset);
  }

  #found(token: string, end: number): void {
    this.token = token;
    this.end = end;
  }

  /** Where a match of `pattern` at `start` ends. Throws if there is none. */
  #match(pattern: RegExp, start: number): number {
    pattern.lastIndex = start;
    if (pattern.test(this.text)) return pattern.lastIndex;
    this.#failAtCharacter(start);
  }

  #failAtCharacter(start: number): never {
    const code = this.text.codePointAt(start) ?? SPACE;
    const character = String.fromCodePoint(code);
    this.fail(`Unexpected character ${JSON.stringify(character)}`, start);
  }

  /** Skips white space and comments, and returns where the next token starts. */
  #skipSpace(from: number): number {
    const { text } = this;
    this.isOnNewLine = false;
    let at = from;
    while (true) {
      const code = text.charCodeAt(at);
      if (code === SPACE || code === TAB) {
        at++;
      } else if (
        code === LINE_FEED || code === CARRIAGE_RETURN ||
        code === LINE_SEPARATOR || code === PARAGRAPH_SEPARATOR
      ) {
        this.isOnNewLine = true;
        at++;
      } else if (code === SLASH && text[at + 1] === "*") {
        at = this.#skipBlockComment(at);
      } else if (code <= LESS_THAN && this.#startsLineComment(at, from === 0)) {
        const end = this.#match(REST_OF_LINE, at);
        this.#noteComment(at, end);
        at = end;
      } else if ((code < SPACE || code > LAST_ASCII) && /\s/.test(text[at]!)) {
        at++;
      } else {
        return at;
      }
    }
  }

  #skipBlockComment(start: number): number {
    const close = this.text.indexOf("*/", start + 2);
    if (close < 0) this.fail("Unterminated comment", start);
    this.isOnNewLine ||= LINE_BREAK.test(this.text.slice(start, close));
    this.#noteComment(start, close + 2);
    return close + 2;
  }

  /** Accepts `//`, a hashbang, and in a classic script `<!--` and `-->`. */
  #startsLineComment(at: number, isFirstToken: boolean): boolean {
    const { text } = this;
    switch (text[at]) {
      case "/":
        return text[at + 1] === "/";
      case "#":
        return at === 0 && text[1] === "!";
      case "<":
        return !this.isModule && text.startsWith("<!--", at);
      case "-":
        return !this.isModule && (isFirstToken || this.isOnNewLine) &&
          text.startsWith("-->", at);
      default:
        return false;
    }
  }

  #noteComment(start: number, end: number): void {
    this.onText?.(start, end);
    const mark = this.text[start + 2];
    if (mark === "#" || mark === "@") {
      const url = MAP_COMMENT.exec(this.text.slice(start, end))?.[1];
      if (url !== undefined) this.mapComments.set(start, { start, end, url });
    }
  }

  #readWord(start: number): void {
    const { text } = this;
    let end = start;
    let code = text.charCodeAt(end);
    while (code <= LAST_ASCII && WORD_PART[code]) code = text.charCodeAt(++end);
    if (end === start || code > LAST_ASCII || code === BACKSLASH) {
      return this.#readUnicodeWord(start);
    }

    const keyword = keywordAt(text, start, end);
    this.word = keyword ?? text.slice(start, end);
    this.#found(keyword ?? "name", end);
  }

  /** The slow path, for a word with escapes or characters beyond ASCII. */
  #readUnicodeWord(start: number): void {
    const end = this.#match(WORD, start);
    const spelling = this.text.slice(start, end);
    this.word = this.#unescape(spelling);
    this.#found(keywordAt(this.text, start, end) ?? "name", end);
  }

  #readOperator(): void {
    const { text, start } = this;
    let operator = operatorAt(text, start) ?? this.#failAtCharacter(start);
    // In `a?.5:1`, the dot starts a number.
    if (operator === "?." && isDigit(text.charCodeAt(start + 2))) {
      operator = "?";
    }

    const end = start + operator.length;
    if (operator === "<" && text.startsWith("<!--", start)) {
      this.falseComments.add(end);
    }
    this.#found(operator, end);
  }

  #readNumber(): void {
    this.#found("number", this.#match(NUMBER, this.start));
  }

  #readString(): void {
    const { text, start } = this;
    const quote = text.charCodeAt(start);
    let at = start + 1;
    for (;; at++) {
      const code = text.charCodeAt(at);
      if (code === quote) break;
      if (code === BACKSLASH) {
        at += text.startsWith("\r\n", at + 1) ? 2 : 1;
      } else if (
        code === LINE_FEED || code === CARRIAGE_RETURN || at >= text.length
      ) {
        this.fail("Unterminated string");
      }
    }
    this.onText?.(start, at);
    this.#found("string", at + 1);
  }

  #unescape(raw: string): string {
    if (!raw.includes("\\")) return raw;
    return raw.replace(ESCAPE_SEQUENCE, (_, long, short, byte, other) => {
      if (other !== undefined) {
        if (LINE_BREAK.test(other)) return "";
        return CHARACTER_ESCAPES[other] ?? other;
      }

      const code = Number(`0x${long ?? short ?? byte}`);
      if (Number.isNaN(code) || code > 0x10ffff) {
        this.fail("Invalid escape sequence");
      }
      return String.fromCodePoint(code);
    });
  }
}

function isDigit(code: number): boolean {
  return code >= DIGIT_ZERO && code <= DIGIT_NINE;
}
