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

/** The stylesheets of the modules that the bundler kept. */
export function listStylesheets(
  graph: ModuleGraph,
  chunks: Chunks,
  entries: readonly GraphNode[],
): StyleLists {
  const keptIn = (chunk: OutputChunk): Keeper => {
    const ids = new Set([...chunks.reach(chunk)].flatMap((c) => c.moduleIds));
    return ({ id, target, isOwnImport = false }) =>
      target.kind === "stylesheet" && (isOwnImport || ids.has(id));
  };
  const ofEntries = new Map(entries.map((entry) => [
    entry,
    inImportOrder([entry], keptIn(chunks.ofEntry(entry.id))),
  ]));

  const pages = entries.map((entry) => ({
    chunks: chunks.reach(chunks.ofEntry(entry.id), { lazily: true }),
    loaded: new Set(ofEntries.get(entry)),
  }));
  const ofLazyChunks = new Map<string, string[]>();
  for (const name of new Set(chunks.all.flatMap((c) => c.dynamicImports))) {
    const chunk = chunks.named(name);
    if (!chunk) continue;
    // A second copy of what the page has would undo the overrides after it.
    const users = pages.filter((page) => page.chunks.has(chunk));
    const list = inImportOrder(lazyRootsOf(chunk, graph), keptIn(chunk))
      .filter((path) => !users.every(({ loaded }) => loaded.has(path)));
    if (list.length > 0) ofLazyChunks.set(name, list);
  }

  // A lazy module that was folded into an entry's chunks has no loader.
  const loadedLazily = new Set([...ofLazyChunks.values()].flat());
  for (const [entry, list] of ofEntries) {
    const roots = [...graph.reach(entry)].filter(({ isLazy }) => isLazy);
    const listed = new Set(list);
    for (const path of inImportOrder(roots, keptIn(chunks.ofEntry(entry.id)))) {
      if (!listed.has(path) && !loadedLazily.has(path)) list.push(path);
    }
  }
  return { ofEntries, ofLazyChunks };
}

/** Those of an entry's stylesheets, `listed`, that one of its modules leads to. */
export function stylesheetsOf(
  root: GraphNode,
  graph: ModuleGraph,
  listed: readonly string[],
): string[] {
  const paths = new Set(listed);
  const isListed: Keeper = ({ target, path }) =>
    target.kind === "stylesheet" && paths.has(path);
  const lazy = [...graph.reach(root)].filter(({ isLazy }) => isLazy);
  return inImportOrder([root, ...lazy], isListed);
}

/** Whether a module is a stylesheet that is still wanted. */
type Keeper = (node: GraphNode) => boolean;

/** A chunk that others share stands for no module in particular. */
function lazyRootsOf(chunk: OutputChunk, graph: ModuleGraph): GraphNode[] {
  const facade = graph.nodes.get(chunk.facadeModuleId ?? "");
  if (facade?.isLazy) return [facade];
  // A module that is left with no code is in no chunk, but its anchor is.
  return chunk.moduleIds
    .flatMap((id) => graph.nodes.get(id.replace(ANCHOR, "")) ?? [])
    .filter(({ isLazy }) => isLazy);
}

/** The stylesheets that `roots` import statically, in the order they would run. */
function inImportOrder(roots: readonly GraphNode[], isKept: Keeper): string[] {
  const paths = new Set<string>();
  const seen = new Set<GraphNode>();
  const stack = roots.toReversed();
  while (stack.length > 0) {
    const node = stack.pop()!;
    if (seen.has(node)) continue;
    seen.add(node);
    if (isKept(node)) paths.add(node.path);
    for (const next of node.eager.toReversed()) stack.push(next);
  }
  return [...paths];
}
