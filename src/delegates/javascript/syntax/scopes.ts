import type { NameSet } from "./name_set.ts";
import type { Declaration, Outline, Use } from "./outline.ts";
import { ParseError } from "./tokenizer.ts";

interface Scope {
  /** How many uses had been listed when the scope was opened. */
  readonly firstUse: number;
  /** Whether `var` declarations are hoisted to it: a function's body. */
  readonly holdsVars: boolean;
  /** The watched names that it declares. */
  names: string[] | undefined;
}

/**
 * Finds the uses of a few watched names that reach the top level. Each use is
 * listed when parsed, and removed when a scope that declares its name ends; so
 * hoisting needs no second pass, and other names cost nothing.
 */
export class Scopes {
  readonly watched: NameSet;
  readonly #uses: Use[];
  readonly #topLevel: Map<string, Declaration>;
  readonly #isModule: boolean;
  readonly #stack: Scope[] = [];

  constructor(outline: Outline, watched: NameSet, isModule: boolean) {
    this.watched = watched;
    this.#uses = outline.uses;
    this.#topLevel = outline.declarations;
    this.#isModule = isModule;
  }

  /**
   * Opens a scope. An arrow function is only recognized at its `=>`, so it
   * passes `firstUse` to include the uses in its parameters.
   */
  enter(holdsVars: boolean, firstUse: number = this.#uses.length): void {
    this.#stack.push({ firstUse, holdsVars, names: undefined });
  }

  /** Closes the innermost scope, and removes the uses that it shadows. */
  exit(): void {
    const { firstUse, names } = this.#stack.pop()!;
    if (!names) return;

    // In place, as every function declares `arguments` and so gets here.
    const uses = this.#uses;
    let kept = firstUse;
    for (let index = firstUse; index < uses.length; index++) {
      const use = uses[index]!;
      if (!names.includes(use.name)) uses[kept++] = use;
    }
    if (kept < uses.length) uses.length = kept;
  }

  /** Declares `name` in the scope that its kind belongs to. */
  declare(name: string, kind: Declaration["kind"], start: number): void {
    let depth = this.#stack.length - 1;
    if (kind === "var") {
      while (this.#stack[depth]?.holdsVars === false) depth--;
    }
    if (depth < 0) {
      this.#declareAtTop(name, { kind, start });
    } else if (this.watched.has(name)) {
      const scope = this.#stack[depth]!;
      scope.names ??= [];
      scope.names.push(name);
    }
  }

  /** Lists a use of `name`, if that is watched. */
  use(name: string, start: number, end: number): Use | undefined {
    if (!this.watched.has(name)) return undefined;
    const use: Use = { name, start, end, role: "read", isShorthand: false };
    this.#uses.push(use);
    return use;
  }

  /** Removes the uses of what turned out to be a label or a keyword. */
  retract(uses: readonly Use[]): void {
    for (const use of uses) this.#uses.splice(this.#uses.lastIndexOf(use), 1);
  }

  #declareAtTop(name: string, declaration: Declaration): void {
    const earlier = this.#topLevel.get(name);
    if (!earlier) {
      this.#topLevel.set(name, declaration);
    } else if (!this.#mayRepeat(earlier) || !this.#mayRepeat(declaration)) {
      throw new ParseError(`"${name}" is already declared`, declaration.start);
    }
  }

  #mayRepeat({ kind }: Declaration): boolean {
    return kind === "var" || (kind === "function" && !this.#isModule);
  }
}
