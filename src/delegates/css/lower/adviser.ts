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
  readonly plain: string;
}

/** Asks Lightning CSS what the targets need. */
export class Adviser {
  readonly #library: StepContext<unknown>["library"];
  readonly #options: object;
  readonly #answers = new Map<string, Advice | undefined>();

  constructor({ library, options, content }: StepContext<unknown>) {
    // Its stand-in for `light-dark()` only works along with a `color-scheme`.
    const hasBoth = /light-dark\(/i.test(content) &&
      /(?<![\w-])color-scheme\s*:/i.test(content);
    const { FontFamilySystemUi = 0, LightDark = 0 } = library.Features ?? {};
    this.#library = library;
    this.#options = {
      targets: browsersOf(options.targets),
      exclude: FontFamilySystemUi | (hasBoth ? 0 : LightDark),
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
    if (!advice || advice.lowered === advice.plain) return [];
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
        plain: decodeText(code),
      };
      return isMended(snippet, advice) ? undefined : advice;
    } catch (error) {
      // Only a syntax error has a place; browsers may still know the syntax.
      if (Object(error).loc) return undefined;
      throw error;
    }
  }
}

/** Lightning CSS reads `inset: 5` and `(width < = 5px)`, which browsers drop. */
function isMended(snippet: string, { plain, lowered }: Advice): boolean {
  const lengthsIn = (css: string): number =>
    css.match(/[1-9][0.]*px/gi)?.length ?? 0;
  const written = lengthsIn(snippet);
  return lengthsIn(plain) > written ||
    written === 0 && lengthsIn(lowered) > 0 ||
    /^@media[^]*[<>]\s+=/.test(snippet);
}
