/** Text that is not JavaScript. */
export class ParseError extends Error {
  readonly offset: number;

  constructor(message: string, offset: number) {
    super(message);
    this.offset = offset;
  }
}

const KEYWORDS = new Map(
  `break case catch class const continue debugger default delete do else enum
  export extends false finally for function if import in instanceof new null
  return super switch this throw true try typeof var void while with`
    .split(/\s+/).map((word) => [word, word]),
);
const KEYWORD_SHAPES = new Uint8Array(1 << 14);
for (const word of KEYWORDS.keys()) {
  KEYWORD_SHAPES[shapeOf(word, 0, word.length)] = 1;
}

const ESCAPE = String.raw`\\u(?:[\da-fA-F]{4}|\{[\da-fA-F]+\})`;
const WORD = new RegExp(
  String
    .raw`(?:[$_\p{ID_Start}]|${ESCAPE})(?:[$\u200c\u200d\p{ID_Continue}]|${ESCAPE})*`,
  "uy",
);
const NUMBER =
  /0[xob][\da-f_]+n?|(?:\d[\d_]*(?:n|\.[\d_]*)?|\.\d[\d_]*)(?:e[+-]?[\d_]+)?/iy;
const OPERATOR =
  /\?\.(?!\d)|=>|\+\+|--|[=!]==?|(?:>>>?|<<|\*\*|&&|\|\||\?\?|[-+*/%&|^<>])=?|[=!?]/y;
