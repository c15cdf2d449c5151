// Finds the words in a CSS Module's declarations that may name its keyframes.
import type { Token } from "../statements.ts";

const ANIMATION = /^(?:-\w+-)?animation(?:-name)?$/;

/** The functions whose arguments are still a part of the animation's own value. */
const TRANSPARENT_FUNCTION = /^(?:var|local)\($/;

/** Whether `property` takes the name of keyframes. */
export function isAnimation(property: string): boolean {
  return ANIMATION.test(property);
}

/** Collects declarations first, as a custom property may be set after its use. */
export class Animations {
  readonly #text: string;
  readonly #values: (readonly Token[])[] = [];
  readonly #variables = new Map<string, (readonly Token[])[]>();

  constructor(text: string) {
    this.#text = text;
  }

  /** Records a declaration, if it is an animation or a custom property. */
  add(property: string, value: readonly Token[]): void {
    if (isAnimation(property)) this.#values.push(value);
    if (!property.startsWith("--")) return;
    if (!this.#variables.has(property)) this.#variables.set(property, []);
    this.#variables.get(property)!.push(value);
  }

  /** The words of each animation, and of the custom properties that it reads. */
  words(): Token[] {
    const words: Token[] = [];
    const values = new Set(this.#values);
    for (const value of values) {
      for (const { name, isVariable } of this.#namesIn(value)) {
        if (!isVariable) {
          words.push(name);
          continue;
        }
        // The outer loop also visits the values that are added here.
        const definitions = this.#variables.get(this.#textOf(name)) ?? [];
        for (const definition of definitions) values.add(definition);
      }
    }
    return words;
  }

  /** The names in `value`, except the arguments of functions such as `steps()`. */
  *#namesIn(
    value: readonly Token[],
  ): Generator<{ name: Token; isVariable: boolean }> {
    // By depth: whether every bracket that is open there is `var(` or `local(`.
    const isTransparent = [true];
    let previous = "";
    for (const token of value) {
      const { type, depth } = token;
      if (type === "name" && isTransparent[depth]) {
        yield { name: token, isVariable: previous === "var(" };
      }
      previous = this.#textOf(token).toLowerCase();
      isTransparent[depth + 1] = isTransparent[depth]! &&
        TRANSPARENT_FUNCTION.test(previous);
    }
  }

  #textOf({ start, end }: Token): string {
    return this.#text.slice(start, end);
  }
}
