// Works out which stylesheets each entry and each lazy chunk needs.
import type { GraphNode, ModuleGraph } from "./graph.ts";
import { ANCHOR } from "./load.ts";
import type { Chunks, OutputChunk } from "./output.ts";

/** Logical paths of stylesheets, each list in the order of the imports. */
export interface StyleLists {
  readonly ofEntries: ReadonlyMap<GraphNode, readonly string[]>;
  /** By the chunk's file name. */
  readonly ofLazyChunks: ReadonlyMap<string, readonly string[]>;
}

/** Whether a module is a stylesheet that belongs in a list. */
type SheetFilter = (node: GraphNode) => boolean;

/** Lists the stylesheets of the modules that Rolldown kept. */
export function listStylesheets(
  graph: ModuleGraph,
  chunks: Chunks,
  entries: readonly GraphNode[],
): StyleLists {
  const ofEntries = new Map<GraphNode, string[]>();
  for (const entry of entries) {
    const isKept = keptIn(chunks.ofEntry(entry.id), chunks);
    ofEntries.set(entry, inImportOrder([entry], isKept));
  }
  const ofLazyChunks = listForLazyChunks(graph, chunks, ofEntries);

  // A lazy module that was folded into an entry's chunks has no loader, so its
  // stylesheets go with the entry.
  const loadedLazily = new Set([...ofLazyChunks.values()].flat());
  for (const [entry, list] of ofEntries) {
    const listed = new Set(list);
    const isKept = keptIn(chunks.ofEntry(entry.id), chunks);
    for (const path of inImportOrder(lazyModulesBelow(entry, graph), isKept)) {
      if (!listed.has(path) && !loadedLazily.has(path)) list.push(path);
    }
  }
  return { ofEntries, ofLazyChunks };
}

/**
 * The stylesheets among `listed` that `root` imports, directly or not, lazily
 * too.
 */
export function stylesheetsOf(
  root: GraphNode,
  graph: ModuleGraph,
  listed: readonly string[],
): string[] {
  const paths = new Set(listed);
  const isListed: SheetFilter = ({ target, path }) =>
    target.kind === "stylesheet" && paths.has(path);
  return inImportOrder([root, ...lazyModulesBelow(root, graph)], isListed);
}

function listForLazyChunks(
  graph: ModuleGraph,
  chunks: Chunks,
  ofEntries: StyleLists["ofEntries"],
): Map<string, string[]> {
  const pages = [...ofEntries].map(([entry, list]) => ({
    chunks: chunks.reach(chunks.ofEntry(entry.id), { lazily: true }),
    loaded: new Set(list),
  }));
  const names = new Set(chunks.all.flatMap((chunk) => chunk.dynamicImports));

  const lists = new Map<string, string[]>();
  for (const name of names) {
    const chunk = chunks.named(name);
    if (!chunk) continue;

    // A second copy of what the page has would undo the overrides after it.
    const users = pages.filter((page) => page.chunks.has(chunk));
    const list = inImportOrder(lazyRootsOf(chunk, graph), keptIn(chunk, chunks))
      .filter((path) => !users.every(({ loaded }) => loaded.has(path)));
    if (list.length > 0) lists.set(name, list);
  }
  return lists;
}

/**
 * Accepts the app's stylesheets, and those that Rolldown kept in `chunk` or its
 * imports.
 */
function keptIn(chunk: OutputChunk, chunks: Chunks): SheetFilter {
  const ids = new Set(
    [...chunks.reach(chunk)].flatMap(({ moduleIds }) => moduleIds),
  );
  return ({ id, target, isImportedByApp = false }) =>
    target.kind === "stylesheet" && (isImportedByApp || ids.has(id));
}

function lazyModulesBelow(root: GraphNode, graph: ModuleGraph): GraphNode[] {
  return [...graph.reach(root)].filter(({ isLazy }) => isLazy);
}

/**
 * The lazily imported modules that `chunk` is loaded for. A shared chunk has no
 * facade.
 */
function lazyRootsOf(chunk: OutputChunk, graph: ModuleGraph): GraphNode[] {
  const facade = graph.nodes.get(chunk.facadeModuleId ?? "");
  if (facade?.isLazy) return [facade];
  // A module that is left with no code is in no chunk, but its anchor is.
  return chunk.moduleIds
    .flatMap((id) => graph.nodes.get(id.replace(ANCHOR, "")) ?? [])
    .filter(({ isLazy }) => isLazy);
}

/** The stylesheets that `roots` import statically, in the order they would run. */
function inImportOrder(
  roots: readonly GraphNode[],
  isKept: SheetFilter,
): string[] {
  const paths = new Set<string>();
  const seen = new Set<GraphNode>();
  const stack = roots.toReversed();
  while (stack.length > 0) {
    const node = stack.pop()!;
    if (seen.has(node)) continue;
    seen.add(node);
    if (isKept(node)) paths.add(node.path);
    for (const next of node.staticImports.toReversed()) stack.push(next);
  }
  return [...paths];
}