const REST_OF_LINE = /.*/y;
const LINE_BREAK = /[\n\r\u2028\u2029]/;
const MAP_COMMENT = /^\/[/*][#@]\s*sourceMappingURL=([^\s*]*)\s*(?:\*\/)?$/;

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
 * Reads one token at a time. Only a parser can tell a regular expression from a
 * division, or the rest of a template from a brace, so it asks for those.
 */
export class Tokenizer {
  readonly text: string;
  readonly isModule: boolean;
  /** By where they start, as looking ahead passes a comment twice. */
  readonly mapComments: Map<number, MapComment> = new Map();
  /** Where `!--` follows `<`, which in a classic script would start a comment. */
  readonly falseComments: Set<number> = new Set();
  /** Hears of each string, comment and untagged piece of a template. */
  onText: ((start: number, end: number) => void) | undefined;

  /** A keyword or punctuator, or `name`, `string`, `number`, `private`, `end`. */
  token = "";
  /** For a name or keyword, its spelling without escapes; else empty. */
  word = "";
  start = 0;
  end = 0;
  isOnNewLine = false;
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
    const start = this.start = this.#skipSpace(this.end);
    const { text } = this;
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
    if (code > 127 || WORD_PART[code] || character === "\\") {
      return this.#readWord(start);
    }
    const end = this.#match(OPERATOR, start);
    if (code === 60 && text.startsWith("<!--", start)) {
      this.falseComments.add(end);
    }
    this.#found(text.slice(start, end), end);
  }

  /** What `look` finds by reading on; afterwards, all is as it was. */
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
    do at++; while (WORD_PART[text.charCodeAt(at)]);
    this.#found("regexp", at);
  }

  /** Extends a backtick or `}` over template text; `true` if `${` ends it. */
  readTemplate(isTagged: boolean): boolean {
    const { text } = this;
    for (let at = this.start + 1; at < text.length; at++) {
      const character = text[at];
      const opens = character === "$" && text[at + 1] === "{";
      if (character === "\\") at++;
      else if (opens || character === "`") {
        if (!isTagged) this.onText?.(this.start, at);
        this.#found("template", at + (opens ? 2 : 1));
        return opens;
      }
    }
    this.fail("Unterminated template");
  }

  /** The value of the current string, or template without substitutions. */
  stringValue(): string {
    return this.#unescape(this.text.slice(this.start + 1, this.end - 1));
  }

  /** Stops with an error at the current token, or at `offset`. */
  fail(message: string, offset: number = this.start): never {
    throw new ParseError(message, offset);
  }

  #found(token: string, end: number): void {
    this.token = token;
    this.end = end;
  }

  #match(pattern: RegExp, start: number): number {
    pattern.lastIndex = start;
    if (pattern.test(this.text)) return pattern.lastIndex;
    const character = String.fromCodePoint(this.text.codePointAt(start) ?? 32);
    this.fail(`Unexpected character ${JSON.stringify(character)}`, start);
  }

  #skipSpace(from: number): number {
    const { text } = this;
    this.isOnNewLine = false;
    for (let at = from;;) {
      const code = text.charCodeAt(at);
      if (code === 32 || code === 9) at++;
      else if (code === 10 || code === 13 || (code | 1) === 0x2029) {
        this.isOnNewLine = true;
        at++;
      } else if (code === 47 && text[at + 1] === "*") {
        const close = text.indexOf("*/", at + 2);
        if (close < 0) this.fail("Unterminated comment", at);
        this.isOnNewLine ||= LINE_BREAK.test(text.slice(at, close));
        at = this.#passComment(at, close + 2);
      } else if (code <= 60 && this.#startsLineComment(at, from === 0)) {
        at = this.#passComment(at, this.#match(REST_OF_LINE, at));
      } else if ((code < 32 || code > 127) && /\s/.test(text[at]!)) at++;
      else return at;
    }
  }

  #startsLineComment(at: number, isFirst: boolean): boolean {
    const { text } = this;
    switch (text[at]) {
      case "/":
        return text[at + 1] === "/";
      case "#":
        return at === 0 && text[1] === "!";
      case "<":
        return !this.isModule && text.startsWith("<!--", at);
      case "-":
        return !this.isModule && (isFirst || this.isOnNewLine) &&
          text.startsWith("-->", at);
      default:
        return false;
    }
  }

  #passComment(start: number, end: number): number {
    this.onText?.(start, end);
    const mark = this.text[start + 2];
    if (mark === "#" || mark === "@") {
      const url = MAP_COMMENT.exec(this.text.slice(start, end))?.[1];
      if (url !== undefined) this.mapComments.set(start, { start, end, url });
    }
    return end;
  }

  #readWord(start: number): void {
    const { text } = this;
    let end = start;
    let code = text.charCodeAt(end);
    while (code < 128 && WORD_PART[code]) code = text.charCodeAt(++end);
    if (end > start && !(code > 127) && code !== 92) {
      this.word = text.slice(start, end);
      // Hashing every word to look it up would take a tenth of a build.
      const shape = shapeOf(text, start, end);
      const keyword = KEYWORD_SHAPES[shape]
        ? KEYWORDS.get(this.word)
        : undefined;
      return this.#found(keyword ?? "name", end);
    }
    end = this.#match(WORD, start);
    const spelling = text.slice(start, end);
    this.word = this.#unescape(spelling);
    this.#found(KEYWORDS.get(spelling) ?? "name", end);
  }

  #readNumber(): void {
    this.#found("number", this.#match(NUMBER, this.start));
  }

  #readString(): void {
    const { text, start } = this;
    const quote = text.charCodeAt(start);
    let at = start + 1;
    for (let code; (code = text.charCodeAt(at)) !== quote; at++) {
      if (code === 92) at += text.startsWith("\r\n", at + 1) ? 2 : 1;
      else if (code === 10 || code === 13 || at >= text.length) {
        this.fail("Unterminated string");
      }
    }
    this.onText?.(start, at);
    this.#found("string", at + 1);
  }

  #unescape(raw: string): string {
    if (!raw.includes("\\")) return raw;
    const escapes = /\\(?:u\{(\w+)\}|u(\w{4})|x(\w\w)|(\r\n|[^]))/g;
    return raw.replace(escapes, (_, long, short, byte, other) => {
      if (other !== undefined) {
        if (LINE_BREAK.test(other)) return "";
        return "\b\f\n\r\t\v\0"["bfnrtv0".indexOf(other)] ?? other;
      }
      const code = Number(`0x${long ?? short ?? byte}`);
      if (!(code <= 0x10ffff)) this.fail("Invalid escape sequence");
      return String.fromCodePoint(code);
    });
  }
}

function isDigit(code: number): boolean {
  return code >= 48 && code <= 57;
}

/** A number made of a word's first letter, last letter and length. */
function shapeOf(text: string, start: number, end: number): number {
  return (text.charCodeAt(start) & 31) << 9 |
    (text.charCodeAt(end - 1) & 31) << 4 | (end - start) & 15;
}
