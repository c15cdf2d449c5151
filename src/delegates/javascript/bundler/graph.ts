// The module graph of one run of Rolldown, which also places Rolldown's errors.
import { AssetError, type Place, placeOf } from "../../../errors.ts";
import { join, resolve } from "../../../platform/paths.ts";
import { encodePath, percentEncode } from "../../../sources/paths.ts";
import { type Code, originalCode } from "../../../text/code.ts";
import { type Diagnostic, readDiagnostic } from "../rolldown.ts";
import type { FileTarget, Script, Target } from "../script.ts";

/**
 * The made-up folder of all module ids, so that no real path gets into a
 * bundle.
 */
export const ROOT: string = resolve("/.darkroom");

/** A word with a slash in it, within a message. */
const PATH_IN_MESSAGE = /[^\s"'`]*\/[^\s"'`]*[\w~]/g;

/** What precedes a specifier: `from `, `import `, `import(` or `require(`. */
const BEFORE_SPECIFIER =
  /(?:from|import|require)\s*(?:\(\s*(?:\/\*.*\*\/\s*)?)?$/;

/** A module, as the bundler knows it. */
export interface GraphNode {
  readonly id: string;
  readonly path: string;
  readonly target: FileTarget;
  /** Whether it is run as a module whatever it looks like, as a browser would. */
  readonly isForcedModule: boolean;
  /** All that it imports or names by URL. */
  readonly imports: Set<GraphNode>;
  /** What it imports statically, in order. */
  staticImports: readonly GraphNode[];
  /** Whether it is imported with `import()`. */
  isLazy?: boolean;
  /**
   * For a stylesheet: whether the app imports it, so that Rolldown cannot drop
   * it.
   */
  isImportedByApp?: boolean;
  readonly errors: AssetError[];
  /** The code that Rolldown is given. */
  code?: Code;
  /** The scanned script, unless it is a package's that needed no scan. */
  script?: Script;
  /** The targets of its imports, by specifier, if it was scanned. */
  targets?: Map<string, Target>;
  /** The module that each specifier led to. */
  readonly resolved: Map<string, GraphNode>;
  /** Where it is imported. */
  place: () => Place;
}

/** How Rolldown must read a module, where its file name does not say. */
export interface FormatHints {
  readonly isForcedModule?: boolean;
  /**
   * Whether it imports CommonJS as Node does, with `module.exports` as the
   * default.
   */
  readonly isNodeModule?: boolean;
}

/** The modules of one run. */
export class ModuleGraph {
  /** By Rolldown's id. */
  readonly nodes: Map<string, GraphNode> = new Map();
  /**
   * The scripts that modules name by URL, such as workers. Each gets an entry
   * chunk.
   */
  readonly namedByUrl: Set<GraphNode> = new Set();

  /** The node of `target`, which is created if it is new. */
  add(
    target: FileTarget,
    { isForcedModule = false, isNodeModule }: FormatHints = {},
  ): GraphNode {
    const { kind, path, suffix } = target;
    // Each way of importing a file is a module of its own, and needs its own id.
    const query = suffix === "" ? "" : `~${percentEncode(suffix)}`;
    const variant = kind === "url" || isForcedModule ? "~" : "";
    // Rolldown recognizes a Node module by this extension, or by a file on disk.
    const extension = isNodeModule ? ".mjs" : "";
    const id = join(ROOT, encodePath(path)) + query + variant + extension;

    if (!this.nodes.has(id)) {
      this.nodes.set(id, {
        id,
        path,
        target,
        isForcedModule,
        imports: new Set(),
        resolved: new Map(),
        staticImports: [],
        errors: [],
        place: () => ({ path }),
      });
    }
    return this.nodes.get(id)!;
  }

  /** `root` and all that it imports or names by URL, directly or not. */
  reach(root: GraphNode): Set<GraphNode> {
    const reached = new Set([root]);
    for (const { imports } of reached) {
      for (const node of imports) reached.add(node);
    }
    return reached;
  }

  /**
   * Turns a diagnostic into an `AssetError`. One that names no module is placed
   * at `path`.
   */
  explain(diagnostic: Diagnostic, path: string): AssetError {
    const node = this.nodes.get(diagnostic.id ?? "");
    const { reason, offset, fix } = readDiagnostic(
      diagnostic,
      node?.code?.text ?? "",
    );
    const position = offset === undefined ? offset : node?.code?.locate(offset);
    return new AssetError(this.#withLogicalPaths(reason), {
      ...placeOf(position, node?.path ?? path),
      fix: this.#withLogicalPaths(fix),
    });
  }

  /** Rolldown's messages name modules relative to the working directory. */
  #withLogicalPaths(message: string): string {
    return message.replace(
      PATH_IN_MESSAGE,
      (name) => this.nodes.get(resolve(name))?.path ?? name,
    );
  }
}

/** The offset of each occurrence of `search` in `text`. */
export function offsetsOf(text: string, search: string): number[] {
  const offsets = [];
  let offset = text.indexOf(search);
  while (offset >= 0) {
    offsets.push(offset);
    offset = text.indexOf(search, offset + 1);
  }
  return offsets;
}

/**
 * The offsets at which `node` imports `specifier`, which Rolldown does not
 * report.
 */
export function offsetsOfImport(node: GraphNode, specifier: string): number[] {
  const text = node.code?.text ?? "";
  return ['"', "'", "`"]
    .flatMap((quote) => offsetsOf(text, quote + specifier + quote))
    .filter((offset) =>
      BEFORE_SPECIFIER.test(text.slice(Math.max(0, offset - 80), offset))
    );
}

/** A place where `node` imports `specifier`, or else just its file. */
export function placeOfImport(node: GraphNode, specifier: string): Place {
  const [offset] = offsetsOfImport(node, specifier);
  const code = node.code ?? originalCode(node.path, "");
  const position = offset === undefined ? offset : code.locate(offset);
  return placeOf(position, node.path);
}
