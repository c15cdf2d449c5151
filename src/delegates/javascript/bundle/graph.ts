// The Rolldown plugin: resolves and loads modules, and keeps what it learns.
import {
  AssetError,
  AssetNotFoundError,
  type Place,
  placeOf,
} from "../../../errors.ts";
import type { AssetKind } from "../../../pipeline/content_type.ts";
import type { Companion, Group } from "../../../pipeline/contexts.ts";
import { decodeText } from "../../../text/bytes.ts";
import { join, readFile, resolve } from "../../../platform/files.ts";
import { packageAdvice } from "../../../platform/packages.ts";
import { parsePackageSpecifier } from "../../../sources/packages.ts";
import { encodePath, isRemote, resolveUrl } from "../../../sources/paths.ts";
import { type Code, originalCode } from "../../../text/code.ts";
import { type Diagnostic, readDiagnostic } from "../rolldown.ts";
import { applyPins, findModule, isImportedAsUrl } from "../specifiers.ts";
import type { BundleFacts } from "./scan.ts";

/** Our modules have ids below this folder, which tells nothing of the machine. */
export const ROOT: string = resolve("/.darkroom");

/** A module, by its logical path. */
export interface GraphNode {
  readonly id: string;
  readonly path: string;
  /** Whether Rolldown resolves its imports and reads it, as in a package. */
  readonly isForeign: boolean;
  /** All that it imports or names by URL. */
  readonly imports: Set<GraphNode>;
  /** What it imports statically, in order. */
  eager: readonly GraphNode[];
  readonly errors: AssetError[];
  /** What Rolldown is given, where that came through a delegate. */
  code?: Code;
  /** For a stylesheet: what a page loads in its place. */
  stylesheet?: Companion;
}

interface Resolved {
  readonly id: string;
  readonly external?: boolean;
}

interface PluginContext {
  resolve(
    id: string,
    importer: string,
    options: object,
  ): Promise<Resolved | null>;
  emitFile(chunk: { type: "chunk"; id: string }): string;
}

/** The modules that one run of the bundler meets. */
export class ModuleGraph {
  /** By Rolldown's id. */
  readonly nodes: Map<string, GraphNode> = new Map();
  /** The scripts that modules name by URL. */
  readonly scripts: Set<GraphNode> = new Set();
  readonly #group: Group;

  constructor(group: Group) {
    this.#group = group;
  }

  /** The node of an asset. */
  nodeOf(path: string): GraphNode {
    return this.#add(join(ROOT, encodePath(path)), path, false);
  }

  /** `root` and all that it leads to. */
  reach(root: GraphNode): Set<GraphNode> {
    const reached = new Set([root]);
    for (const { imports } of reached) imports.forEach((n) => reached.add(n));
    return reached;
  }

  /** The plugin to give Rolldown. */
  plugin(): object {
    const resolveId = this.#resolve.bind(this);
    const load = this.#load.bind(this);
    return {
      name: "darkroom",
      resolveId(
        this: PluginContext,
        id: string,
        importer: string,
        options: { kind: string },
      ) {
        return resolveId(this, id, { importer, kind: options.kind });
      },
      load(this: PluginContext, id: string) {
        return load(this, id);
      },
      moduleParsed: (
        { id, importedIds }: { id: string; importedIds: string[] },
      ) => {
        const node = this.nodes.get(id);
        if (node) {
          node.eager = importedIds.flatMap((each) =>
            this.nodes.get(each) ?? []
          );
        }
      },
    };
  }

