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
import { type File, type Layout, layOut } from "./layout.ts";
import { loadNodes } from "./load.ts";
import { haveSameLinks, idOf, type Node } from "./record.ts";
import { type Feature, writeRuntime } from "./runtime.ts";

/** What kind of file an entry becomes. */
export interface Form {
  /** Whether it is an ES module with the entry's exports, or a classic script. */
  readonly isModule: boolean;
  readonly registry?: Registry | undefined;
}

/** Writes the file of an entry, and emits its chunks. */
export async function linkClosures(
  bundle: LinkContext,
  form: Form,
): Promise<Bundle> {
  const nodes = await loadNodes(bundle, form);
  if (!nodes) return { parts: [] };
  const layout = layoutOf(bundle, nodes, form);
  const fill = ({ template }: File): Part[] =>
    template.map((slot) =>
      typeof slot === "string" ? nodes.get(slot)!.body : slot
    );

  const chunks: Record<string, string> = {};
  const lazySheets = new Map<string, readonly string[]>();
  for (const [id, file] of layout.chunks) {
    const { path, kind } = nodes.get(id)!;
    const url = await bundle.emit(kind === "script" ? path : `${path}.js`, {
      parts: [file.header, "export default [", ...fill(file), "];\n"],
      isModule: true,
    });
    chunks[id] = withAssetHost(bundle.options, url);
    if (file.stylesheets.length > 0) lazySheets.set(id, file.stylesheets);
  }
  const styles = await joinLazyStylesheets(
    bundle,
    lazySheets,
    (id) => nodes.get(id)!.path,
  );

  const { isModule, registry } = form;
  const shared = new Set(registry?.paths);
  const { opening, runtime } = writeRuntime({
    features: layout.features,
    isModule,
    chunks,
    styles: Object.fromEntries(styles),
    registry: registry && {
      key: registry.key,
      ids: sharedIds(nodes, shared),
    },
    exports: layout.exports,
    isAsync: layout.isAsync,
  });
  return {
    parts: [
      layout.main.header,
      `${opening}(${runtime})(`,
      ...fill(layout.main),
      ");\n",
    ],
    isModule,
    stylesheets: await joinStylesheets(
      bundle,
      bundle.path,
      layout.main.stylesheets,
    ),
    inputs: inputsOf(nodes),
  };
}

/** Most edits change no import and no export, and then nothing else moves. */
export function layoutOf(
  bundle: LinkContext,
  nodes: Map<string, Node>,
  form: Form,
): Layout {
  const features: Feature[] = form.registry ? ["registry"] : [];
  const key = `layout ${form.isModule} ${features}`;
  const known = bundle.memory[key] as Layout | undefined;
  if (known && fits(known, nodes)) return known;

  const graph = new Graph(bundle, nodes);
  const layout = layOut(graph, { features, keepsExports: form.isModule });
  for (const stale of Object.keys(bundle.memory)) {
    if (stale.startsWith("layout ")) delete bundle.memory[stale];
  }
  if (graph.isSound) bundle.memory[key] = layout;
  return layout;
}

function fits({ records }: Layout, nodes: ReadonlyMap<string, Node>): boolean {
  if (records.size !== nodes.size) return false;
  for (const [id, { record }] of nodes) {
    const known = records.get(id);
    if (known === record) continue;
    if (!known || !haveSameLinks(known, record)) return false;
    records.set(id, record);
  }
  return true;
}

/** The ids of the scripts and the JSON at `paths`. */
function sharedIds(
  nodes: ReadonlyMap<string, Node>,
  paths: ReadonlySet<string>,
): string[] {
  return [...nodes.values()]
    .filter(({ path, kind }) =>
      (kind === "script" || kind === "json") && paths.has(path)
    )
    .map(({ id }) => id);
}

/** What went into a bundle. Made here, the function keeps no link alive. */
export function inputsOf(
  nodes: ReadonlyMap<string, Node>,
): () => BundleInput[] {
  return () => [...nodes.values()].map(ingredientOf);
}

function ingredientOf({ id, record, body }: Node): BundleInput {
  return {
    path: id,
    size: textOf(body).length || record.head.length,
    imports: [...record.requests, ...record.lazyRequests].map(idOf),
  };
}
