// The Rolldown plugin: resolves and loads modules, and fills a graph with them.
import {
  AssetError,
  AssetNotFoundError,
  CircularReferenceError,
} from "../../../errors.ts";
import type { AssetKind } from "../../../pipeline/content_type.ts";
import type { Group } from "../../../pipeline/contexts.ts";
import { join } from "../../../platform/files.ts";
import { packageAdvice } from "../../../platform/packages.ts";
import { parsePackageSpecifier } from "../../../sources/packages.ts";
import { encodePath, isRemote, resolveUrl } from "../../../sources/paths.ts";
import {
  adviceFor,
  applyPins,
  findModule,
  isImportedAsUrl,
} from "../specifiers.ts";
import {
  codeOf,
  type GraphNode,
  type ModuleGraph,
  placeOfImport,
} from "./graph.ts";
import type { BundleFacts } from "./scan.ts";

interface Resolved {
  readonly id: string;
  readonly external?: boolean;
}

interface ParsedModule {
  readonly id: string;
  readonly importedIds: string[];
  readonly dynamicallyImportedIds: string[];
}

interface PluginContext {
  resolve(
    id: string,
    importer: string,
    options: object,
  ): Promise<Resolved | null>;
  emitFile(chunk: { type: "chunk"; id: string }): string;
}

/** The plugin for one run. */
export function createPlugin(group: Group, graph: ModuleGraph): object {
  const hooks = new Hooks(group, graph);
  return {
    name: "darkroom",
    resolveId(
      this: PluginContext,
      id: string,
      importer: string,
      { kind }: { kind: string },
    ) {
      return hooks.resolve(this, id, { importer, kind });
    },
    load(this: PluginContext, id: string) {
      return hooks.load(this, id);
    },
    moduleParsed({ id, importedIds, dynamicallyImportedIds }: ParsedModule) {
      const node = graph.nodes.get(id);
      if (!node) return;
      const nodesOf = (ids: string[]) =>
        ids.flatMap((each) => graph.nodes.get(each) ?? []);
      node.eager = nodesOf(importedIds);
      node.lazy = nodesOf(dynamicallyImportedIds);
    },
  };
}

class Hooks {
  readonly #group: Group;
  readonly #graph: ModuleGraph;

  constructor(group: Group, graph: ModuleGraph) {
    this.#group = group;
    this.#graph = graph;
  }

