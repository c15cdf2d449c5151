// The graph of the stylesheets that an entry imports.
import { unwindStack } from "../../async.ts";
import { AssetError } from "../../errors.ts";
import { LIMITS } from "../../limits.ts";
import type { LinkContext, Module } from "../../pipeline/interface/mod.ts";
import { joinedSheet } from "../sprockets/stylesheets.ts";
import type { SheetImport } from "./imports.ts";
import { sheetOf } from "./scan.ts";

/**
 * A file under one chain of import conditions. Imports of the same file under
 * the same chain share a node, unless the file is part of a cycle.
 */
export interface ImportNode {
  readonly module: Module;
  /** The chain and the path. Of occurrences with one key, the last one wins. */
  readonly key: string;
  readonly isInAnonymousLayer: boolean;
  readonly edges: ImportEdge[];
}

/** One `@import` of a node's file. */
export interface ImportEdge {
  readonly rule: SheetImport;
  /** Absent for an external import, and for one that closes a cycle. */
  readonly node?: ImportNode;
  /** Whether the last occurrence of `node` is reached through this edge. */
  isLast?: boolean;
}

/** Builds the import graph of the entry that is being linked; returns its root. */
export async function buildImportGraph(
  context: LinkContext,
): Promise<ImportNode> {
  const entry = await withRequiredFiles(context, context.entry);
  const { node } = await new GraphBuilder(context).visit(entry, 0, false);
  await markLastEdges(node, new Set());
  return node;
}

/** The error for the stylesheet at `path`, whose imports exceed the limit. */
export function tooManyImports(path: string): AssetError {
  return new AssetError(
    `The imports expand to more than ${LIMITS.stylesheets} stylesheets`,
    {
      path,
      fix: "Break the cycles, or import shared files under fewer conditions",
    },
  );
}

interface Visit {
  readonly node: ImportNode;
  /** The depth of the outermost file that a cycle leads back to, or `Infinity`. */
  readonly cycleDepth: number;
}

class GraphBuilder {
  readonly #context: LinkContext;
  readonly #sharedNodes = new Map<string, ImportNode>();
  /** An id for each chain of conditions. The empty chain is 0. */
  readonly #chainIds = new Map<string, number>();
  /** The depth of each file that is being visited, by logical path. */
  readonly #ancestors = new Map<string, number>();
  #nodeCount = 0;

  constructor(context: LinkContext) {
    this.#context = context;
  }

  async visit(
    module: Module,
    chainId: number,
    isInAnonymousLayer: boolean,
  ): Promise<Visit> {
    await unwindStack();
    const key = `${chainId}${module.path}`;
    const shared = this.#sharedNodes.get(key);
    if (shared) return { node: shared, cycleDepth: Infinity };

    const context = this.#context;
    this.#nodeCount++;
    if (this.#nodeCount > LIMITS.stylesheets) {
      throw tooManyImports(context.path);
    }

    const node: ImportNode = { module, key, isInAnonymousLayer, edges: [] };
    const depth = this.#ancestors.size;
    let cycleDepth = Infinity;
    this.#ancestors.set(module.path, depth);

    for (const rule of sheetOf(module).imports) {
      if ("url" in rule) {
        node.edges.push({ rule });
        continue;
      }

      const file = context.modules.get(rule.path)!;
      const imported = rule.isRequired
        ? file
        : await withRequiredFiles(context, file);
      const ancestorDepth = this.#ancestors.get(imported.path);
      if (ancestorDepth !== undefined) {
        cycleDepth = Math.min(cycleDepth, ancestorDepth);
        node.edges.push({ rule });
        continue;
      }

      // An anonymous layer has no name, so the imported path tells it apart.
      const isAnonymous = rule.conditions.layer === "";
      const conditions = rule.conditions.text + (isAnonymous ? rule.path : "");
      const child = await this.visit(
        imported,
        this.#extendChain(chainId, conditions),
        isInAnonymousLayer || isAnonymous,
      );
      cycleDepth = Math.min(cycleDepth, child.cycleDepth);
      node.edges.push({ rule, node: child.node });
    }

    this.#ancestors.delete(module.path);
    // What a file in a cycle brings in depends on the route to it.
    if (cycleDepth > depth) this.#sharedNodes.set(key, node);
    return { node, cycleDepth };
  }

  #extendChain(chainId: number, conditions: string): number {
    if (conditions === "") return chainId;
    const key = `${chainId} ${conditions}`;
    const ids = this.#chainIds;
    if (!ids.has(key)) ids.set(key, ids.size + 1);
    return ids.get(key)!;
  }
}

/** Importing a file with Sprockets directives imports all that they require. */
async function withRequiredFiles(
  context: LinkContext,
  module: Module,
): Promise<Module> {
  if (!sheetOf(module).requirements) return module;
  return await joinedSheet(context, module);
}

/** Walks the graph backwards, so it meets each node at its last occurrence. */
async function markLastEdges(
  node: ImportNode,
  seen: Set<ImportNode>,
): Promise<void> {
  await unwindStack();
  seen.add(node);
  for (const edge of node.edges.toReversed()) {
    if (!edge.node || seen.has(edge.node)) continue;
    edge.isLast = true;
    await markLastEdges(edge.node, seen);
  }
}
