// Lowers the preludes of `@media` and `@supports`, for old browsers.
import type { Adviser } from "./adviser.ts";
import { type Node, splitList } from "./tree.ts";

/** Lightning CSS rounds to six digits, which would move a breakpoint. */
const LONG_LENGTH = /(?<![\d.])[\d.]{8,}(?=px|r?em)/gi;
/** Long lengths are hidden from Lightning CSS behind numbers that count up from this. */
const FIRST_PLACEHOLDER = 987_000;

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

  // An author who tests for a prefixed property has seen to the prefixes.
  const testsPrefix = /\(\s*-[a-z]/i.test(condition);
  if (name !== "supports" || testsPrefix) return text;
  return adviser.loweredRules(`${text}{a{--a:0}}`)[0]?.text ?? text;
}

function lowerQuery(query: string, adviser: Adviser): string {
  const numbers: string[] = [];
  const masked = query.replace(LONG_LENGTH, (number) => {
    const placeholder = FIRST_PLACEHOLDER + numbers.length;
    numbers.push(number);
    return String(placeholder);
  });

  const [rule] = adviser.loweredRules(`@media ${masked}{a{--a:0}}`);
  if (rule?.name !== "media") return query;

  let lowered = rule.text.slice("@media".length).trim();
  for (const [index, number] of numbers.entries()) {
    const placeholder = String(FIRST_PLACEHOLDER + index);
    if (!lowered.includes(placeholder)) return query;
    lowered = lowered.replaceAll(placeholder, number);
  }
  return lowered;
}
