// Tells whether a stylesheet uses Tailwind, without loading that.
import type { StepContext } from "../../pipeline/interface/mod.ts";
import { findSheets, importsIn, isLeftToBrowser } from "../css/sheets.ts";
import { CssTokenizer } from "../css/tokenizer.ts";
import { DIRECTIVE, MAY_HAVE_DIRECTIVES } from "./signs.ts";

/** One of Tailwind's at-rules or functions. */
export interface Directive {
  /** As it is written, such as `@apply` or `theme()`. */
  readonly name: string;
  readonly start: number;
  /** Whether only Tailwind 3 has it. */
  readonly isOld: boolean;
}

/** What a stylesheet and its imports do with Tailwind. */
export interface Usage {
  readonly isUsed: boolean;
  /** Whether they bring Tailwind in themselves, and so stand on their own. */
  readonly isComplete: boolean;
  readonly isOld: boolean;
}

const PACKAGE = /^(?:npm:)?tailwindcss(?:[@/]|$)/;

/**
 * How many imports deep to look. Each file in a chain looks for itself, so
 * without a limit a long chain would take quadratic time.
 */
const MAX_DEPTH = 8;

/** The directives in `text`, but for those in comments and strings. */
export function directivesIn(text: string): Directive[] {
  const directives: Directive[] = [];
  const tokenizer = new CssTokenizer(text, () => {});
  for (tokenizer.next(); !tokenizer.is("end"); tokenizer.next()) {
    const { token, start, end } = tokenizer;
    const written = text.slice(start, end);
    if (!/^(?:at|function)$/.test(token) || !DIRECTIVE.test(written)) continue;

    const name = written.replace("(", "()");
    const rest = text.slice(end, end + 40);
    // With a custom name, it is the rule that CSS has for mixins.
    if (name === "@apply" && /^[\s(]*--/.test(rest)) continue;
    const isOld = name === "@tailwind" && !/^\s*utilities/.test(rest);
    directives.push({ name, start, isOld });
  }
  return directives;
}

/** Whether `text` has an `@import` of Tailwind's package. */
export function importsPackage(text: string): boolean {
  return importsIn(text).some(({ url }) => PACKAGE.test(url.value));
}

/** How the stylesheet at `path`, which has `text`, uses Tailwind. */
export function usageOf(
  context: StepContext<unknown>,
  first: { path: string; text: string },
): Usage {
  const seen = new Set([first.path]);
  const sheets = [{ ...outlineOf(first.text), path: first.path, depth: 0 }];

  for (const { imports, path: importer, depth } of sheets) {
    for (const url of depth < MAX_DEPTH ? imports : []) {
      for (const path of findSheets(context, url, importer) ?? []) {
        // A file that cannot be read gets its error where it is bundled.
        const summary = !seen.has(path) && context.summarize(path, summaryOf);
        seen.add(path);
        if (!summary) continue;
        sheets.push({ ...JSON.parse(summary), path, depth: depth + 1 });
      }
    }
  }
  return {
    isUsed: sheets.some(({ isUsed }) => isUsed),
    isComplete: sheets.some(({ isComplete }) => isComplete),
    isOld: sheets.some(({ isOld }) => isOld),
  };
}

/** What one file does with Tailwind, and the further files that it imports. */
function outlineOf(text: string): Usage & { imports: string[] } {
  const directives = MAY_HAVE_DIRECTIVES.test(text) ? directivesIn(text) : [];
  const urls = importsIn(text).map(({ url }) => url.value);
  const hasPackage = urls.some((url) => PACKAGE.test(url));
  return {
    isUsed: hasPackage || directives.length > 0,
    isComplete: hasPackage ||
      directives.some(({ name }) => /^@(?:reference|tailwind)$/.test(name)),
    isOld: directives.some(({ isOld }) => isOld),
    imports: urls.filter((url) => !PACKAGE.test(url) && !isLeftToBrowser(url)),
  };
}

function summaryOf(text: string): string {
  return JSON.stringify(outlineOf(text));
}
