// Shortens what precedes a block: selectors, and the conditions of at-rules.
import type { Statement, Token } from "../statements.ts";
import { shortestGap } from "./gaps.ts";

/** In other functions a space may matter: `:nth-child(+ 2)` is invalid. */
const TAKES_SELECTORS = /^(?:is|where|not|has)\($/i;
/** `--` before `>` would form `-->`, and to some browsers `u+a` is one token too. */
const MERGES_WITH_COMBINATOR = /^(?:--|u)$/i;
const CONDITIONAL_RULES = new Set(["media", "supports", "container", "layer"]);

/** The selector of a rule, without needless spaces. */
export function shortenSelector(css: string, { tokens }: Statement): string {
  // By depth, whether the bracket that is open there holds selectors.
  const holdsSelectors = [true];
  let text = "";
  let before: Token | undefined;
  for (const token of tokens) {
    const { type, start, end, depth } = token;
    if (before && before.end < start) {
      const isNeedless = holdsSelectors[depth] &&
        touchesCombinator(css, before, token);
      if (!isNeedless) text += shortestGap(css, before, token);
    }

    const word = css.slice(start, end);
    holdsSelectors[depth + 1] = type === "function" &&
      TAKES_SELECTORS.test(word);
    text += word;
    before = token;
  }
  return text;
}

function touchesCombinator(css: string, before: Token, after: Token): boolean {
  if (isCombinator(css, before)) {
    // `+ 50%` is no keyframe, and `+50%` is one.
    const joined = css[before.start] + css.slice(after.start, after.start + 2);
    return !/^\+\.?\d/.test(joined);
  }
  return isCombinator(css, after) &&
    !MERGES_WITH_COMBINATOR.test(css.slice(before.start, before.end));
}

function isCombinator(css: string, { type, start }: Token): boolean {
  return type === "other" && ">+~".includes(css[start]!);
}

/** An at-rule up to its block or semicolon, without needless spaces. */
export function shortenPrelude(css: string, statement: Statement): string {
  const { name, tokens, start, end } = statement;
  // `style(--a: b)` compares text, and `selector(a :b)` holds a selector.
  const isPlain = CONDITIONAL_RULES.has(name) &&
    !tokens.some(({ type, start }) =>
      type === "function" || css.startsWith("--", start)
    );
  if (!isPlain) return css.slice(start, end);

  let text = "";
  let before: Token | undefined;
  for (const token of tokens) {
    if (before && before.type !== ":") text += shortestGap(css, before, token);
    text += css.slice(token.start, token.end);
    before = token;
  }
  return text;
}
