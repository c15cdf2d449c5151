// Lightning CSS only ever sees one declaration, selector or condition, so it
// has nothing to merge, drop or reorder.
import type { StepContext } from "../../../pipeline/interface/mod.ts";
import { decodeText, encodeText } from "../../../text/bytes.ts";
import { browsersOf } from "../lightning.ts";
import { isHazardous } from "./hazards.ts";
import { type Node, parseTree } from "./tree.ts";

/** How Lightning CSS writes a snippet. The two differ by what targets lack. */
export interface Advice {
  /** For the targets. */
  readonly lowered: string;
  /** For the newest browsers. */
  readonly modern: string;
}

/** A media query with a space inside its `<=` or `>=`. */
const SPLIT_COMPARISON = /^@media[^]*[<>]\s+=/;

/** Asks Lightning CSS what the targets need. */
export class Adviser {
  readonly #library: StepContext<unknown>["library"];
  readonly #options: object;
  readonly #answers = new Map<string, Advice | undefined>();

  constructor({ library, options, content }: StepContext<unknown>) {
    // Lightning CSS's polyfill of `light-dark()` only works with a `color-scheme`.
    const canLowerLightDark = /light-dark\(/i.test(content) &&
      /(?<![\w-])color-scheme\s*:/i.test(content);
    const { FontFamilySystemUi = 0, LightDark = 0 } = library.Features ?? {};
    this.#library = library;
    this.#options = {
      targets: browsersOf(options.targets),
      exclude: FontFamilySystemUi | (canLowerLightDark ? 0 : LightDark),
    };
  }

  /** The advice on `snippet`, unless Lightning CSS cannot parse it. */
  ask(snippet: string): Advice | undefined {
    if (!this.#answers.has(snippet)) {
      this.#answers.set(snippet, this.#transform(snippet));
    }
    return this.#answers.get(snippet);
  }

  /** Whether Lightning CSS can parse `snippet`. */
  canParse(snippet: string): boolean {
    return this.ask(snippet) !== undefined;
  }

  /** The rules that `snippet` becomes, if the targets need it changed. */
  loweredRules(snippet: string): Node[] {
    const advice = this.ask(snippet);
    if (!advice || advice.lowered === advice.modern) return [];
    return parseTree(advice.lowered).filter(({ ending }) => ending === "{");
  }

  #transform(snippet: string): Advice | undefined {
    if (isHazardous(snippet)) return undefined;

    const input = { filename: "snippet.css", code: encodeText(snippet) };
    try {
      const lowered = this.#library.transform({ ...input, ...this.#options });
      const { code } = this.#library.transform(input);
      const advice = {
        lowered: decodeText(lowered.code),
        modern: decodeText(code),
      };
      return repairsInvalidCss(snippet, advice) ? undefined : advice;
    } catch (error) {
      // Only a syntax error has a place; browsers may still know the syntax.
      if (Object(error).loc) return undefined;
      throw error;
    }
  }
}

/** Lightning CSS accepts `inset: 5` and `(width < = 5px)`, which browsers drop. */
function repairsInvalidCss(
  snippet: string,
  { modern, lowered }: Advice,
): boolean {
  const written = countLengths(snippet);
  const addsUnits = countLengths(modern) > written ||
    (written === 0 && countLengths(lowered) > 0);
  return addsUnits || SPLIT_COMPARISON.test(snippet);
}

/** How many lengths in pixels `css` has, not counting zeros. */
function countLengths(css: string): number {
  return css.match(/[1-9][0.]*px/gi)?.length ?? 0;
}
