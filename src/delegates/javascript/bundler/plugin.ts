// The Rolldown plugin: resolves and loads modules, and fills a graph with them.
import type { Awaitable } from "../../../async.ts";
import type { GroupContext } from "../../../pipeline/interface/mod.ts";
import { encodePath } from "../../../sources/paths.ts";
import type { GraphNode, ModuleGraph } from "./graph.ts";
import { ANCHOR, KEPT_MODULE, type Loaded, loadModule } from "./load.ts";
import { EMPTY, type ImportResolver, type Resolved } from "./resolve.ts";

/** What Rolldown knows of a module that it has parsed. */
export interface ModuleInfo {
  /** What it imports statically, or requires. */
  readonly importedIds: string[];
  readonly dynamicallyImportedIds: string[];
  /** Its own names, and `"*"` if it has an `export *`. */
  readonly exports: readonly string[];
  readonly inputFormat: "es" | "cjs" | "unknown";
}

/** What Rolldown hands to `load`. */
export interface PluginContext {
  emitFile(chunk: { type: "chunk"; id: string }): string;
  load(module: { id: string; resolveDependencies: true }): Promise<ModuleInfo>;
}

interface EndContext {
  getModuleInfo(
    id: string,
  ): Pick<ModuleInfo, "importedIds"> & Partial<ModuleInfo> | null;
}

/** The hooks through which Rolldown learns of modules. */
export interface Plugin {
  readonly name: string;
  resolveId(
    specifier: string,
    importer: string,
    options: { kind: string },
  ): Awaitable<Resolved | null>;
  load(this: PluginContext, id: string): Awaitable<Loaded | null>;
  buildEnd(this: EndContext): void;
}

/** What one run of the bundler works with. */
export interface BundlerRun {
  readonly group: GroupContext;
  readonly graph: ModuleGraph;
  readonly resolver: ImportResolver;
  /** Whether it writes modules, which can be split into chunks. */
  readonly isModule: boolean;
  /** The logical paths that the app's modules import lazily. */
  readonly lazyImports: ReadonlySet<string>;
}

/** The plugin for one run. */
export function createPlugin(run: BundlerRun): Plugin {
  const { group, graph, resolver, isModule } = run;
  return {
    name: "darkroom",

    resolveId(specifier, importer, { kind }) {
      if (specifier.startsWith(ANCHOR)) return { id: specifier };
      const from = graph.nodes.get(importer);
      if (from && !specifier.startsWith("@oxc-project/runtime/")) {
        return resolver.resolve(from, specifier, kind);
      }
      return graph.nodes.has(specifier) ? { id: specifier } : null;
    },

    load(id) {
      if (id === EMPTY) {
        return { code: "module.exports = {};", moduleType: "js" };
      }
      if (id.startsWith(ANCHOR)) return KEPT_MODULE;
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
      return loadModule(run, node, isModule ? addEntry : undefined);
    },

    buildEnd() {
      const nodes = [...graph.nodes.values()];
      const sheets = nodes.filter(({ target }) => target.kind === "stylesheet");
      if (sheets.length === 0) return;
      // The order of the imports is that of the stylesheets.
      for (const node of nodes.filter(({ imports }) => imports.size > 0)) {
        node.eager = eagerImportsOf(node, graph, this);
      }
      // From here on Rolldown works on its own threads.
      group.prepare(sheets.filter((n) => n.isOwnImport).map((n) => n.path));
    },
  };
}

function eagerImportsOf(
  { id, script, resolved }: GraphNode,
  graph: ModuleGraph,
  context: EndContext,
): GraphNode[] {
  if (!script?.isModule) {
    const ids = context.getModuleInfo(id)?.importedIds ?? [];
    return ids.flatMap((each) => graph.nodes.get(each) ?? []);
  }
  return [
    ...script.ruleImports.map(encodePath),
    ...script.imports.map(({ link }) => link.specifier.value),
  ].flatMap((specifier) => resolved.get(specifier) ?? []);
}
