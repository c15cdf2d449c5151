// Tells whether a stylesheet uses Tailwind, without loading Tailwind.
import type { StepContext } from "../../pipeline/interface/mod.ts";
import { findSheets, importsIn, isLeftToBrowser } from "../css/sheets.ts";
import { CssTokenizer } from "../css/tokenizer.ts";
import { DIRECTIVE, MAY_HAVE_DIRECTIVES } from "./patterns.ts";

/** One of Tailwind's at-rules or functions. */
export interface Directive {
  /** As it is written, such as `@apply` or `theme()`. */
  readonly name: string;
  readonly start: number;
  /** Whether only Tailwind 3 has it. */
  readonly isVersion3: boolean;
}

/** What a stylesheet and its imports do with Tailwind. */
export interface Usage {
  readonly isUsed: boolean;
  /** Whether they import or reference Tailwind, and so compile on their own. */
  readonly isSelfContained: boolean;
  readonly isVersion3: boolean;
}

const TAILWIND_SPECIFIER = /^(?:npm:)?tailwindcss(?:[@/]|$)/;

/**
 * How many imports deep to look. Each file in a chain looks for itself, so
 * without a limit a long chain would take quadratic time.
 */
const MAX_DEPTH = 8;

/** The directives in `text`, except those in comments and strings. */
export function directivesIn(text: string): Directive[] {
  const directives: Directive[] = [];
  const tokenizer = new CssTokenizer(text);
  for (tokenizer.next(); !tokenizer.is("end"); tokenizer.next()) {
    const { token, start, end } = tokenizer;
    const written = text.slice(start, end);
    if (!/^(?:at|function)$/.test(token) || !DIRECTIVE.test(written)) continue;

    const name = written.replace("(", "()");
    const rest = text.slice(end, end + 40);
    // With a custom name, it is the rule that CSS has for mixins.
    if (name === "@apply" && /^[\s(]*--/.test(rest)) continue;
    const isVersion3 = name === "@tailwind" && !/^\s*utilities/.test(rest);
    directives.push({ name, start, isVersion3 });
  }
  return directives;
}

/** Whether `text` has an `@import` of Tailwind's package. */
export function importsTailwind(text: string): boolean {
  return importsIn(text).some(({ url }) => TAILWIND_SPECIFIER.test(url.value));
}

/** How the stylesheet at `path`, which has `text`, uses Tailwind. */
export function usageOf(
  context: StepContext<unknown>,
  { path, text }: { path: string; text: string },
): Usage {
  const seen = new Set([path]);
  const sheets = [{ ...outlineOf(text), path, depth: 0 }];

  // Breadth first: the loop also visits the sheets that it appends.
  for (const { imports, path: importer, depth } of sheets) {
    if (depth >= MAX_DEPTH) break;
    for (const url of imports) {
      for (const path of findSheets(context, url, importer) ?? []) {
        if (seen.has(path)) continue;
        seen.add(path);

        const summary = context.summarize(path, summaryOf);
        // A file that cannot be read gets its error where it is bundled.
        if (!summary) continue;
        sheets.push({ ...JSON.parse(summary), path, depth: depth + 1 });
      }
    }
  }

  return {
    isUsed: sheets.some(({ isUsed }) => isUsed),
    isSelfContained: sheets.some(({ isSelfContained }) => isSelfContained),
    isVersion3: sheets.some(({ isVersion3 }) => isVersion3),
  };
}

/** What one file does with Tailwind, and the further files that it imports. */
function outlineOf(text: string): Usage & { imports: string[] } {
  const directives = MAY_HAVE_DIRECTIVES.test(text) ? directivesIn(text) : [];
  const urls = importsIn(text).map(({ url }) => url.value);
  const hasPackage = urls.some((url) => TAILWIND_SPECIFIER.test(url));
  return {
    isUsed: hasPackage || directives.length > 0,
    isSelfContained: hasPackage ||
      directives.some(({ name }) => /^@(?:reference|tailwind)$/.test(name)),
    isVersion3: directives.some(({ isVersion3 }) => isVersion3),
    imports: urls.filter((url) =>
      !TAILWIND_SPECIFIER.test(url) && !isLeftToBrowser(url)
    ),
  };
}

function summaryOf(text: string): string {
  return JSON.stringify(outlineOf(text));
}
