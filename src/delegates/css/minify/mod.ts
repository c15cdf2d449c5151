// Writes each statement shorter, and never merges, drops or reorders any.
import type {
  StepContext,
  StepResult,
} from "../../../pipeline/interface/mod.ts";
import { licenceLines } from "../licences.ts";
import { type Fragment, resultOf } from "../rewritten.ts";
import { type Statement, StatementReader } from "../statements.ts";
import { shortenDeclaration } from "./declarations.ts";
import { shortenPrelude, shortenSelector } from "./preludes.ts";
import { plainDeclarationAt, plainSelectorAt } from "./shortcuts.ts";

/** A statement in its short form, without its ending. */
interface Shortened extends Pick<Statement, "start" | "ending"> {
  readonly text: string;
  readonly isDeclaration: boolean;
}

const SEMICOLON: Fragment = { text: ";" };

/** Minifies a stylesheet, with its licences at the top. */
export function minifyStylesheet(context: StepContext<unknown>): StepResult {
  const { content } = context;
  const licences = new Set<string>();
  const reader = new StatementReader(content, (start, end) => {
    const lines = licenceLines(content.slice(start, end));
    if (lines) licences.add(lines);
  });

  const fragments: Fragment[] = [];
  let owesSemicolon = false;
  while (true) {
    const { text, start, ending, isDeclaration } = readShort(content, reader);
    // The last declaration of a block does without its semicolon.
    if (owesSemicolon && (text !== "" || ending !== "}")) {
      fragments.push(SEMICOLON);
    }
    owesSemicolon = isDeclaration && ending === ";";
    fragments.push({
      text: owesSemicolon ? text : text + ending,
      origin: start,
    });
    if (ending === "") break;
  }

  fragments.unshift({ text: [...licences].join("") });
  return resultOf(fragments, context);
}

function readShort(css: string, reader: StatementReader): Shortened {
  const { offset, isInBlock } = reader;
  const plain = isInBlock && plainDeclarationAt(css, offset) ||
    plainSelectorAt(css, offset);
  if (plain) {
    const { text, start, ending, next } = plain;
    reader.skip(next, ending);
    return { text, start, ending, isDeclaration: ending === ";" };
  }

  const statement = reader.read();
  const { kind, start, ending } = statement;
  const text = shorten(css, statement);
  return { text, start, ending, isDeclaration: kind === "declaration" };
}

function shorten(css: string, statement: Statement): string {
  const { kind, tokens, start, end, endingStart } = statement;
  if (tokens.length === 0) return "";
  if (needsLineBreaks(css, statement)) return css.slice(start, endingStart);

  if (kind === "declaration") return shortenDeclaration(css, statement);
  if (kind === "selector") return shortenSelector(css, statement);
  if (kind === "at-rule") return shortenPrelude(css, statement);
  return css.slice(start, end);
}

/** A line break is what ends a broken string, or keeps `\` from escaping. */
function needsLineBreaks(css: string, { tokens }: Statement): boolean {
  return tokens.some(({ type, start }) =>
    type === "bad" || type === "other" && css[start] === "\\"
  );
}
