// The entry of a layer: a table of its modules, none of which runs until a page
// asks for it. So packages run in the order of the app's imports.
import { packageOf } from "../../../../sources/paths.ts";
import type { GraphNode } from "../../bundler/graph.ts";
import { asScript } from "../../bundler/load.ts";
import type {
  BundlerRun,
  ModuleInfo,
  Plugin,
  PluginContext,
} from "../../bundler/plugin.ts";
import { idOf } from "../../closures/record.ts";
import type { PackageRoot } from "../../plan/notes.ts";
import type { FileTarget } from "../../script.ts";
import type { Outline } from "../../syntax/outline.ts";
import { tryParse } from "../../syntax/parse.ts";
import { ParseError } from "../../syntax/tokenizer.ts";

/** The logical path that the bundles of packages are named after under `dev`. */
export const PACKAGES_PATH = "/~npm/packages.js";

/** A module that can be loaded from a layer. */
export interface Offer {
  readonly target: FileTarget;
  readonly format: "module" | "commonjs" | "async";
  /** What it exports, unless that only shows when it runs. */
  readonly names?: readonly string[] | undefined;
}

/** The table of one layer. */
export class Table {
  readonly node: GraphNode;
  /** What the app imports, by id. */
  readonly roots: Map<string, GraphNode> = new Map();
  /**
   * The roots, and the modules that a later layer may share. Filled in while
   * bundling.
   */
  readonly offers: Offer[] = [];
  readonly #run: BundlerRun;
  readonly #lazy = new Set<GraphNode>();
  /** What Rolldown says of each module, by its id. */
  readonly #infos = new Map<string, ModuleInfo>();

  constructor(run: BundlerRun, roots: readonly PackageRoot[]) {
    const { resolver, graph } = run;
    this.#run = run;
    this.node = resolver.nodeOf(PACKAGES_PATH);
    for (const { target, isLazy } of roots) {
      const kind = isLazy ? "dynamic-import" : "require-call";
      const specifier = idOf(target);
      const { id } = resolver.link(this.node, target, { specifier, kind });
      const node = graph.nodes.get(id)!;
      this.roots.set(specifier, node);
      if (isLazy) this.#lazy.add(node);
    }
  }

  /** Wraps `plugin`, so that it loads the table as a module. */
  addTo(plugin: Plugin, { findsAwait }: { findsAwait: boolean }): Plugin {
    const tableId = this.node.id;
    const write = (context: PluginContext) => this.#write(context, findsAwait);
    return {
      ...plugin,
      resolveId(specifier, importer, options) {
        if (!importer || importer === tableId) return { id: specifier };
        return plugin.resolveId(specifier, importer, options);
      },
      load(id) {
        if (id === tableId) return write(this).then(asScript);
        return plugin.load.call(this, id);
      },
    };
  }

