// Patterns that recognize Tailwind's at-rules and functions.

const AT_RULES =
  "tailwind|reference|theme|apply|utility|variant|custom-variant|source|plugin|config";
const FUNCTIONS = "theme|--theme|--spacing|--alpha";

/** Matches a token that is one of Tailwind's at-rules or functions. */
export const DIRECTIVE: RegExp = new RegExp(
  `^(?:@(?:${AT_RULES})|(?:${FUNCTIONS})\\()$`,
);

/** A cheap test before tokenizing: matches any text with a directive of Tailwind. */
export const MAY_HAVE_DIRECTIVES: RegExp = new RegExp(
  `@(?:${AT_RULES})\\b|(?:${FUNCTIONS})\\(`,
);
