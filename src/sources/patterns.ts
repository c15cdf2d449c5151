// Globs, as regular expressions.

/** Tests logical paths against a pattern of the same kind. */
export function globMatcher(pattern: string): RegExp {
  const segments = pattern.split("/").slice(1).map((segment, index, all) => {
    if (segment !== "**") return `/${nameSource(segment)}`;
    return index === all.length - 1 ? "/.+" : "(?:/[^/]+)*";
  });
  return new RegExp(`^${segments.join("")}$`, "s");
}

/** The source of an expression for one segment of a glob. */
export function nameSource(segment: string): string {
  const literals = segment.split(/\*+/)
    .map((literal) => literal.replace(/\W/g, "\\$&"));
  const visible = segment.startsWith("*") ? "(?!\\.)" : "";
  return visible + literals.join("[^/]*");
}