  /** One of Rolldown's errors or warnings as ours; `path` is where it may lack a place. */
  explain(diagnostic: Diagnostic, path: string): AssetError {
    const node = this.nodes.get(diagnostic.id ?? "");
    const code = node && this.#codeOf(node);
    const { reason, offset, fix } = readDiagnostic(
      diagnostic,
      code?.text ?? "",
    );
    const named = reason.replace(/"([^"]*)"/g, (quoted, name: string) => {
      const other = this.nodes.get(resolve(name)) ??
        this.nodes.get(resolve(ROOT, name));
      return other ? `"${other.path}"` : quoted;
    });
    const position = offset === undefined ? offset : code?.locate(offset);
    return new AssetError(named, {
      ...placeOf(position, node?.path ?? path),
      fix,
    });
  }

  #add(id: string, path: string, isForeign: boolean): GraphNode {
    if (!this.nodes.has(id)) {
      this.nodes.set(id, {
        id,
        path,
        isForeign,
        imports: new Set(),
        eager: [],
        errors: [],
      });
    }
    return this.nodes.get(id)!;
  }

  async #resolve(
    context: PluginContext,
    specifier: string,
    { importer, kind }: { importer: string; kind: string },
  ): Promise<Resolved | null> {
    const from = this.nodes.get(importer);
    if (!from || specifier.startsWith("@oxc-project/runtime/")) {
      return this.nodes.has(specifier) ? { id: specifier } : null;
    }
    const ask = (id: string, base: string) =>
      context.resolve(id, base, { kind });
    const resolved = await this.#locate(from, specifier, ask);
    const node = resolved && this.nodes.get(resolved.id);
    if (node) from.imports.add(node);
    return resolved ?? { id: specifier, external: true };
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
    const bare = parsePackageSpecifier(url);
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
    const isOurs = !from.isForeign || pinned !== undefined;
    const asset = isOurs ? findModule(group, url, from.path) : undefined;
    if (asset) return { id: this.nodeOf(asset.path).id };
    from.errors.push(this.#missing(from, specifier, Boolean(found)));
    return undefined;
  }

  #adopt(
    from: GraphNode,
    specifier: string,
    resolved: Resolved,
  ): Resolved | undefined {
    // The `browser` field of a package can put nothing in a module's place.
    if (resolved.id.startsWith("\0")) return resolved;
    const path = this.#group.adopt(resolved.id.replace(/\?.*/, ""));
    if (path === undefined) {
      from.errors.push(
        new AssetError(`"${specifier}" leads out of the package`, {
          ...this.#placeOf(from, specifier),
          fix: "Move the file into a package or a load path",
        }),
      );
      return undefined;
    }
    const asset = this.#group.find(path, path);
    if (
      asset &&
      !/^(?:text\/javascript|application\/json)$/.test(asset.contentType)
    ) {
      return { id: this.nodeOf(path).id };
    }
    this.#add(resolved.id, path, true);
    return resolved;
  }

  async #load(context: PluginContext, id: string): Promise<object | null> {
    const node = this.nodes.get(id);
    const kind = node && this.#group.find(node.path, node.path);
    if (!kind) return null;
    // A package's module needs a delegate only for the files it names by URL.
    if (
      node.isForeign && !this.#codeOf(node).text.includes("import.meta.url")
    ) {
      return null;
    }
    const isJson = kind.contentType === "application/json";
    if (!isJson && kind.contentType !== "text/javascript") {
      return { code: await this.#standIn(node, kind), moduleType: "js" };
    }
    const { code, facts, errors, imports } = await this.#group.load(node.path);
    node.errors.push(...errors);
    if (errors.length > 0) return { code: "", moduleType: "js" };
    for (const path of (facts as BundleFacts | undefined)?.scripts ?? []) {
      const script = this.nodeOf(path);
      node.imports.add(script);
      if (!this.scripts.has(script) && !this.#group.members.includes(path)) {
        context.emitFile({ type: "chunk", id: script.id });
      }
      this.scripts.add(script);
    }
    const added = imports.map((path) => `import "${encodePath(path)}";`).join(
      "",
    );
    node.code = code.edit([{ start: 0, end: 0, text: added }]);
    return { code: node.code.text, moduleType: isJson ? "json" : "js" };
  }

  /** The module that takes the place of a stylesheet, an image or a font. */
  async #standIn(node: GraphNode, kind: AssetKind): Promise<string> {
    const { path, contentType } = kind;
    const isStylesheet = contentType === "text/css";
    if (!isStylesheet && !isImportedAsUrl(kind)) {
      node.errors.push(
        new AssetError(`Cannot import ${contentType} as JavaScript`, {
          path,
          fix: 'Fetch it from new URL("…", import.meta.url)',
        }),
      );
      return "";
    }
    const built = await this.#group.build(path, () => ({ path }));
    const { pathVersioned: url = "", integrity = "" } = built?.asset ?? {};
    if (isStylesheet) node.stylesheet = { url, integrity };
    return isStylesheet ? "export {};" : `export default "${url}";`;
  }

  #missing(
    from: GraphNode,
    specifier: string,
    isInstalled: boolean,
  ): AssetError {
    const place = this.#placeOf(from, specifier);
    const name = parsePackageSpecifier(specifier)?.name;
    const local = name === undefined && resolveUrl(specifier, from.path);
    if (local) return this.#group.explainMissing(local.path, place);
    return new AssetNotFoundError(`Cannot find "${specifier}"`, {
      ...place,
      fix: name === undefined
        ? 'Browsers have no such module: pin it in the "imports" option, or do without'
        : isInstalled
        ? `Correct the path: the package "${name}" does not export it`
        : packageAdvice(name),
    });
  }

  /** Rolldown does not say where a specifier stands. */
  #placeOf(node: GraphNode, specifier: string): Place {
    const code = this.#codeOf(node);
    const offsets = ['"', "'", "`"].map((q) =>
      code.text.indexOf(q + specifier + q)
    );
    const offset = offsets.find((each) => each >= 0);
    return placeOf(
      offset === undefined ? offset : code.locate(offset),
      node.path,
    );
  }

  #codeOf({ id, path, code, isForeign }: GraphNode): Code {
    return code ??
      originalCode(
        path,
        isForeign ? decodeText(readFile(id.replace(/\?.*/, ""))) : "",
      );
  }
}
