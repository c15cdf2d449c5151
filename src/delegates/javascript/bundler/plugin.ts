// The Rolldown plugin: resolves and loads modules, and fills a graph with them.
import type { Group } from "../../../pipeline/contexts.ts";
import type { ModuleGraph } from "./graph.ts";
import { loadModule } from "./load.ts";
import { EMPTY, type ImportResolver } from "./resolve.ts";

interface PluginContext {
  emitFile(chunk: { type: "chunk"; id: string }): string;
  getModuleInfo(
    id: string,
  ): { importedIds: string[]; dynamicallyImportedIds: string[] } | null;
}

/** What one run of the bundler works with. */
export interface BundlerRun {
  readonly group: Group;
  readonly graph: ModuleGraph;
  readonly resolver: ImportResolver;
  /** Whether it writes modules, which can be split into chunks. */
  readonly isModule: boolean;
}

/** The plugin for one run. */
export function createPlugin(
  { group, graph, resolver, isModule }: BundlerRun,
): object {
  return {
    name: "darkroom",

    resolveId(specifier: string, importer: string, { kind }: { kind: string }) {
      const from = graph.nodes.get(importer);
      if (from && !specifier.startsWith("@oxc-project/runtime/")) {
        return resolver.resolve(from, specifier, kind);
      }
      return graph.nodes.has(specifier) ? { id: specifier } : null;
    },

    load(this: PluginContext, id: string) {
      if (id === EMPTY) {
        return { code: "module.exports = {};", moduleType: "js" };
      }
      const node = graph.nodes.get(id);
      if (!node) return null;

      const addEntry = (path: string): void => {
        const script = resolver.nodeOf(path);
        node.imports.add(script);
        const isNew = !graph.scripts.has(script) &&
          !group.members.includes(path);
        if (isNew) this.emitFile({ type: "chunk", id: script.id });
        graph.scripts.add(script);
      };
      return loadModule(group, node, isModule ? addEntry : undefined);
    },

    /** The order of imports is that of the stylesheets. */
    buildEnd(this: PluginContext) {
      const nodes = [...graph.nodes.values()];
      if (!nodes.some(({ target }) => target.kind === "stylesheet")) return;
      const nodesOf = (ids: string[] = []) =>
        ids.flatMap((id) => graph.nodes.get(id) ?? []);
      for (const node of nodes.filter(({ imports }) => imports.size > 0)) {
        const info = this.getModuleInfo(node.id);
        node.eager = nodesOf(info?.importedIds);
        node.lazy = nodesOf(info?.dynamicallyImportedIds);
      }
    },
  };
}