  /**
   * The layer's modules from the app or a workspace, which must not also run as
   * closures.
   */
  ownModules(): GraphNode[] {
    const { graph, group } = this.#run;
    const isLinked = new Map<string, boolean>();
    function isOwn({ path }: GraphNode): boolean {
      const name = packageOf(path);
      if (name === undefined) return true;
      if (!isLinked.has(name)) {
        isLinked.set(name, Boolean(group.packageAround(path)?.isLinked));
      }
      return isLinked.get(name)!;
    }

    return [...graph.nodes.values()]
      .filter(({ id }) => this.#infos.has(id))
      .filter(({ target }) =>
        target.kind === "script" || target.kind === "json"
      )
      .filter(isOwn)
      .sort(byId);
  }

  /** Writes the table's code, and fills in `offers`. */
  async #write(context: PluginContext, findsAwait: boolean): Promise<string> {
    await this.#loadAll(context);

    const isAsync = (root: GraphNode): boolean =>
      this.#lazy.has(root) || this.#hidesExports(root) ||
      (findsAwait && this.#staticReach([root]).some(hasTopLevelAwait));
    const roots = [...new Set([...this.roots.values(), ...this.ownModules()])];
    const asyncRoots = new Set(roots.filter(isAsync));
    const syncRoots = roots.filter((root) => !asyncRoots.has(root));

    const rows = [];
    for (const node of new Set([...roots, ...this.#sharable(syncRoots)])) {
      const { target, id } = node;
      const key = idOf(target);
      const format = asyncRoots.has(node) ? "async" : this.#formatOf(node);
      const names = this.roots.has(key) ? this.#namesOf(node) : undefined;
      this.offers.push({ target, format, names });

      const call = format === "async" ? "import" : "require";
      const load = `() => ${call}(${JSON.stringify(id)})`;
      const row = `{ format: "${format}", load: ${load} }`;
      rows.push(`${JSON.stringify(key)}: ${row},\n`);
    }
    return `export default {\n${rows.join("")}};\n`;
  }

  /**
   * Has Rolldown load the roots and all that they import, and fills in
   * `#infos`.
   */
  async #loadAll(context: PluginContext): Promise<void> {
    const seen = new Set<string>();
    const load = async (id: string): Promise<void> => {
      if (seen.has(id) || !this.#run.graph.nodes.has(id)) return;
      seen.add(id);

      const { importedIds, dynamicallyImportedIds, exports, inputFormat } =
        await context.load({ id, resolveDependencies: true });
      this.#infos.set(id, {
        importedIds,
        dynamicallyImportedIds,
        exports,
        inputFormat,
      });
      await Promise.all([...importedIds, ...dynamicallyImportedIds].map(load));
    };
    await Promise.all([...this.roots.values()].map(({ id }) => load(id)));
  }

  #formatOf({ id, target }: GraphNode): "module" | "commonjs" {
    const isModule = target.kind === "script" &&
      this.#infos.get(id)!.inputFormat === "es";
    return isModule ? "module" : "commonjs";
  }

  #staticReach(roots: readonly GraphNode[]): GraphNode[] {
    const reached = new Set(roots);
    for (const { id } of reached) {
      for (const next of this.#infos.get(id)!.importedIds) {
        if (this.#infos.has(next)) {
          reached.add(this.#run.graph.nodes.get(next)!);
        }
      }
    }
    return [...reached];
  }

  /** The scripts that a later layer might import too, and must not bundle again. */
  #sharable(roots: readonly GraphNode[]): GraphNode[] {
    return this.#staticReach(roots)
      .filter((node) =>
        node.target.kind === "script" && !this.#hidesExports(node)
      )
      .sort(byId);
  }

  /**
   * Whether it has an export named "module.exports", which is all that
   * `require` would return.
   */
  #hidesExports({ id }: GraphNode): boolean {
    return this.#infos.get(id)!.exports.includes("module.exports");
  }

  /**
   * The names that `root` exports, through `export *` too; `undefined` if not
   * all are known.
   */
  #namesOf(root: GraphNode): string[] | undefined {
    const names = new Set<string>();
    const sources = new Set<GraphNode | undefined>([root]);
    for (const node of sources) {
      const info = node && this.#infos.get(node.id);
      if (info?.inputFormat !== "es") return undefined;
      for (const name of info.exports) {
        // `export *` does not pass on a default export.
        const isHidden = name === "default" && node !== root;
        if (name !== "*" && !isHidden) names.add(name);
      }
      if (!info.exports.includes("*")) continue;

      const outline = outlineOf(node!);
      if (!outline) return undefined;
      for (const { kind, specifier } of outline.links) {
        if (kind === "star") sources.add(node!.resolved.get(specifier.value));
      }
    }
    return [...names].sort();
  }
}

function byId(a: GraphNode, b: GraphNode): number {
  return a.id < b.id ? -1 : 1;
}

function hasTopLevelAwait(node: GraphNode): boolean {
  return node.code?.text.includes("await") === true &&
    outlineOf(node)?.topLevelAwait !== undefined;
}

function outlineOf({ code }: GraphNode): Outline | undefined {
  const outline = tryParse(code?.text ?? "", { isModule: true });
  // Rolldown reports it, if it is an error to Rolldown.
  return outline instanceof ParseError ? undefined : outline;
}
