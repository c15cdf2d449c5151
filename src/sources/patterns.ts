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

const GLOB_TOKEN =
  /\\.|(?<=^|\/)\*\*(?:\/|$)|[?*+@!]\(|\*+|\[[!^]?\]?[^\]]*\]|[^]/g;

/**
 * The source of an expression for a glob as npm's tools read it: `*`, `**`,
 * `?`, `[a-z]`, `{a,b}`, and groups such as `@(a|b)` and `!(a)`.
 */
export function globSource(glob: string): string {
  /** What ends each open group, and what it is written as. */
  const open: { closer: string; source: string }[] = [];
  const tokens = [...glob.matchAll(GLOB_TOKEN)];

  const sources = tokens.map(({ 0: token, index }) => {
    const rest = glob.slice(index + token.length);
    const group = open.at(-1);
    if (token === group?.closer) return open.pop()!.source;
    if (token === (group?.closer === "}" ? "," : group && "|")) return "|";

    if (token === "{" && /,.*\}/.test(rest)) {
      open.push({ closer: "}", source: ")" });
      return "(?:";
    }
    if (/^[?*+@!]\($/.test(token) && rest.includes(")")) {
      // What a negated group may not be reaches to the end of the glob.
      const after = globSource(rest.slice(rest.indexOf(")") + 1));
      const source = token === "!("
        ? `)${after}$)[^/]*`
        : `)${token[0]!.replace("@", "")}`;
      open.push({ closer: ")", source });
      return token === "!(" ? "(?!(?:" : "(?:";
    }

    if (token === "**/") return "(?:[^/]+/)*";
    if (token === "**" && rest === "") return ".*";
    if (/^\*+$/.test(token)) return "[^/]*";
    if (token === "?") return "[^/]";
    const literal = token.replace(/^\\(?=.)/, "").replace(/\W/g, "\\$&");
    // A name such as "[id].js" matches itself too.
    return /^\[.+\]$/.test(token)
      ? `(?:${literal}|${token.replace(/^\[!/, "[^")})`
      : literal;
  });
  return sources.join("") + ")".repeat(open.length);
}
