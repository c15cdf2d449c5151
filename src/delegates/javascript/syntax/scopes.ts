import type { Declaration, Outline, Use } from "./outline.ts";
import { ParseError } from "./tokenizer.ts";

interface Scope {
  /** How many uses had been seen when it began. */
  readonly firstUse: number;
  readonly holdsVars: boolean;
  /** The watched names that it declares. */
  names: string[] | undefined;
}

/**
 * Finds the uses of a few watched names that reach the top level. Each use is
 * listed when met, and struck off when a scope that declares its name ends; so
 * hoisting needs no second pass, and other names cost nothing.
 */
export class Scopes {
  readonly watched: Set<string>;
  readonly #uses: Use[];
  readonly #topLevel: Map<string, Declaration>;
  readonly #isModule: boolean;
  readonly #stack: Scope[] = [];

  constructor(outline: Outline, watched: Set<string>, isModule: boolean) {
    this.watched = watched;
    this.#uses = outline.uses;
    this.#topLevel = outline.declarations;
    this.#isModule = isModule;
  }

  /** Opens a scope. An arrow's began earlier, before its `=>` showed it. */
  enter(holdsVars: boolean, firstUse: number = this.#uses.length): void {
    this.#stack.push({ firstUse, holdsVars, names: undefined });
  }

  /** Closes the innermost scope. */
  exit(): void {
    const { firstUse, names } = this.#stack.pop()!;
    if (!names) return;
    for (const use of this.#uses.splice(firstUse)) {
      if (!names.includes(use.name)) this.#uses.push(use);
    }
  }

  /** Declares `name` in the scope that its kind belongs to. */
  declare(name: string, kind: Declaration["kind"], start: number): void {
    let depth = this.#stack.length - 1;
    if (kind === "var") {
      while (this.#stack[depth]?.holdsVars === false) depth--;
    }
    if (depth < 0) this.#declareAtTop(name, { kind, start });
    else if (this.watched.has(name)) {
      (this.#stack[depth]!.names ??= []).push(name);
    }
  }

  /** Lists a use of `name`, if that is watched. */
  use(name: string, start: number, end: number): Use | undefined {
    if (!this.watched.has(name)) return undefined;
    const use: Use = { name, start, end, role: "read", isShorthand: false };
    this.#uses.push(use);
    return use;
  }

  /** Takes back the uses of what turned out to be a label or a keyword. */
  retract(uses: readonly Use[]): void {
    for (const use of uses) this.#uses.splice(this.#uses.lastIndexOf(use), 1);
  }

  #declareAtTop(name: string, declaration: Declaration): void {
    const earlier = this.#topLevel.get(name);
    const mayRepeat = ({ kind }: Declaration): boolean =>
      kind === "var" || kind === "function" && !this.#isModule;
    if (!earlier) this.#topLevel.set(name, declaration);
    else if (!mayRepeat(earlier) || !mayRepeat(declaration)) {
      throw new ParseError(`"${name}" is already declared`, declaration.start);
    }
  }
}
