// Answers Rolldown's `resolveId` hook from our resolver.
import type { Awaitable } from "../../../async.ts";
import type { GroupContext } from "../../../pipeline/interface/mod.ts";
import type { EnclosingPackage } from "../../../resolver/packages/package_files.ts";
import { isDroppable } from "../../../resolver/packages/side_effects.ts";
import { packageOf } from "../../../sources/paths.ts";
import { isFromBundler } from "../modes.ts";
import { asWarning } from "../scan/imports.ts";
import {
  type FileTarget,
  perScript,
  scriptOf,
  scriptTarget,
  type Target,
} from "../script.ts";
import { isInTry } from "../syntax/outline.ts";
import { parse } from "../syntax/parse.ts";
import { ParseError } from "../syntax/tokenizer.ts";
import { type Miss, resolveTarget } from "../targets.ts";
import {
  type GraphNode,
  type ModuleGraph,
  offsetsOfImport,
  placeOfImport,
} from "./graph.ts";

/** The result of Rolldown's `resolveId` hook. */
export interface Resolved {
  readonly id: string;
  readonly external?: boolean;
  readonly moduleSideEffects?: boolean;
}

/** An import, with Rolldown's name for its kind. */
interface ImportSite {
  readonly specifier: string;
  readonly kind: string;
}

/** The id of the empty module. */
export const EMPTY = "\0empty";

/** Resolves the imports of one run of the bundler. */
export class ImportResolver {
  readonly #group: GroupContext;
  readonly #graph: ModuleGraph;
  readonly #packages = new Map<
    string,
    EnclosingPackage | undefined
  >();

  constructor(group: GroupContext, graph: ModuleGraph) {
    this.#group = group;
    this.#graph = graph;
  }

  /** The node of the script at `path`. */
  nodeOf(path: string): GraphNode {
    return this.#add(scriptTarget(path), false);
  }

  /**
   * Resolves an import of Rolldown's `kind`. One that does not resolve is made
   * external, and its error is recorded on `from`.
   */
  resolve(
    from: GraphNode,
    specifier: string,
    kind: string,
  ): Awaitable<Resolved> {
    const site = { specifier, kind };
    const isRequire = kind === "require-call";
    const known = isRequire ? undefined : from.targets?.get(specifier);
    // Avoid a promise where possible: it costs Rolldown a second trip between
    // threads.
    if (known && !this.#isSideEffectImport(from, known)) {
      return this.link(from, known, site);
    }
    return this.#resolveAsync(from, known, site);
  }

  /** Adds the import of `target` to the graph. */
  link(
    from: GraphNode,
    target: Target,
    { specifier, kind, isForcedModule = false }: ImportSite & {
      isForcedModule?: boolean;
    },
  ): Resolved {
    if (target.kind === "external") return { id: target.url, external: true };
    if (target.kind === "empty") return { id: EMPTY };

    const node = this.#add(target, isForcedModule);
    node.place = () => placeOfImport(from, specifier);
    node.isLazy ||= kind === "dynamic-import";
    from.imports.add(node);
    from.resolved.set(specifier, node);

    if (target.kind === "script") {
      const owner = this.#packageOf(target.path);
      if (owner && isDroppable(owner, target.path)) {
        return { id: node.id, moduleSideEffects: false };
      }
    }
    return { id: node.id };
  }

  async #resolveAsync(
    from: GraphNode,
    known: Target | undefined,
    site: ImportSite,
  ): Promise<Resolved> {
    const target = known ?? await resolveTarget(this.#group, {
      specifier: site.specifier,
      importer: from.path,
      kind: site.kind === "require-call" ? "require" : "import",
    });
    if (target.kind === "miss") return this.#handleMiss(from, target, site);

    // In a browser, and in our closures, a vendored UMD file sets its global.
    // Bundled as CommonJS it would not.
    const isForcedModule = known?.kind === "script" &&
      site.kind === "import-statement" &&
      scriptOf(await this.#group.inspect(known.path, "module"))?.format ===
        "umd";
    return this.link(from, target, { ...site, isForcedModule });
  }

  #add(target: FileTarget, isForcedModule: boolean): GraphNode {
    const isNodeModule = target.kind === "script" &&
      !/\.[cm]js$/.test(target.path) && this.#packageOf(target.path)?.isModule;
    return this.#graph.add(target, { isForcedModule, isNodeModule });
  }

  #packageOf(path: string): EnclosingPackage | undefined {
    if (packageOf(path) === undefined) return undefined;
    if (!this.#packages.has(path)) {
      this.#packages.set(path, this.#group.packageAround(path));
    }
    return this.#packages.get(path);
  }

  /** Whether `from` imports one of the app's scripts, and takes no name from it. */
  #isSideEffectImport({ script }: GraphNode, target: Target): boolean {
    return target.kind === "script" && !packageOf(target.path) &&
      !isFromBundler(this.#group.options) &&
      !namedImportsOf(script!).has(target.path);
  }

  #handleMiss(
    from: GraphNode,
    miss: Miss,
    { specifier, kind }: ImportSite,
  ): Resolved {
    const external = { id: specifier, external: true };
    const error = miss.explain(placeOfImport(from, specifier));
    const mayFail = miss.isAbsent && kind !== "import-statement";
    if (mayFail && isGuarded(from, specifier)) {
      if (!packageOf(from.path)) this.#group.warn(asWarning(error));
      return external;
    }

    // Packages often require a built-in module in code that only runs on a server.
    if (mayFail && miss.isBuiltIn && packageOf(from.path)) {
      this.#group.warn(asWarning(error, "so the package gets an empty module"));
      return { id: EMPTY };
    }
    from.errors.push(error);
    return external;
  }
}

/** The logical paths of the scripts that a script imports names from. */
const namedImportsOf = perScript(({ imports }) =>
  new Set(
    imports.flatMap(({ link, target }) =>
      link.bindings.length > 0 && target.kind === "script" ? target.path : []
    ),
  )
);

/**
 * The text around a script for each try at parsing it. CommonJS may `return` at
 * the top level.
 */
const WRAPPERS = [["", ""], ["function _() {", "\n}"]] as const;

/**
 * Whether every import of `specifier` is in a `try`, or has its rejection
 * caught.
 */
function isGuarded(node: GraphNode, specifier: string): boolean {
  const { text } = node.code!;
  const offsets = offsetsOfImport(node, specifier);
  if (offsets.length === 0) return false;

  for (const [before, after] of WRAPPERS) {
    try {
      const outline = parse(before + text + after, { isModule: false });
      const caught = outline.dynamicImports
        .filter(({ isCaught }) => isCaught)
        .map(({ argument }) => argument.start);
      return offsets
        .map((offset) => offset + before.length)
        .every((offset) => isInTry(outline, offset) || caught.includes(offset));
    } catch (error) {
      if (!(error instanceof ParseError)) throw error;
    }
  }
  return false;
}
