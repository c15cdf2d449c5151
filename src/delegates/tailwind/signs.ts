/** Matches any text with one of Tailwind's directives or functions, and some more. */
export const MAY_HAVE_DIRECTIVES: RegExp =
  /@(?:tailwind|reference|theme|apply|utility|(?:custom-)?variant|source|plugin|config)\b|(?:theme|--spacing|--alpha)\(/;
