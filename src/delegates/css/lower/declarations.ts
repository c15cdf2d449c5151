// Puts fallbacks among the declarations of one block.
import { groupBy } from "../../../collections.ts";
import type { Fragment } from "../fragments.ts";
import type { Adviser } from "./adviser.ts";
import { type Fallbacks, fallbacksOf } from "./fallbacks.ts";
import { declarationsIn, type Node } from "./tree.ts";

/** Fallbacks that go within an `@supports not`, so only old browsers get them. */
export interface Guarded {
  /** The condition that holds in the browsers that do not need them. */
  readonly unless: string;
  /** Declarations, each with its semicolon. */
  readonly body: string;
  /** Whether `body` is yet to be lowered along with its selector. */
  readonly needsRules: boolean;
}

const PREFIXED_WORD = /(?<![\w-])-(?:webkit|moz|ms|o)-[\w-]+/g;
const INSET_PROPERTY = /^(?:top|right|bottom|left)$/;
const BOX_SIZE_PROPERTY =
  /^(?!font-|background-|mask-)(?:min-|max-)?(?:width|height|\w+-size)$/;

/** Lowers declarations that follow each other in a block. */
export class DeclarationList {
  readonly #declarations: readonly Node[];
  readonly #families: ReadonlyMap<string, readonly Node[]>;
  readonly #fallbacks = new Map<Node, Fallbacks>();

  constructor(nodes: readonly Node[], adviser: Adviser) {
    this.#declarations = declarationsIn(nodes);
    this.#families = groupBy(this.#declarations, ({ name }) => familyOf(name));
    const properties = new Set(this.#declarations.map(({ name }) => name));
    /** The text of the declarations so far, concatenated, by property. */
    const textByProperty = new Map<string, string>();

    // A fallback or a prefixed form that the author wrote is the one to keep.
    for (const declaration of this.#declarations) {
      const fallbacks = fallbacksOf(declaration, adviser);
      const earlier = textByProperty.get(declaration.name);
      const declarations = fallbacks.declarations.filter(({ name, text }) => {
        if (name === declaration.name) {
          return earlier === undefined || hasNewPrefix(text, earlier);
        }
        return !(name.startsWith("-") && properties.has(name));
      });

      textByProperty.set(declaration.name, (earlier ?? "") + declaration.text);
      if (declarations.length === 0) continue;
      this.#fallbacks.set(declaration, { ...fallbacks, declarations });
    }
  }

  /** The fallbacks that go before `node`, which overrides them where it is understood. */
  before(node: Node): Fragment[] {
    const space = /\n?[ \t]*$/.exec(node.lead.slice(-80))![0];
    return this.#unguarded(node).map((fallback) => ({
      text: `${fallback.text};${space}`,
      origin: node.start,
    }));
  }

  /** The fallbacks that go after the block, each within an `@supports not`. */
  guarded(): Guarded[] {
    const blocks: Guarded[] = [];
    for (const [declaration, fallbacks] of this.#fallbacks) {
      const { unless, declarations, needsRules = false } = fallbacks;
      if (unless === undefined) continue;

      const fallback = needsRules ? [declaration] : declarations;
      let body = [...fallback, ...this.#overriding(declaration)]
        .map(({ text }) => `${text};`)
        .join(" ");

      // Neighbours with the same condition share a block.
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

  /** The later declarations that may override `declaration`, and so its fallbacks too. */
  #overriding(declaration: Node): Node[] {
    return [familyOf(declaration.name), "all"]
      .flatMap((family) => this.#families.get(family) ?? [])
      .filter(({ start }) => start > declaration.start)
      .sort((a, b) => a.start - b.start)
      .flatMap((later) => [...this.#unguarded(later), later]);
  }
}

/** Whether `fallback` has a prefixed value that the `written` declarations lack. */
function hasNewPrefix(fallback: string, written: string): boolean {
  const prefixed = fallback.match(PREFIXED_WORD) ?? [];
  return prefixed.some((word) => !written.includes(word));
}

/** A key that is equal for any two properties that may override one another. */
function familyOf(property: string): string {
  if (property.startsWith("--")) return property;
  if (INSET_PROPERTY.test(property)) return "inset";
  if (BOX_SIZE_PROPERTY.test(property)) return "size";
  return property.replace(/^-\w+-/, "").split("-")[0]!;
}
