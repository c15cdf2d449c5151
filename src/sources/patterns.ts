// Globs, as regular expressions.
import { escapeRegExp } from "../text/regexp.ts";

/** Compiles a glob of logical paths with `*` and `**`, such as `/img/**`. */
export function globMatcher(pattern: string): RegExp {
  const segments = pattern.split("/").slice(1).map((segment, index, all) => {
    if (segment !== "**") return `/${segmentSource(segment)}`;
    return index === all.length - 1 ? "/.+" : "(?:/[^/]+)*";
  });
  return new RegExp(`^${segments.join("")}$`, "s");
}

/**
 * The regular expression source for one segment of a glob, such as `*.png`. A
 * leading `*` matches no hidden name.
 */
export function segmentSource(segment: string): string {
  const literals = segment.split(/\*+/).map(escapeRegExp);
  const notHidden = segment.startsWith("*") ? "(?!\\.)" : "";
  return notHidden + literals.join("[^/]*");
}

/** An escape, a `**` segment, a group's start, stars, a class, or a character. */
const GLOB_TOKEN =
  /\\.|(?<=^|\/)\*\*(?:\/|$)|[?*+@!]\(|\*+|\[[!^]?\]?[^\]]*\]|[^]/g;

/** Each negated group doubles the source, so any more are taken as text. */
const MAX_NEGATIONS = 8;

/** A group of alternatives in a glob: `{a,b}` or `@(a|b)`. */
interface Group {
  /** The token between its alternatives. */
  readonly separator: "," | "|";
  /** The token that ends it. */
  readonly closer: "}" | ")";
  /** The regular expression source before its alternatives. */
  readonly start: string;
  /** The regular expression source after its alternatives. */
  readonly end: string;
}

/**
 * The regular expression source for a glob as npm's tools read it: `*`, `**`,
 * `?`, `[a-z]`, `{a,b}`, and groups such as `@(a|b)` and `!(a)`.
 */
export function globSource(glob: string): string {
  const openGroups: Group[] = [];
  let source = "";
  for (const { 0: token, index } of glob.matchAll(GLOB_TOKEN)) {
    const rest = glob.slice(index + token.length);
    const innermost = openGroups.at(-1);
    const opened = groupOpenedBy(token, rest);

    if (opened) {
      openGroups.push(opened);
      source += opened.start;
    } else if (token === innermost?.closer) {
      openGroups.pop();
      source += innermost.end;
    } else if (token === innermost?.separator) {
      source += "|";
    } else {
      source += tokenSource(token, rest);
    }
  }
  return source + openGroups.reverse().map(({ end }) => end).join("");
}

/** The group that `token` starts, provided that `rest` of the glob closes it. */
function groupOpenedBy(token: string, rest: string): Group | undefined {
  if (token === "{" && /,.*\}/.test(rest)) {
    return { separator: ",", closer: "}", start: "(?:", end: ")" };
  }
  if (!/^[?*+@!]\($/.test(token) || !rest.includes(")")) return undefined;

  if (token === "!(") {
    if (rest.split("!(", MAX_NEGATIONS + 1).length > MAX_NEGATIONS) {
      return undefined;
    }
    // The negative lookahead has to reach to the end of the glob.
    const after = globSource(rest.slice(rest.indexOf(")") + 1));
    const end = `)${after}$)[^/]*`;
    return { separator: "|", closer: ")", start: "(?!(?:", end };
  }
  const quantifier = token === "@(" ? "" : token[0];
  return { separator: "|", closer: ")", start: "(?:", end: `)${quantifier}` };
}

function tokenSource(token: string, rest: string): string {
  if (token === "**/") return "(?:[^/]+/)*";
  if (token === "**" && rest === "") return ".*";
  if (/^\*+$/.test(token)) return "[^/]*";
  if (token === "?") return "[^/]";

  const literal = escapeRegExp(token.replace(/^\\(?=.)/, ""));
  const asClass = token.replace(/^\[!/, "[^");
  // A name such as "[id].js" matches itself too.
  return isClass(asClass) ? `(?:${literal}|${asClass})` : literal;
}

/** Brackets that hold no valid class, as `[z-a]`, are only part of a name. */
function isClass(token: string): boolean {
  try {
    return /^\[.+\]$/.test(token) && Boolean(new RegExp(token));
  } catch {
    return false;
  }
}
