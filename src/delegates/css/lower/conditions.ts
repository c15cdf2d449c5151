// The preludes of `@media` and `@supports`, for old browsers.
import type { Adviser } from "./adviser.ts";
import { type Node, splitList } from "./tree.ts";

/** Lightning CSS rounds to six digits, which would move a breakpoint. */
const LONG_LENGTH = /(?<![\d.])[\d.]{8,}(?=px|r?em)/gi;
/** What stands in for such a number, before its index. */
const STAND_IN = 987_000;

/** An at-rule up to its block, in a form that the targets understand. */
export function lowerPrelude(rule: Node, adviser: Adviser): string {
  const { name, text, start, tokens } = rule;
  const condition = text.slice(tokens[0]!.end - start);

  if (name === "media") {
    const queries = splitList(condition);
    const lowered = queries.map((query) => lowerQuery(query, adviser));
    const isChanged = lowered.some((query, index) => query !== queries[index]);
    return isChanged ? `@media ${lowered.join(", ")} ` : text;
  }

  // An author who tests for a prefix has thought of it.
  if (name !== "supports" || /\(\s*-[a-z]/i.test(condition)) return text;
  return adviser.loweredRules(`${text}{a{--a:0}}`)[0]?.text ?? text;
}

function lowerQuery(query: string, adviser: Adviser): string {
  const numbers: string[] = [];
  const masked = query.replace(
    LONG_LENGTH,
    (number) => String(STAND_IN + numbers.push(number) - 1),
  );
  const [rule] = adviser.loweredRules(`@media ${masked}{a{--a:0}}`);
  if (rule?.name !== "media") return query;

  let lowered = rule.text.slice("@media".length).trim();
  for (const [index, number] of numbers.entries()) {
    const standIn = String(STAND_IN + index);
    if (!lowered.includes(standIn)) return query;
    lowered = lowered.replaceAll(standIn, number);
  }
  return lowered;
}
