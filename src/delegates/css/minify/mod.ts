// Darkroom's own CSS minifier. It shortens each statement, and never merges,
// drops or reorders any.
import type {
  StepContext,
  StepResult,
} from "../../../pipeline/interface/mod.ts";
import { type Fragment, joinFragments } from "../fragments.ts";
import { licenceLines } from "../licences.ts";
import { type Statement, StatementReader } from "../statements.ts";
import { shortenDeclaration } from "./declarations.ts";
import { shortenPrelude, shortenSelector } from "./preludes.ts";
import { plainStatementAt } from "./shortcuts.ts";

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
  let hasPendingSemicolon = false;
  while (true) {
    const { text, start, ending, isDeclaration } = readShortened(
      content,
      reader,
    );

    // The last declaration of a block needs no semicolon.
    const onlyClosesBlock = text === "" && ending === "}";
    if (hasPendingSemicolon && !onlyClosesBlock) fragments.push(SEMICOLON);

    hasPendingSemicolon = isDeclaration && ending === ";";
    fragments.push({
      text: hasPendingSemicolon ? text : text + ending,
      origin: start,
    });
    if (ending === "") break;
  }

  fragments.unshift({ text: [...licences].join("") });
  return joinFragments(fragments, context);
}

function readShortened(css: string, reader: StatementReader): Shortened {
  const plain = plainStatementAt(css, reader.offset, reader.isInBlock);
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
    type === "bad" || (type === "other" && css[start] === "\\")
  );
}
