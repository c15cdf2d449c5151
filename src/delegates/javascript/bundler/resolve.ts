// Answers Rolldown's `resolveId` hook from our resolver.
import type { Group } from "../../../pipeline/contexts.ts";
import { isDroppable } from "../../../resolver/packages/side_effects.ts";
import { packageOf } from "../../../sources/paths.ts";
import { isFromBundler } from "../modes.ts";
import { asWarning } from "../scan/imports.ts";
import { type FileTarget, scriptOf, type Target } from "../script.ts";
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

/** An answer to Rolldown. */
export interface Resolved {
  readonly id: string;
  readonly external?: boolean;
  readonly moduleSideEffects?: boolean;
}

/** The id of the module that has nothing in it. */
export const EMPTY = "\0empty";

/** Resolves the imports of one run of the bundler. */
export class ImportResolver {
  readonly #group: Group;
  readonly #graph: ModuleGraph;
  readonly #packages = new Map<string, ReturnType<Group["packageAround"]>>();

  constructor(group: Group, graph: ModuleGraph) {
    this.#group = group;
    this.#graph = graph;
  }

  /** The node of the script at `path`. */
  nodeOf(path: string): GraphNode {
    return this.#add(
      { kind: "script", path, suffix: "", urlSuffix: "" },
      false,
    );
  }

  /** What cannot be found is recorded, and left out. `kind` is Rolldown's. */
  async resolve(
    from: GraphNode,
    specifier: string,
    kind: string,
  ): Promise<Resolved> {
    const isRequire = kind === "require-call";
    const known = isRequire ? undefined : from.targets?.get(specifier);
    const target = known ?? await resolveTarget(this.#group, {
      specifier,
      importer: from.path,
      kind: isRequire ? "require" : "import",
    });
    if (target.kind === "miss") {
      return this.#missed(from, target, { specifier, kind });
    }
    if (target.kind === "external") return { id: target.url, external: true };
    if (target.kind === "empty") return { id: EMPTY };

    const isForced = kind === "import-statement" &&
      await this.#isRunForEffect(from, target);
    const node = this.#add(target, isForced);
    node.place = () => placeOfImport(from, specifier);
    from.imports.add(node);

    const owner = target.kind === "script" && this.#packageOf(target.path);
    return owner && isDroppable(owner, target.path)
      ? { id: node.id, moduleSideEffects: false }
      : { id: node.id };
  }

  #add(target: FileTarget, isForcedModule: boolean): GraphNode {
    const isNodeModule = target.kind === "script" &&
      !/\.[cm]js$/.test(target.path) && this.#packageOf(target.path)?.isModule;
    return this.#graph.add(target, { isForcedModule, isNodeModule });
  }

  #packageOf(path: string): ReturnType<Group["packageAround"]> {
    if (packageOf(path) === undefined) return undefined;
    if (!this.#packages.has(path)) {
      this.#packages.set(path, this.#group.packageAround(path));
    }
    return this.#packages.get(path);
  }

  /**
   * Whether `from` only runs a vendored UMD file. A browser, and our closures,
   * would have that set its global; as CommonJS it would not.
   */
  async #isRunForEffect(from: GraphNode, target: Target): Promise<boolean> {
    const isCandidate = target.kind === "script" && !packageOf(target.path) &&
      from.forEffect?.has(target.path) && !isFromBundler(this.#group.options);
    if (!isCandidate) return false;
    return scriptOf(await this.#group.inspect(target.path))?.format === "umd";
  }

  #missed(
    from: GraphNode,
    miss: Miss,
    { specifier, kind }: { specifier: string; kind: string },
  ): Resolved {
    const external = { id: specifier, external: true };
    const error = miss.explain(placeOfImport(from, specifier));
    const mayFail = miss.isAbsent && kind !== "import-statement";
    if (mayFail && isGuarded(from, specifier)) {
      if (!packageOf(from.path)) this.#group.warn(asWarning(error));
      return external;
    }

    // Packages for both sides often ask for these where they run on a server.
    if (mayFail && miss.isBuiltIn && packageOf(from.path)) {
      this.#group.warn(asWarning(error, "so the package gets an empty module"));
      return { id: EMPTY };
    }
    from.errors.push(error);
    return external;
  }
}

/** Whether the code is ready for each import of `specifier` to fail. */
function isGuarded(node: GraphNode, specifier: string): boolean {
  const { text } = node.code!;
  const offsets = offsetsOfImport(node, specifier);
  // CommonJS may return from its top level.
  for (
    const [before, after] of [["", ""], ["function _() {", "\n}"]] as const
  ) {
    try {
      const outline = parse(before + text + after, { isModule: false });
      const caught = outline.dynamicImports.filter(({ isCaught }) => isCaught)
        .map(({ argument }) => argument.start);
      return offsets.length > 0 && offsets.map((at) => at + before.length)
        .every((at) => isInTry(outline, at) || caught.includes(at));
    } catch (error) {
      if (!(error instanceof ParseError)) throw error;
    }
  }
  return false;
}
