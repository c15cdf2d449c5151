// Puts imported stylesheets in the order in which a browser applies them.
import { unwindStack } from "../../async.ts";
import type { LinkContext, Module } from "../../pipeline/interface/mod.ts";
import { buildImportGraph, type ImportNode } from "./import_graph.ts";
import type { Conditions } from "./outline.ts";
import { sheetOf } from "./scan.ts";

/** One `@import` with conditions, and all the pieces that it brings in. */
export interface Scope {
  readonly kind: "scope";
  readonly conditions: Conditions;
  readonly pieces: Piece[];
}

/** A file's rules, `@layer` statements, an external import, or a scope. */
export type Piece =
  | { readonly kind: "module"; readonly module: Module }
  | { readonly kind: "layers"; readonly text: string }
  | {
    readonly kind: "external";
    readonly url: string;
    readonly conditions: Conditions;
  }
  | Scope;

/** Where the rules of a file were placed. */
interface Occurrence {
  readonly node: ImportNode;
  readonly pieces: Piece[];
  readonly index: number;
  readonly isFirst: boolean;
}

/**
 * The pieces of a bundle. A browser applies a file each time it is imported,
 * but only two times count: the first orders its layers, the last wins the
 * cascade. Keeping just those stops repeated imports from multiplying.
 */
export async function arrangeCascade(context: LinkContext): Promise<Piece[]> {
  const visited = new Set<ImportNode>();
  const latestOccurrences = new Map<string, Occurrence>();

  /** Appends the imports of `node` to `pieces`, and then its own rules. */
  async function visit(node: ImportNode, pieces: Piece[], isLast: boolean) {
    await unwindStack();
    visited.add(node);
    const { leadingLayers } = sheetOf(node.module);
    if (leadingLayers) pieces.push({ kind: "layers", text: leadingLayers });

    for (const edge of node.edges) {
      const { rule, node: child } = edge;
      const { conditions } = rule;
      if ("url" in rule) {
        pieces.push({ kind: "external", url: rule.url, conditions });
        continue;
      }

      const target = conditions.text ? openScope(pieces, conditions) : pieces;
      const leadsToLast = isLast && edge.isLast === true;
      if (child && (leadsToLast || !visited.has(child))) {
        await visit(child, target, leadsToLast);
      }
    }

    const earlier = latestOccurrences.get(node.key);
    if (earlier) dropOverriddenRules(earlier);
    const index = pieces.length;
    pieces.push({ kind: "module", module: node.module });
    latestOccurrences.set(node.key, { node, pieces, index, isFirst: !earlier });
  }

  const root = await buildImportGraph(context);
  const pieces: Piece[] = [];
  await visit(root, pieces, true);
  return pieces;
}

/** Appends an empty scope to `parent`, and returns the list of its pieces. */
function openScope(parent: Piece[], conditions: Conditions): Piece[] {
  const pieces: Piece[] = [];
  parent.push({ kind: "scope", conditions, pieces });
  return pieces;
}

/** Drops a file that occurs again later. Its first occurrence keeps its layer order. */
function dropOverriddenRules(
  { node, pieces, index, isFirst }: Occurrence,
): void {
  const { layers } = sheetOf(node.module);
  // In anonymous layers, the first occurrence wins among `!important`.
  if (!layers || node.isInAnonymousLayer) return;

  const declaresLayers = isFirst && layers.length > 0;
  const text = declaresLayers ? `@layer ${layers.join(", ")};\n` : "";
  pieces[index] = { kind: "layers", text };
}