  /** The `resolveId` hook. What cannot be found is recorded, and left out. */
  async resolve(
    context: PluginContext,
    specifier: string,
    { importer, kind }: { importer: string; kind: string },
  ): Promise<Resolved | null> {
    const from = this.#graph.nodes.get(importer);
    if (!from || specifier.startsWith("@oxc-project/runtime/")) {
      return this.#graph.nodes.has(specifier) ? { id: specifier } : null;
    }
    const ask = (id: string, base: string) =>
      context.resolve(id, base, { kind });
    const resolved = await this.#locate(from, specifier, ask);
    const node = resolved && this.#graph.nodes.get(resolved.id);
    if (node) from.imports.add(node);
    if (resolved) return resolved;
    // A package may try for what is optional; Rolldown warns if it does not.
    if (
      from.isForeign && kind === "require-call" &&
      parsePackageSpecifier(specifier)
    ) return null;
    from.errors.push(this.#missing(from, specifier));
    return { id: specifier, external: true };
  }

  /** Pins come first, then packages, then the load paths. */
  async #locate(
    from: GraphNode,
    specifier: string,
    ask: (id: string, importer: string) => Promise<Resolved | null>,
  ): Promise<Resolved | undefined> {
    const group = this.#group;
    const pinned = applyPins(specifier, group.options.imports);
    const url = pinned ?? specifier;
    const pinnedAsset = pinned && findModule(group, pinned, from.path);
    if (pinnedAsset) return { id: this.#graph.nodeOf(pinnedAsset.path).id };
    // A pin that names no asset may name another package.
    const bare = parsePackageSpecifier(pinned?.replace(/^\//, "") ?? specifier);
    if (isRemote(url) && !/^(?:npm|node|jsr):/.test(url)) {
      return { id: url, external: true };
    }
    const found = bare && group.findPackage(bare.name, from.path);
    const inPackage = from.isForeign && pinned === undefined
      ? await ask(specifier, from.id)
      : found && await ask(bare.name + bare.subpath, join(found.home, "_"));
    if (inPackage && !inPackage.external) {
      return this.#adopt(from, specifier, inPackage);
    }
    const asset = from.isForeign
      ? undefined
      : findModule(group, url, from.path);
    return asset && { id: this.#graph.nodeOf(asset.path).id };
  }

  #adopt(
    from: GraphNode,
    specifier: string,
    resolved: Resolved,
  ): Resolved {
    // The `browser` field of a package can put nothing in a module's place.
    if (resolved.id.startsWith("\0")) return resolved;
    const path = this.#group.adopt(resolved.id.replace(/\?.*/, ""));
    if (path === undefined) {
      from.errors.push(
        new AssetError(`"${specifier}" leads out of the package`, {
          ...placeOfImport(from, specifier),
          fix: "Move the file into a package or a load path",
        }),
      );
      return { id: specifier, external: true };
    }
    const asset = this.#group.find(path, path);
    if (
      asset &&
      !/^(?:text\/javascript|application\/json)$/.test(asset.contentType)
    ) {
      return { id: this.#graph.nodeOf(path).id };
    }
    this.#graph.add(resolved.id, path, true);
    return resolved;
  }

  /** The `load` hook. */
  async load(context: PluginContext, id: string): Promise<object | null> {
    const node = this.#graph.nodes.get(id);
    if (!node) return null;
    const kind = this.#group.find(node.path, node.path);
    try {
      // A package's module needs a delegate only for the files it names by URL.
      const isPlain = node.isForeign &&
        !codeOf(node).text.includes("import.meta.url");
      if (isPlain || !kind) return null;
    } catch (error) {
      if (error instanceof AssetError) return broken(node, [error]);
      throw error;
    }
    const isJson = kind.contentType === "application/json";
    if (!isJson && kind.contentType !== "text/javascript") {
      return await this.#standIn(node, kind);
    }
    const loaded = await this.#group.load(node.path);
    if (Array.isArray(loaded)) return broken(node, loaded);
    const { code, facts, imports } = loaded;
    for (const path of (facts as BundleFacts | undefined)?.scripts ?? []) {
      const script = this.#graph.nodeOf(path);
      node.imports.add(script);
      if (
        !this.#graph.scripts.has(script) && !this.#group.members.includes(path)
      ) {
        context.emitFile({ type: "chunk", id: script.id });
      }
      this.#graph.scripts.add(script);
    }
    const added = imports.map((path) => `import "${encodePath(path)}";`).join(
      "",
    );
    node.code = code.edit([{ start: 0, end: 0, text: added }]);
    return { code: node.code.text, moduleType: isJson ? "json" : "js" };
  }

  /** The module that takes the place of a stylesheet, an image or a font. */
  async #standIn(node: GraphNode, kind: AssetKind): Promise<object> {
    const { path, contentType } = kind;
    const isStylesheet = contentType === "text/css";
    if (!isStylesheet && !isImportedAsUrl(kind)) {
      const fix = 'Fetch it from new URL("…", import.meta.url)';
      return broken(node, [
        new AssetError(`Cannot import ${contentType} as JavaScript`, {
          path,
          fix,
        }),
      ]);
    }
    const built = await this.#group.build(path, () => ({ path }));
    if (!built) {
      return broken(node, [new CircularReferenceError([path, path], { path })]);
    }
    const { pathVersioned: url, integrity } = built.asset;
    if (!isStylesheet) {
      return { code: `export default "${url}";`, moduleType: "js" };
    }
    node.stylesheet = { url, integrity };
    // Or an `import()` that only leads to stylesheets would be dropped.
    return {
      code: "export {};",
      moduleType: "js",
      moduleSideEffects: "no-treeshake",
    };
  }

  #missing(from: GraphNode, specifier: string): AssetError {
    const place = placeOfImport(from, specifier);
    const name = parsePackageSpecifier(specifier)?.name;
    const group = this.#group;
    const pinned = applyPins(specifier, group.options.imports);
    const local = (pinned || name === undefined) &&
      resolveUrl(pinned ?? specifier, from.path);
    if (local) {
      return group.explainMissing(
        local.path,
        place,
        adviceFor(specifier, group, from.path),
      );
    }
    return new AssetNotFoundError(`Cannot find "${specifier}"`, {
      ...place,
      fix: name === undefined
        ? 'Browsers have no such module: pin it in the "imports" option, or do without'
        : this.#group.findPackage(name, from.path)
        ? `Correct the path: the package "${name}" does not export it`
        : packageAdvice(name),
    });
  }
}

/** Records why a module cannot be loaded, and lets the bundler go on. */
function broken(node: GraphNode, errors: readonly AssetError[]): object {
  node.errors.push(...errors);
  return { code: "", moduleType: "js" };
}
