// Puts fallbacks among the declarations of one block.
import { groupBy } from "../../../collections.ts";
import type { Fragment } from "../fragments.ts";
import type { Adviser } from "./adviser.ts";
import { type Fallbacks, fallbacksOf } from "./fallbacks.ts";
import { declarationsIn, type Node } from "./tree.ts";

/** What only the browsers that fail an `@supports` condition get. */
export interface Guarded {
  readonly unless: string;
  /** Declarations, each with its semicolon. */
  readonly body: string;
  /** Whether `body` is yet to be lowered along with its selector. */
  readonly needsRules: boolean;
}

/** Lowers declarations that follow each other in a block. */
export class DeclarationList {
  readonly #declarations: readonly Node[];
  readonly #families: ReadonlyMap<string, readonly Node[]>;
  readonly #fallbacks = new Map<Node, Fallbacks>();

  constructor(nodes: readonly Node[], adviser: Adviser) {
    this.#declarations = declarationsIn(nodes);
    const written = new Set(this.#declarations.map(({ name }) => name));
    this.#families = groupBy(this.#declarations, ({ name }) => familyOf(name));
    /** The declarations so far, end to end, by property. */
    const earlier = new Map<string, string>();

    // A fallback or a prefixed twin that the author wrote is the one to keep.
    for (const declaration of this.#declarations) {
      const fallbacks = fallbacksOf(declaration, adviser);
      const before = earlier.get(declaration.name);
      const declarations = fallbacks.declarations.filter(({ name, text }) =>
        name === declaration.name
          ? before === undefined || hasNewPrefix(text, before)
          : !(name.startsWith("-") && written.has(name))
      );
      earlier.set(declaration.name, (before ?? "") + declaration.text);
      if (declarations.length === 0) continue;
      this.#fallbacks.set(declaration, { ...fallbacks, declarations });
    }
  }

  /** What goes before `node`, for it to override where it is understood. */
  before(node: Node): Fragment[] {
    const space = /\n?[ \t]*$/.exec(node.lead.slice(-80))![0];
    return this.#unguarded(node).map((fallback) => ({
      text: `${fallback.text};${space}`,
      origin: node.start,
    }));
  }

  /** What goes after the block. */
  guarded(): Guarded[] {
    const blocks: Guarded[] = [];
    for (const [declaration, fallbacks] of this.#fallbacks) {
      const { unless, declarations, needsRules = false } = fallbacks;
      if (unless === undefined) continue;

      const own = needsRules ? [declaration] : declarations;
      let body = [...own, ...this.#overriding(declaration)]
        .map(({ text }) => `${text};`).join(" ");
      const last = blocks.at(-1);
      if (last?.unless === unless && last.needsRules === needsRules) {
        body = `${blocks.pop()!.body} ${body}`;
      }
      blocks.push({ unless, body, needsRules });
    }
    return blocks;
  }

  #unguarded(node: Node): readonly Node[] {
    const fallbacks = this.#fallbacks.get(node);
    return fallbacks && !fallbacks.unless ? fallbacks.declarations : [];
  }

  /** The later declarations that may override it, and so its fallbacks too. */
  #overriding(declaration: Node): Node[] {
    return [familyOf(declaration.name), "all"]
      .flatMap((family) => this.#families.get(family) ?? [])
      .filter(({ start }) => start > declaration.start)
      .sort((a, b) => a.start - b.start)
      .flatMap((later) => [...this.#unguarded(later), later]);
  }
}

/** Whether `fallback` has a prefixed value that the author's `own` lack. */
function hasNewPrefix(fallback: string, own: string): boolean {
  const prefixed = fallback.match(/(?<![\w-])-(?:webkit|moz|ms|o)-[\w-]+/g) ??
    [];
  return prefixed.some((word) => !own.includes(word));
}

/** The same for any two properties that can set the same thing. */
function familyOf(property: string): string {
  if (property.startsWith("--")) return property;
  if (/^(?:top|right|bottom|left)$/.test(property)) return "inset";
  if (/^(?:min-|max-)?(?:width|height|\w+-size)$/.test(property)) {
    if (!/^(?:font|background|mask)-/.test(property)) return "size";
  }
  return property.replace(/^-\w+-/, "").split("-")[0]!;
}
