// Reads a stylesheet as a flat list of statements: the text between `;`, `{` and `}`.
import type { Range } from "../../text/code.ts";
import { CssTokenizer } from "./tokenizer.ts";

/** A token, with a type as {@linkcode CssTokenizer} names them. */
export interface Token extends Range {
  readonly type: string;
  /** How many brackets of its statement are open before it. */
  readonly depth: number;
}

/** A declaration, or a rule up to its block. Its range covers its tokens. */
export interface Statement extends Range {
  /** `other` is text that browsers ignore, or an empty statement before a `}`. */
  readonly kind: "declaration" | "selector" | "at-rule" | "other";
  /** The property or at-rule, unescaped; in lower case unless it is custom. */
  readonly name: string;
  readonly tokens: readonly Token[];
  /** The character that ends the statement; empty at the end of the text. */
  readonly ending: ";" | "{" | "}" | "";
  readonly endingStart: number;
}

/** Reads one statement at a time. Never fails, as browsers accept any text. */
export class StatementReader {
  readonly #tokenizer: CssTokenizer;
  #openBlocks = 0;

  constructor(text: string, onComment?: (start: number, end: number) => void) {
    this.#tokenizer = new CssTokenizer(text, onComment);
  }

  /** Where the last statement ended. */
  get offset(): number {
    return this.#tokenizer.end;
  }

  /** Whether the next statement is within a block. */
  get isInBlock(): boolean {
    return this.#openBlocks > 0;
  }

  /** Skips a statement that the caller has read by itself, up to `offset`. */
  skip(offset: number, ending: ";" | "{"): void {
    this.#tokenizer.end = offset;
    if (ending === "{") this.#openBlocks++;
  }

  /** The next statement. The last one has no `ending`. */
  read(): Statement {
    const tokenizer = this.#tokenizer;
    tokenizer.next();
    const { token: first, start } = tokenizer;
    const name = first === "name" || first === "at" ? tokenizer.value : "";
    const isCustom = first === "name" && name.startsWith("--");
    const { isInBlock } = this;
    const tokens = this.#readTokens(isCustom);

    const { token, start: endingStart } = tokenizer;
    const ending = (token === "end" ? "" : token) as Statement["ending"];
    if (ending === "{") this.#openBlocks++;
    else if (ending === "}") this.#openBlocks--;

    let kind: Statement["kind"] = "other";
    if (first === "at") kind = "at-rule";
    else if (ending === "{") kind = "selector";
    else if (isInBlock && first === "name" && hasColon(tokens)) {
      kind = "declaration";
    }

    return {
      kind,
      name: isCustom ? name : name.toLowerCase(),
      tokens,
      start,
      end: tokens.length > 0 ? tokens[tokens.length - 1]!.end : start,
      ending,
      endingStart,
    };
  }

  /** Reads from the current token, and stops at the statement's ending. */
  #readTokens(isCustomProperty: boolean): Token[] {
    const tokenizer = this.#tokenizer;
    const { isInBlock } = this;
    const endsAtSemicolon = isInBlock || tokenizer.token === "at";
    // The value of a custom property may hold braces.
    const mayHoldBraces = isCustomProperty && isInBlock;

    const tokens: Token[] = [];
    const closers: string[] = [];
    for (; tokenizer.token !== "end"; tokenizer.next()) {
      const { token: type, start, end } = tokenizer;
      const depth = closers.length;
      if (depth === 0) {
        if (type === ";" && endsAtSemicolon) break;
        if (type === "}" && isInBlock) break;
        if (type === "{" && !(mayHoldBraces && hasColon(tokens))) break;
      }

      if (type === "function" || type === "(") closers.push(")");
      else if (type === "[") closers.push("]");
      else if (type === "{") closers.push("}");
      else if (depth > 0 && type === closers[depth - 1]) closers.pop();
      tokens.push({ type, start, end, depth });
    }
    return tokens;
  }
}

/** All the statements of `text`, in order. */
export function* statementsOf(text: string): Generator<Statement> {
  const reader = new StatementReader(text);
  while (true) {
    const statement = reader.read();
    yield statement;
    if (statement.ending === "") return;
  }
}

function hasColon(tokens: readonly Token[]): boolean {
  return tokens[1]?.type === ":";
}
