const AT_RULES =
  "tailwind|reference|theme|apply|utility|variant|custom-variant|source|plugin|config";
const FUNCTIONS = "theme|--theme|--spacing|--alpha";

/** Matches a token that is one of Tailwind's at-rules or functions. */
export const DIRECTIVE: RegExp = new RegExp(
  `^(?:@(?:${AT_RULES})|(?:${FUNCTIONS})\\()$`,
);

/** Matches any text that has one, and spares most others the tokenizer. */
export const MAY_HAVE_DIRECTIVES: RegExp = new RegExp(
  `@(?:${AT_RULES})\\b|(?:${FUNCTIONS})\\(`,
);
