// Our own linker of modules: one file, with a chunk for each `import()`.
import { withAssetHost } from "../../../assets/reference_urls.ts";
import type {
  Bundle,
  BundleInput,
  LinkContext,
} from "../../../pipeline/interface/mod.ts";
import { type Part, textOf } from "../../../text/code.ts";
import type { Registry } from "../plan/notes.ts";
import { joinLazyStylesheets, joinStylesheets } from "../stylesheets.ts";
import { Graph } from "./graph.ts";
import { type BundleFile, type Layout, layOut } from "./layout.ts";
import { loadNodes } from "./load.ts";
import { haveSameLinks, idOf, type ModuleNode } from "./record.ts";
import { type Feature, type RuntimeOptions, writeRuntime } from "./runtime.ts";

/** What kind of file an entry becomes. */
export interface EntryFormat {
  /** Whether it is an ES module with the entry's exports, or a classic script. */
  readonly isModule: boolean;
  readonly registry?: Registry | undefined;
}

/** Writes the file of an entry, and emits its chunks. */
export async function linkClosures(
  context: LinkContext,
  format: EntryFormat,
): Promise<Bundle> {
  const nodes = await loadNodes(context, format);
  if (!nodes) return { parts: [] };
  const layout = layoutOf(context, nodes, format);
  const { chunks, styles } = await emitChunks(context, layout, nodes);

  const { isModule, registry } = format;
  const { opening, runtime } = writeRuntime({
    features: layout.features,
    isModule,
    chunks,
    styles,
    registry: registry && {
      key: registry.key,
      ids: sharedIds(nodes, new Set(registry.paths)),
    },
    exports: layout.exports,
    isAsync: layout.isAsync,
  });

  const { main } = layout;
  return {
    parts: [
      main.header,
      `${opening}(${runtime})(`,
      ...fillTemplate(main, nodes),
      ");\n",
    ],
    isModule,
    stylesheets: await joinStylesheets(context, context.path, main.stylesheets),
    inputs: inputsOf(nodes),
  };
}

/** Emits each chunk and its stylesheets, and returns their URLs by module id. */
async function emitChunks(
  context: LinkContext,
  layout: Layout,
  nodes: ReadonlyMap<string, ModuleNode>,
): Promise<Pick<RuntimeOptions, "chunks" | "styles">> {
  const chunks: Record<string, string> = {};
  const lazySheets = new Map<string, readonly string[]>();
  for (const [id, file] of layout.chunks) {
    const { path, kind } = nodes.get(id)!;
    const modules = fillTemplate(file, nodes);
    const url = await context.emit(kind === "script" ? path : `${path}.js`, {
      parts: [file.header, "export default [", ...modules, "];\n"],
      isModule: true,
    });
    chunks[id] = withAssetHost(context.options, url);
    if (file.stylesheets.length > 0) lazySheets.set(id, file.stylesheets);
  }

  const styles = await joinLazyStylesheets(
    context,
    lazySheets,
    (id) => nodes.get(id)!.path,
  );
  return { chunks, styles: Object.fromEntries(styles) };
}

/** Puts the modules' bodies into the template of `file`. */
function fillTemplate(
  file: BundleFile,
  nodes: ReadonlyMap<string, ModuleNode>,
): Part[] {
  return file.template.map((slot) =>
    typeof slot === "string" ? nodes.get(slot)!.body : slot
  );
}

/**
 * The layout of an entry's modules. Most edits change no import and no export,
 * and then the layout of the last run is reused.
 */
export function layoutOf(
  context: LinkContext,
  nodes: Map<string, ModuleNode>,
  format: EntryFormat,
): Layout {
  const { memory } = context;
  const features: Feature[] = format.registry ? ["registry"] : [];
  const key = `layout ${format.isModule} ${features}`;
  const cached = memory[key] as Layout | undefined;
  if (cached && revalidate(cached, nodes)) return cached;

  const graph = new Graph(context, nodes);
  const layout = layOut(graph, { features, keepsExports: format.isModule });

  for (const stale of Object.keys(memory)) {
    if (stale.startsWith("layout ")) delete memory[stale];
  }
  // Errors are reported while laying out, so the next run must do it again.
  if (!graph.hasErrors) memory[key] = layout;
  return layout;
}

/**
 * Whether a layout still holds for `nodes`. It adopts each new record that
 * links as the old one did, so the next check only compares identities.
 */
function revalidate(
  { records }: Layout,
  nodes: ReadonlyMap<string, ModuleNode>,
): boolean {
  if (records.size !== nodes.size) return false;
  for (const [id, { record }] of nodes) {
    const previous = records.get(id);
    if (previous === record) continue;
    if (!previous || !haveSameLinks(previous, record)) return false;
    records.set(id, record);
  }
  return true;
}

/** The ids of the scripts and the JSON at `paths`. */
function sharedIds(
  nodes: ReadonlyMap<string, ModuleNode>,
  paths: ReadonlySet<string>,
): string[] {
  return [...nodes.values()]
    .filter(({ path, kind }) =>
      (kind === "script" || kind === "json") && paths.has(path)
    )
    .map(({ id }) => id);
}

/**
 * The `inputs` of a bundle. The closure is created here so that it captures
 * only `nodes`, and not the context of the link.
 */
export function inputsOf(
  nodes: ReadonlyMap<string, ModuleNode>,
): () => BundleInput[] {
  return () => [...nodes.values()].map(inputOf);
}

function inputOf({ id, record, body }: ModuleNode): BundleInput {
  return {
    path: id,
    size: textOf(body).length || record.head.length,
    imports: [...record.requests, ...record.lazyRequests].map(idOf),
  };
}
