// The Rolldown plugin: resolves and loads modules, and fills a graph with them.
import type { Awaitable } from "../../../async.ts";
import type { GroupContext } from "../../../pipeline/interface/mod.ts";
import { encodePath } from "../../../sources/paths.ts";
import { type GraphNode, ModuleGraph } from "./graph.ts";
import {
  ANCHOR,
  asScript,
  KEPT_MODULE,
  type Loaded,
  loadModule,
} from "./load.ts";
import { EMPTY, ImportResolver, type Resolved } from "./resolve.ts";

/** What Rolldown knows of a module that it has parsed. */
export interface ModuleInfo {
  /** What it imports statically, or requires. */
  readonly importedIds: string[];
  readonly dynamicallyImportedIds: string[];
  /** Its own names, and `"*"` if it has an `export *`. */
  readonly exports: readonly string[];
  readonly inputFormat: "es" | "cjs" | "unknown";
}

/** The `this` of the `load` hook. */
export interface PluginContext {
  emitFile(chunk: { type: "chunk"; id: string }): string;
  load(module: { id: string; resolveDependencies: true }): Promise<ModuleInfo>;
}

interface BuildEndContext {
  getModuleInfo(
    id: string,
  ): Pick<ModuleInfo, "importedIds"> & Partial<ModuleInfo> | null;
}

/** The hooks of a Rolldown plugin that we use. */
export interface Plugin {
  readonly name: string;
  resolveId(
    specifier: string,
    importer: string,
    options: { kind: string },
  ): Awaitable<Resolved | null>;
  load(this: PluginContext, id: string): Awaitable<Loaded | null>;
  buildEnd(this: BuildEndContext): void;
}

/** The state of one run of Rolldown. */
export interface BundlerRun {
  readonly group: GroupContext;
  readonly graph: ModuleGraph;
  readonly resolver: ImportResolver;
  /** Whether it writes modules, which can be split into chunks. */
  readonly isModule: boolean;
  /** The logical paths that the app's modules import lazily. */
  readonly lazyImports: ReadonlySet<string>;
}

/** A run with an empty graph. */
export function createRun(
  group: GroupContext,
  { isModule, lazyImports = new Set() }: {
    isModule: boolean;
    lazyImports?: ReadonlySet<string>;
  },
): BundlerRun {
  const graph = new ModuleGraph();
  const resolver = new ImportResolver(group, graph);
  return { group, graph, resolver, isModule, lazyImports };
}

/** The plugin for one run. */
export function createPlugin(run: BundlerRun): Plugin {
  const { group, graph, resolver, isModule } = run;
  return {
    name: "darkroom",

    resolveId(specifier, importer, { kind }) {
      if (specifier.startsWith(ANCHOR)) return { id: specifier };

      // The helpers of lowering are left to Rolldown, which has their code.
      const from = graph.nodes.get(importer);
      if (from && !specifier.startsWith("@oxc-project/runtime/")) {
        return resolver.resolve(from, specifier, kind);
      }
      return graph.nodes.has(specifier) ? { id: specifier } : null;
    },

    load(id) {
      if (id === EMPTY) return asScript("module.exports = {};");
      if (id.startsWith(ANCHOR)) return KEPT_MODULE;
      const node = graph.nodes.get(id);
      if (!node) return null;

      const addEntry = (path: string): void => {
        const script = resolver.nodeOf(path);
        node.imports.add(script);
        const isNew = !graph.namedByUrl.has(script) &&
          !group.members.includes(path);
        if (isNew) this.emitFile({ type: "chunk", id: script.id });
        graph.namedByUrl.add(script);
      };
      return loadModule(run, node, isModule ? addEntry : undefined);
    },

    buildEnd() {
      const nodes = [...graph.nodes.values()];
      const sheets = nodes.filter(({ target }) => target.kind === "stylesheet");
      if (sheets.length === 0) return;

      // Stylesheets are listed in the order of the imports.
      for (const node of nodes) {
        if (node.imports.size === 0) continue;
        node.staticImports = staticImportsOf(node, graph, this);
      }

      // Compile the stylesheets while Rolldown works on its own threads.
      const appSheets = sheets.filter(({ isImportedByApp }) => isImportedByApp);
      group.prepare(appSheets.map(({ path }) => path));
    },
  };
}

function staticImportsOf(
  { id, script, resolved }: GraphNode,
  graph: ModuleGraph,
  context: BuildEndContext,
): GraphNode[] {
  if (!script?.isModule) {
    const ids = context.getModuleInfo(id)?.importedIds ?? [];
    return ids.flatMap((imported) => graph.nodes.get(imported) ?? []);
  }
  return [
    ...script.ruleImports.map(encodePath),
    ...script.imports.map(({ link }) => link.specifier.value),
  ].flatMap((specifier) => resolved.get(specifier) ?? []);
}
