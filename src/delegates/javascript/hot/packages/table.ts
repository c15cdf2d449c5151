// The entry of a layer: a table of its modules, none of which runs until a page
// asks for it. So packages run in the order of the app's imports.
import { packageOf } from "../../../../sources/paths.ts";
import type { GraphNode } from "../../bundler/graph.ts";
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
import { parse } from "../../syntax/parse.ts";
import { ParseError } from "../../syntax/tokenizer.ts";
import { PACKAGES_PATH } from "./path.ts";

/** A module that can be taken from a layer. */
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
  /** Those, and what a further layer may share with this one. Known once bundled. */
  readonly offers: Offer[] = [];
  readonly #run: BundlerRun;
  readonly #lazy = new Set<GraphNode>();
  /** What Rolldown says of each module, by its id. */
  readonly #infos = new Map<string, ModuleInfo>();

  constructor(run: BundlerRun, roots: readonly PackageRoot[]) {
    const { resolver, graph } = this.#run = run;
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

  /** `plugin`, with the table as a module. */
  around(plugin: Plugin, { findsAwait }: { findsAwait: boolean }): Plugin {
    const { id: own } = this.node;
    const write = (context: PluginContext) => this.#write(context, findsAwait);
    return {
      ...plugin,
      resolveId: (specifier, importer, options) =>
        !importer || importer === own
          ? { id: specifier }
          : plugin.resolveId(specifier, importer, options),
      load(id) {
        return id === own
          ? write(this).then((code) => ({ code, moduleType: "js" }))
          : plugin.load.call(this, id);
      },
    };
  }

  /** The app's and a workspace's modules in it, which must not run as closures too. */
  ownModules(): GraphNode[] {
    const { graph, group } = this.#run;
    const linked = new Map<string | undefined, boolean>([[undefined, true]]);
    return [...graph.nodes.values()].filter(
      ({ id, path, target: { kind } }) => {
        if (!this.#infos.has(id) || kind !== "script" && kind !== "json") {
          return false;
        }
        const name = packageOf(path);
        if (!linked.has(name)) {
          linked.set(name, !!group.packageAround(path)?.isLinked);
        }
        return linked.get(name);
      },
    ).sort(byId);
  }

  async #write(context: PluginContext, findsAwait: boolean): Promise<string> {
    await this.#loadAll(context);
    const isAsync = (root: GraphNode): boolean =>
      this.#lazy.has(root) || this.#hidesExports(root) ||
      findsAwait && this.#staticReach([root]).some(hasTopLevelAwait);
    const roots = [...new Set([...this.roots.values(), ...this.ownModules()])];
    const waiting = new Set(roots.filter(isAsync));
    const ready = roots.filter((root) => !waiting.has(root));

    const rows = [];
    for (const node of new Set([...roots, ...this.#sharable(ready)])) {
      const { target, id } = node;
      const isModule = target.kind === "script" &&
        this.#infos.get(id)!.inputFormat === "es";
      const usual = isModule ? "module" : "commonjs";
      const format = waiting.has(node) ? "async" : usual;
      const names = this.roots.has(idOf(target))
        ? this.#namesOf(node)
        : undefined;
      this.offers.push({ target, format, names });

      const call = format === "async" ? "import" : "require";
      const load = `() => ${call}(${JSON.stringify(id)})`;
      const key = JSON.stringify(idOf(target));
      rows.push(`${key}: { format: "${format}", load: ${load} },\n`);
    }
    return `export default {\n${rows.join("")}};\n`;
  }

  async #loadAll(context: PluginContext): Promise<void> {
    const seen = new Set<string>();
    const load = async (id: string): Promise<void> => {
      if (seen.has(id) || !this.#run.graph.nodes.has(id)) return;
      seen.add(id);
      const { importedIds, dynamicallyImportedIds, exports, inputFormat } =
        await context
          .load({ id, resolveDependencies: true });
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

  /** All that a further layer might import too, and must not bring again. */
  #sharable(roots: readonly GraphNode[]): GraphNode[] {
    return this.#staticReach(roots)
      .filter((node) =>
        node.target.kind === "script" && !this.#hidesExports(node)
      )
      .sort(byId);
  }

  /** `require` of a module with an export of this name gives only that. */
  #hidesExports({ id }: GraphNode): boolean {
    return this.#infos.get(id)!.exports.includes("module.exports");
  }

  #namesOf(root: GraphNode): string[] | undefined {
    const names = new Set<string>();
    const sources = new Set<GraphNode | undefined>([root]);
    for (const node of sources) {
      const info = node && this.#infos.get(node.id);
      if (info?.inputFormat !== "es") return undefined;
      for (const name of info.exports) {
        if (name !== "*" && (name !== "default" || node === root)) {
          names.add(name);
        }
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
  try {
    return parse(code?.text ?? "", { isModule: true });
  } catch (error) {
    // Rolldown reports it, if it is an error to Rolldown.
    if (error instanceof ParseError) return undefined;
    throw error;
  }
}
