// Reads the directives out of a header.
import type { Range } from "../../text/code.ts";
import { type Comment, headerOf, type Kind } from "./header.ts";

/** The fewest and the most arguments of each directive, and an example of them. */
const SIGNATURES = {
  require: [1, 1, "jquery"],
  require_self: [0, 0, ""],
  require_tree: [0, 1, "./folder"],
  require_directory: [0, 1, "./folder"],
  stub: [1, 1, "jquery"],
  link: [1, 1, "logo.png"],
  link_tree: [0, 2, "./folder .js"],
  link_directory: [0, 2, "./folder .js"],
  depend_on: [1, 1, "data.json"],
  depend_on_asset: [1, 1, "logo.png"],
  depend_on_directory: [0, 2, "./folder"],
} as const;

/** One directive. The range is from its `=` to the end of its arguments. */
export interface Directive extends Range {
  readonly name: keyof typeof SIGNATURES;
  /** Absent if a quote is left open. */
  readonly args: readonly string[] | undefined;
  /** What to take out of the text, so that the comments around it stay whole. */
  readonly removal: Range;
}

const LINE = /[^\r\n]+/g;
/** A shell word, or else a quote that is never closed, which is captured. */
const WORD = /(?:[^\s"'\\]|\\.?|'[^']*'|"(?:[^"\\]|\\.)*")+|(["'])/g;
/** Captures an escaped character, or the text within single or double quotes. */
const QUOTING = /\\(.)|'([^']*)'|"((?:[^"\\]|\\.)*)"/g;

/** The directives in the header of `text`, in order. */
export function directivesOf(text: string, kind: Kind): Directive[] {
  return headerOf(text, kind).flatMap((comment) => directivesIn(text, comment));
}

/** The directives in one comment of `text`. */
export function directivesIn(text: string, comment: Comment): Directive[] {
  const [opening = "", closing = ""] = comment.delimiters ?? [];
  const from = comment.start + opening.length;
  const inside = text.slice(from, comment.end - closing.length);

  const directives: Directive[] = [];
  for (const { 0: line, index } of inside.matchAll(LINE)) {
    const directive = readLine(line);
    if (!directive) continue;

    const lineStart = from + index;
    const end = lineStart + line.length;
    const removal = line === inside ? comment : { start: lineStart, end };
    const start = lineStart + directive.start;
    directives.push({ ...directive, start, end, removal });
  }
  return directives;
}

/** What is wrong with the arguments of `directive`, if anything is. */
export function misuseOf(
  { name, args }: Directive,
): { reason: string; fix: string } | undefined {
  const [fewest, most, example] = SIGNATURES[name];
  if (!args) {
    return {
      reason: `A quote after "${name}" is never closed`,
      fix: "Close it on the same line",
    };
  }
  if (args.length >= fewest && args.length <= most) return undefined;

  const usage = `${name} ${example}`.trimEnd();
  if (args.length < fewest) {
    return {
      reason: `"${name}" needs a path`,
      fix: `Add one, as in "${usage}"`,
    };
  }
  return {
    reason: `"${name}" has too many arguments`,
    fix:
      `Write it as in "${usage}", with quotes around a path that has spaces, and nothing after it`,
  };
}

/** Whether `directive` says which files are joined. */
export function joinsFiles({ name }: Directive): boolean {
  return name === "stub" || name.startsWith("require");
}

/** A directive's name is the first word of its line, and follows one equals sign. */
function readLine(
  line: string,
): Pick<Directive, "name" | "args" | "start"> | undefined {
  const { 0: name = "", index = 0 } = /\w\S*/.exec(line) ?? {};
  const lead = line.slice(0, index).trimEnd();
  // A row of equals signs is a heading.
  if (!/(?<!=)=$/.test(lead) || !Object.hasOwn(SIGNATURES, name)) {
    return undefined;
  }
  return {
    name: name as Directive["name"],
    args: splitWords(line.slice(index + name.length)),
    start: lead.length - 1,
  };
}

/** Splits `text` into words as a shell does; `undefined` if a quote is left open. */
function splitWords(text: string): string[] | undefined {
  const words = [...text.matchAll(WORD)];
  if (words.some(([, openQuote]) => openQuote)) return undefined;
  return words.map(([word]) => unquote(word));
}

function unquote(word: string): string {
  return word.replace(
    QUOTING,
    (_match, escaped, single, double) =>
      escaped ?? single ?? double.replace(/\\([$`"\\])/g, "$1"),
  );
}
