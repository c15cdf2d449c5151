// Works out which stylesheets each entry and each lazy chunk needs.
import type { GraphNode, ModuleGraph } from "./graph.ts";
import type { Chunks, OutputChunk } from "./output.ts";

/** Logical paths of stylesheets, each list in the order of the imports. */
export interface StyleLists {
  readonly ofEntries: ReadonlyMap<GraphNode, readonly string[]>;
  /** By the chunk's file name. */
  readonly ofLazyChunks: ReadonlyMap<string, readonly string[]>;
}

/** The stylesheets of the modules that the bundler kept. */
export function listStylesheets(
  graph: ModuleGraph,
  chunks: Chunks,
  entries: readonly GraphNode[],
): StyleLists {
  const keptIn = (chunk: OutputChunk): GraphNode[] =>
    [...chunks.reach(chunk)].flatMap(({ moduleIds }) => moduleIds)
      .flatMap((id) => graph.nodes.get(id) ?? []).filter(isStylesheet);
  const ofEntries = new Map(entries.map((entry) => {
    const kept = keptIn(chunks.ofEntry(entry.id));
    return [entry, inImportOrder([entry], new Set(kept))];
  }));

  const lazyNodes = new Set(
    [...graph.nodes.values()].flatMap(({ lazy }) => lazy),
  );
  const reaches = entries.map((entry) => ({
    chunks: chunks.reach(chunks.ofEntry(entry.id), { lazily: true }),
    loaded: new Set(ofEntries.get(entry)),
  }));
  const ofLazyChunks = new Map<string, string[]>();
  for (const name of new Set(chunks.all.flatMap((c) => c.dynamicImports))) {
    const chunk = chunks.named(name);
    if (!chunk) continue;
    const facade = graph.nodes.get(chunk.facadeModuleId ?? "");
    // A chunk that others share stands for no module in particular.
    const roots = facade && lazyNodes.has(facade)
      ? [facade]
      : chunk.moduleIds.map((id) => graph.nodes.get(id)!).filter((node) =>
        lazyNodes.has(node)
      );

    // A second copy of what the page has would undo the overrides after it.
    const pages = reaches.filter((each) => each.chunks.has(chunk));
    const list = inImportOrder(roots, new Set(keptIn(chunk)))
      .filter((path) => !pages.every(({ loaded }) => loaded.has(path)));
    if (list.length > 0) ofLazyChunks.set(name, list);
  }

  // A lazy module that was folded into an entry's chunks has no loader.
  const loadedLazily = new Set([...ofLazyChunks.values()].flat());
  for (const [entry, list] of ofEntries) {
    const [listed, reached] = [new Set(list), graph.reach(entry)];
    for (const node of keptIn(chunks.ofEntry(entry.id))) {
      const isCovered = listed.has(node.path) || loadedLazily.has(node.path);
      if (!isCovered && reached.has(node)) list.push(node.path);
    }
  }
  return { ofEntries, ofLazyChunks };
}

/** Those of `kept` that `roots` import statically, in the order they would run. */
function inImportOrder(
  roots: readonly GraphNode[],
  kept: ReadonlySet<GraphNode>,
): string[] {
  const paths = new Set<string>();
  const seen = new Set<GraphNode>();
  const stack = kept.size > 0 ? roots.toReversed() : [];
  while (stack.length > 0) {
    const node = stack.pop()!;
    if (seen.has(node)) continue;
    seen.add(node);
    if (kept.has(node)) paths.add(node.path);
    for (const next of node.eager.toReversed()) stack.push(next);
  }
  return [...paths];
}

function isStylesheet({ target }: GraphNode): boolean {
  return target.kind === "stylesheet";
}
