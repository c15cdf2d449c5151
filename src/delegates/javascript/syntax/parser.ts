import { LIMITS } from "../../../limits.ts";
import type { NameSet } from "./name_set.ts";
import type { Declaration, Literal, Outline } from "./outline.ts";
import { Scopes } from "./scopes.ts";
import { Tokenizer } from "./tokenizer.ts";

/** What the innermost function allows. */
export interface FunctionContext {
  readonly isAsync: boolean;
  readonly isGenerator: boolean;
  /** False in arrows with only the top level around them. */
  readonly hasNewTarget: boolean;
}

/**
 * The state that the parsing functions share, with helpers to match tokens.
 * `eat…` consumes a token if it matches; `expect…` throws if it does not.
 */
export class Parser extends Tokenizer {
  readonly outline: Outline = {
    links: [],
    exports: [],
    exportSyntax: [],
    namelessDefault: undefined,
    declarations: new Map(),
    uses: [],
    dynamicImports: [],
    metas: [],
    urls: [],
    templates: new Map(),
    tryBlocks: [],
    mapComments: this.mapComments,
    falseComments: this.falseComments,
    longestChain: { length: 0, end: 0 },
    tooDeepAt: undefined,
    topLevelAwait: undefined,
    isStrict: false,
  };
  readonly scopes: Scopes;
  /** The innermost function; `undefined` at the top level. */
  context: FunctionContext | undefined;
  /** Where the latest arrow function ended; no operator may follow it. */
  arrowEnd = -1;
  /** Set while parsing a declaration that follows `export`. */
  isExporting = false;
  #depth = 0;

  constructor(text: string, isModule: boolean, watched: NameSet) {
    super(text, isModule);
    this.scopes = new Scopes(this.outline, watched, isModule);
  }

  /** Whether the current token is `token`. */
  is(token: string): boolean {
    return this.token === token;
  }

  /** Consumes the current token if it is `token`. */
  eat(token: string): boolean {
    if (this.token !== token) return false;
    this.next();
    return true;
  }

  /** Consumes the current token if it is spelled `word`. */
  eatWord(word: string): boolean {
    if (this.word !== word) return false;
    this.next();
    return true;
  }

  /** Consumes the current token, which must be `token`. */
  expect(token: string): void {
    if (!this.eat(token)) this.unexpected(token);
  }

  /** Consumes a name or keyword, and returns its spelling. */
  expectWord(): string {
    const { word } = this;
    if (word === "") this.unexpected();
    this.next();
    return word;
  }

  /** Consumes a string literal, and returns it. */
  expectString(): Literal {
    if (!this.is("string")) this.unexpected();
    const { start, end } = this;
    const value = this.stringValue();
    this.next();
    return { start, end, value };
  }

  /** Consumes a name, declares it in its scope, and returns it. */
  expectBinding(kind: Declaration["kind"]): string {
    const { word, start } = this;
    if (!this.is("name")) this.unexpected();
    this.scopes.declare(word, kind, start);
    if (this.isExporting && !this.context) {
      this.outline.exports.push({ exported: word, local: word, start });
    }
    this.next();
    return word;
  }

  /** After an item of a list: consumes the comma, unless `close` is next. */
  expectComma(close: string): void {
    if (!this.is(close) && !this.eat(",")) this.unexpected(close);
  }

  /** Whether a statement may end here. */
  canEndStatement(): boolean {
    return this.isOnNewLine || this.is(";") || this.is("}") || this.is("end");
  }

  /** Consumes a semicolon, or checks that one may be inserted here. */
  endStatement(): void {
    if (!this.canEndStatement()) this.unexpected();
    this.eat(";");
  }

  /** Notes that a chain of operators or accesses has reached `length`. */
  noteChain(length: number): void {
    if (length <= this.outline.longestChain.length) return;
    this.outline.longestChain = { length, end: this.start };
  }

  /** Goes into a part that takes as much of Rolldown's stack as `cost` operators. */
  descend(cost: number): void {
    this.#depth += cost;
    if (this.#depth > LIMITS.depth) this.outline.tooDeepAt ??= this.start;
  }

  /** Comes out of such a part. */
  ascend(cost: number): void {
    this.#depth -= cost;
  }

  /** Records a top-level `await`; throws in a function that is not async. */
  noteAwait(): void {
    if (!this.context) this.outline.topLevelAwait ??= this.start;
    else if (!this.context.isAsync) {
      this.fail('Cannot use "await" in a function that is not async');
    }
  }

  /** Throws a `ParseError` that says the current token is unexpected. */
  unexpected(expected?: string): never {
    const text = this.text.slice(this.start, this.end).slice(0, 40);
    const found = this.is("end") ? "end of file" : JSON.stringify(text);
    const instead = expected ? `, expected "${expected}"` : "";
    this.fail(`Unexpected ${found}${instead}`);
  }
}
