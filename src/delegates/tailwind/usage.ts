// Tells whether a stylesheet uses Tailwind, without loading that.
import type { StepContext } from "../../pipeline/delegate.ts";
import { findSheets, importsIn, isLeftToBrowser } from "../css/sheets.ts";
import { CssTokenizer } from "../css/tokenizer.ts";
import { MAY_HAVE_DIRECTIVES } from "./signs.ts";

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

const AT_RULES =
  /^(?:tailwind|reference|theme|apply|utility|(?:custom-)?variant|source|plugin|config)$/;
const FUNCTIONS = /^(?:(?:--)?theme|--spacing|--alpha)$/;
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
    if (token === "function" && FUNCTIONS.test(tokenizer.value)) {
      directives.push({ name: `${tokenizer.value}()`, start, isOld: false });
    } else if (token === "at" && AT_RULES.test(tokenizer.value)) {
      const name = `@${tokenizer.value}`;
      const rest = text.slice(end, end + 40);
      // With a custom name, it is the rule that CSS has for mixins.
      if (name === "@apply" && /^[\s(]*--/.test(rest)) continue;
      const isOld = name === "@tailwind" && !/^\s*utilities/.test(rest);
      directives.push({ name, start, isOld });
    }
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
  const usage = { isUsed: false, isComplete: false, isOld: false };
  const seen = new Set([first.path]);
  const sheets = [{ ...first, depth: 0 }];

  for (const { path, text, depth } of sheets) {
    for (
      const each of MAY_HAVE_DIRECTIVES.test(text) ? directivesIn(text) : []
    ) {
      usage.isUsed = true;
      usage.isComplete ||= /^@(?:reference|tailwind)$/.test(each.name);
      usage.isOld ||= each.isOld;
    }

    for (const { url: { value } } of importsIn(text)) {
      if (PACKAGE.test(value)) usage.isUsed = usage.isComplete = true;
      else if (depth < MAX_DEPTH && !isLeftToBrowser(value)) {
        const found = findSheets(context, value, path);
        for (const path of Array.isArray(found) ? found : []) {
          if (seen.has(path)) continue;
          seen.add(path);
          sheets.push({ path, text: textOf(context, path), depth: depth + 1 });
        }
      }
    }
  }
  return usage;
}

/** A file that cannot be read gets its error where it is bundled. */
function textOf(context: StepContext<unknown>, path: string): string {
  try {
    return context.read(path) ?? "";
  } catch {
    return "";
  }
}
