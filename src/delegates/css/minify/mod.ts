// Writes each statement shorter, and never merges, drops or reorders any.
import type { StepContext, StepResult } from "../../../pipeline/delegate.ts";
import { licenceLines } from "../licences.ts";
import { type Fragment, resultOf } from "../rewritten.ts";
import { type Statement, StatementReader } from "../statements.ts";
import { shortenDeclaration } from "./declarations.ts";
import { shortenPrelude, shortenSelector } from "./preludes.ts";

/** Minifies a stylesheet, with its licences at the top. */
export function minifyStylesheet(context: StepContext<unknown>): StepResult {
  const { content } = context;
  const licences = new Set<string>();
  const reader = new StatementReader(content, (start, end) => {
    const lines = licenceLines(content.slice(start, end));
    if (lines) licences.add(lines);
  });

  const fragments: Fragment[] = [];
  let semicolon = "";
  let statement: Statement;
  do {
    statement = reader.read();
    const { kind, tokens, start, ending } = statement;
    const closesBlock = tokens.length === 0 && ending === "}";
    if (semicolon && !closesBlock) fragments.push({ text: semicolon });

    // Whether a declaration needs its semicolon shows at the next statement.
    semicolon = kind === "declaration" && ending === ";" ? ending : "";
    const text = shorten(content, statement) + (semicolon ? "" : ending);
    fragments.push({ text, origin: start });
  } while (statement.ending !== "");

  return resultOf([{ text: [...licences].join("") }, ...fragments], context);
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
