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
const WORD = /(?:[^\s"'\\]|\\.?|'[^']*'|"(?:[^"\\]|\\.)*")+|(["'])/g;
const QUOTING = /\\(.)|'([^']*)'|"((?:[^"\\]|\\.)*)"/g;

/** The directives in the header of `text`, in order. */
export function directivesOf(text: string, kind: Kind): Directive[] {
  return headerOf(text, kind).flatMap((each) => directivesIn(text, each));
}

/** The directives in one comment of `text`. */
export function directivesIn(text: string, comment: Comment): Directive[] {
  const [opening = "", closing = ""] = comment.marks ?? [];
  const from = comment.start + opening.length;
  const inside = text.slice(from, comment.end - closing.length);

  return [...inside.matchAll(LINE)].flatMap(({ 0: line, index }) => {
    const directive = readLine(line);
    if (!directive) return [];
    const start = from + index;
    const end = start + line.length;
    const removal = line === inside ? comment : { start, end };
    return { ...directive, start: start + directive.start, end, removal };
  });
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
  return args.length < fewest
    ? { reason: `"${name}" needs a path`, fix: `Add one, as in "${usage}"` }
    : {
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

/** Splits as a shell does. */
function splitWords(text: string): string[] | undefined {
  const words = [...text.matchAll(WORD)];
  if (words.some(([, openQuote]) => openQuote)) return undefined;
  return words.map(([word]) =>
    word.replace(
      QUOTING,
      (_, escaped, single, double) =>
        escaped ?? single ?? double.replace(/\\([$`"\\])/g, "$1"),
    )
  );
}
