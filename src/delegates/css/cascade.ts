// Puts imported stylesheets in the order in which a browser applies them.
import { unwindStack } from "../../async.ts";
import { AssetError } from "../../errors.ts";
import { LIMITS } from "../../limits.ts";
import type { LinkContext, Module } from "../../pipeline/interface/mod.ts";
import { joinedSheet } from "../sprockets/stylesheets.ts";
import type { SheetImport } from "./imports.ts";
import type { Conditions } from "./outline.ts";
import { NO_CONDITIONS, type Sheet } from "./scan.ts";

/** One `@import` with conditions, around all that it brings in. */
export interface Scope {
  readonly conditions: Conditions;
  readonly pieces: Piece[];
}

/** A file's rules, `@layer` statements, an external import, or a scope. */
export type Piece =
  | { readonly module: Module }
  | { readonly layers: string }
  | { readonly url: string; readonly conditions: Conditions }
  | Scope;

/** A file under one chain of conditions. Shared where the files allow it. */
interface Node {
  readonly module: Module;
  /** Equal for occurrences of which the last overrides the others. */
  readonly key: string;
  readonly isAnonymous: boolean;
  readonly edges: Edge[];
}

interface Edge {
  readonly rule: SheetImport;
  /** Absent for an external import, and for one that closes a cycle. */
  readonly node?: Node;
  /** Whether the last occurrence of `node` is reached this way. */
  isLast?: boolean;
}

/**
 * The pieces of a bundle. A browser applies a file each time it is imported,
 * but only two times count: the first orders its layers, the last wins the
 * cascade. Keeping just those stops repeated imports from multiplying.
 */
export async function arrange(bundle: LinkContext): Promise<Piece[]> {
  const root = await expand(bundle);
  await markLast(root, new Set());

  const top: Piece[] = [];
  const seen = new Set<Node>();
  const latest = new Map<string, () => void>();
  async function visit(node: Node, into: Piece[], isLast: boolean) {
    await unwindStack();
    seen.add(node);
    const sheet = sheetOf(node.module);
    if (sheet.leadingLayers) into.push({ layers: sheet.leadingLayers });
    for (const { rule, node: child, ...edge } of node.edges) {
      if ("url" in rule) {
        into.push(rule);
        continue;
      }
      const { conditions } = rule;
      const pieces = conditions.text ? [] : into;
      if (pieces !== into) into.push({ conditions, pieces });
      const leadsToLast = isLast && edge.isLast === true;
      if (child && (leadsToLast || !seen.has(child))) {
        await visit(child, pieces, leadsToLast);
      }
    }
    const override = latest.get(node.key);
    override?.();
    const index = into.push({ module: node.module }) - 1;
    latest.set(node.key, () => {
      // In anonymous layers, the first occurrence wins among `!important`.
      if (!sheet.layers || node.isAnonymous) return;
      const isFirst = !override && sheet.layers.length > 0;
      into[index] = {
        layers: isFirst ? `@layer ${sheet.layers.join(", ")};\n` : "",
      };
    });
  }
  await visit(root, top, true);
  return top;
}

/** The facts of a stylesheet, even if its delegate has no scanner. */
export function sheetOf({ facts, imports }: Module): Sheet {
  return facts as Sheet | undefined ?? {
    imports: imports.map((path) => ({ path, conditions: NO_CONDITIONS })),
    leadingLayers: "",
    layers: undefined,
    hasNamespace: false,
    typedProperties: new Set(),
    usedProperties: new Set(),
    hasOpenUrls: false,
  };
}

async function expand(bundle: LinkContext): Promise<Node> {
  const shared = new Map<string, Node>();
  const chains = new Map<string, number>();
  const depths = new Map<string, number>();
  let count = 0;

  /** Also gives the depth of the outermost file that a cycle returned to. */
  async function enter(
    module: Module,
    chain: number,
    isAnonymous: boolean,
  ): Promise<[Node, number]> {
    await unwindStack();
    const key = `${chain}${module.path}`;
    if (shared.has(key)) return [shared.get(key)!, Infinity];
    if (++count > LIMITS.stylesheets) throw tooManyImports(bundle.path);
    const node: Node = { module, key, isAnonymous, edges: [] };
    const depth = depths.size;
    let outermost = Infinity;
    depths.set(module.path, depth);
    for (const rule of sheetOf(module).imports) {
      if ("url" in rule) {
        node.edges.push({ rule });
        continue;
      }
      const file = bundle.modules.get(rule.path)!;
      const imported = rule.isRequired ? file : await withRequired(file);
      if (depths.has(imported.path)) {
        outermost = Math.min(outermost, depths.get(imported.path)!);
        node.edges.push({ rule });
        continue;
      }
      const opensLayer = rule.conditions.layer === "";
      const [child, reached] = await enter(
        imported,
        extend(chain, rule.conditions.text + (opensLayer ? rule.path : "")),
        isAnonymous || opensLayer,
      );
      outermost = Math.min(outermost, reached);
      node.edges.push({ rule, node: child });
    }
    depths.delete(module.path);
    // What a file in a cycle brings in depends on the way to it.
    if (outermost > depth) shared.set(key, node);
    return [node, outermost];
  }

  function extend(chain: number, conditions: string): number {
    if (conditions === "") return chain;
    const key = `${chain} ${conditions}`;
    if (!chains.has(key)) chains.set(key, chains.size + 1);
    return chains.get(key)!;
  }

  /** To whatever loads it, a file with directives is all that they join. */
  async function withRequired(module: Module): Promise<Module> {
    if (!sheetOf(module).requirements) return module;
    return await joinedSheet(bundle, module);
  }

  return (await enter(await withRequired(bundle.entry), 0, false))[0];
}

async function markLast(node: Node, seen: Set<Node>): Promise<void> {
  await unwindStack();
  seen.add(node);
  for (const edge of node.edges.toReversed()) {
    if (!edge.node || seen.has(edge.node)) continue;
    edge.isLast = true;
    await markLast(edge.node, seen);
  }
}

/** The error for the stylesheet at `path`, whose imports multiply. */
export function tooManyImports(path: string): AssetError {
  return new AssetError(
    `The imports expand to more than ${LIMITS.stylesheets} stylesheets`,
    {
      path,
      fix: "Break the cycles, or import shared files under fewer conditions",
    },
  );
}
