import type { CssOutline, CssUrl } from "./outline.ts";
import { CssTokenizer } from "./tokenizer.ts";

const CLOSERS: Readonly<Record<string, string>> = {
  "{": "}",
  "[": "]",
  "(": ")",
  "function": ")",
};

/** A tokenizer that tracks open brackets, and holds the outline being built. */
export class CssParser extends CssTokenizer {
  readonly outline: CssOutline;
  /** The closers of the brackets around the current token. */
  readonly open: string[] = [];
  /** Where the token before the current one ended. */
  lastEnd = 0;

  constructor(text: string) {
    const outline: CssOutline = {
      imports: [],
      leadingLayers: [],
      urls: [],
      comments: [],
      lateRules: [],
      invalidRules: [],
      layers: [],
      hasNamespace: false,
      typedProperties: new Set(),
      usedProperties: new Set(),
      closing: "",
    };
    super(text, (start, end) => outline.comments.push({ start, end }));
    this.outline = outline;
    this.next();
  }

  /** Moves past one token, and keeps track of brackets. */
  advance(): void {
    const closer = CLOSERS[this.token];
    if (closer) this.open.push(closer);
    else if (this.token === this.open.at(-1)) this.open.pop();
    this.lastEnd = this.end;
    this.next();
  }

  /** Moves past one token, or past a pair of brackets with their contents. */
  skipValue(): void {
    const { length } = this.open;
    do this.advance(); while (this.open.length > length && !this.is("end"));
  }

  /** Whether the prelude of an at-rule ends here. */
  endsPrelude(): boolean {
    return this.is(";") || this.is("{") || this.is("end") ||
      this.token === this.open.at(-1);
  }

  /** Skips the rest of an at-rule's prelude. */
  skipPrelude(): void {
    while (!this.endsPrelude()) this.skipValue();
  }

  /** The text from `start` up to the current token, closed if the file ends there. */
  textFrom(start: number): string {
    const text = this.text.slice(start, Math.max(start, this.lastEnd));
    const isCut = text !== "" && this.is("end");
    return isCut ? text + this.closing().replace("*/", "") : text;
  }

  /** At the end of the text: what closes the last token and the open brackets. */
  closing(): string {
    return this.unclosed + this.open.toReversed().join("");
  }

  /** The current string or URL token. */
  url(property?: string): CssUrl {
    const { valueStart: start, valueEnd: end, value } = this;
    return { start, end, value, property };
  }
}
