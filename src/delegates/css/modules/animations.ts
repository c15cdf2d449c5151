// Finds the words in a CSS Module's declarations that may name its keyframes.
import type { Token } from "../statements.ts";

const ANIMATION = /^(?:-\w+-)?animation(?:-name)?$/;

/** The functions whose arguments are still a part of the animation's own value. */
const PASSING = /^(?:var|local)\($/;

/** Whether `property` takes the name of keyframes. */
export function isAnimation(property: string): boolean {
  return ANIMATION.test(property);
}

/** Gathers values. A custom property may be set before or after its use. */
export class Animations {
  readonly #text: string;
  readonly #values: (readonly Token[])[] = [];
  readonly #variables = new Map<string, (readonly Token[])[]>();

  constructor(text: string) {
    this.#text = text;
  }

  /** Takes note of any declaration. */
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
        if (isVariable) {
          const settings = this.#variables.get(this.#textOf(name)) ?? [];
          for (const setting of settings) values.add(setting);
        } else words.push(name);
      }
    }
    return words;
  }

  /** Leaves out the arguments of `steps()` and its like. */
  *#namesIn(
    value: readonly Token[],
  ): Generator<{ name: Token; isVariable: boolean }> {
    // By depth: whether all the brackets that are open there pass it on.
    const isPassed = [true];
    let previous = "";
    for (const token of value) {
      const { type, depth } = token;
      if (type === "name" && isPassed[depth]) {
        yield { name: token, isVariable: previous === "var(" };
      }
      previous = this.#textOf(token).toLowerCase();
      isPassed[depth + 1] = isPassed[depth]! && PASSING.test(previous);
    }
  }

  #textOf({ start, end }: Token): string {
    return this.#text.slice(start, end);
  }
}
