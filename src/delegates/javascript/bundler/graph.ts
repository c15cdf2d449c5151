// The modules that one run of the bundler meets, and where its errors are.
import { AssetError, type Place, placeOf } from "../../../errors.ts";
import { join, resolve } from "../../../platform/files.ts";
import { encodePath, percentEncode } from "../../../sources/paths.ts";
import { type Code, originalCode } from "../../../text/code.ts";
import { type Diagnostic, readDiagnostic } from "../rolldown.ts";
import type { FileTarget, Script, Target } from "../script.ts";

/** All modules have ids below this folder, which tells nothing of the machine. */
export const ROOT: string = resolve("/.darkroom");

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
  eager: readonly GraphNode[];
  /** Whether it is imported with `import()`. */
  isLazy?: boolean;
  /** For a stylesheet: whether the app imports it, so that Rolldown has no say. */
  isOwnImport?: boolean;
  readonly errors: AssetError[];
  /** What Rolldown is given. */
  code?: Code;
  /** Its facts, unless it is a package's script that needed no scan. */
  script?: Script;
  /** What its imports name, by specifier, if it was scanned. */
  targets?: Map<string, Target>;
  /** The module that each specifier led to. */
  readonly resolved: Map<string, GraphNode>;
  /** Where it is imported. */
  place: () => Place;
}

/** How a module is read, where its name does not tell the bundler. */
export interface Reading {
  readonly isForcedModule?: boolean;
  /** Whether it takes Node's view of the CommonJS that it imports. */
  readonly isNodeModule?: boolean;
}

/** The modules of one run. */
export class ModuleGraph {
  /** By Rolldown's id. */
  readonly nodes: Map<string, GraphNode> = new Map();
  /** The scripts that modules name by URL. */
  readonly scripts: Set<GraphNode> = new Set();

  /** The node of `target`, which is made if it is new. */
  add(
    target: FileTarget,
    { isForcedModule = false, isNodeModule }: Reading = {},
  ): GraphNode {
    const { kind, path, suffix } = target;
    const variant = (suffix && `~${percentEncode(suffix)}`) +
      (kind === "url" || isForcedModule ? "~" : "");
    // Rolldown tells a module of Node's by this ending, or by a file on disk.
    const id = join(ROOT, encodePath(path)) + variant +
      (isNodeModule ? ".mjs" : "");
    if (!this.nodes.has(id)) {
      this.nodes.set(id, {
        id,
        path,
        target,
        isForcedModule,
        imports: new Set(),
        resolved: new Map(),
        eager: [],
        errors: [],
        place: () => ({ path }),
      });
    }
    return this.nodes.get(id)!;
  }

  /** `root` and all that it leads to. */
  reach(root: GraphNode): Set<GraphNode> {
    const reached = new Set([root]);
    for (const { imports } of reached) imports.forEach((n) => reached.add(n));
    return reached;
  }

  /** An error or warning of Rolldown's as ours, by default about `path`. */
  explain(diagnostic: Diagnostic, path: string): AssetError {
    const node = this.nodes.get(diagnostic.id ?? "");
    const { reason, offset, fix } = readDiagnostic(
      diagnostic,
      node?.code?.text ?? "",
    );
    // Rolldown names modules from the working directory.
    const withPaths = (text: string): string =>
      text.replace(
        /[^\s"'`]*\/[^\s"'`]*[\w~]/g,
        (name) => this.nodes.get(resolve(name))?.path ?? name,
      );
    const position = offset === undefined ? offset : node?.code?.locate(offset);
    return new AssetError(withPaths(reason), {
      ...placeOf(position, node?.path ?? path),
      fix: withPaths(fix),
    });
  }
}

/** Where `node` names `specifier`, which Rolldown does not say. */
export function offsetsOfImport(node: GraphNode, specifier: string): number[] {
  const text = node.code?.text ?? "";
  const offsets = [];
  for (const quote of ['"', "'", "`"]) {
    const literal = quote + specifier + quote;
    let at = text.indexOf(literal);
    for (; at >= 0; at = text.indexOf(literal, at + 1)) {
      const before = text.slice(Math.max(0, at - 80), at);
      if (
        /(?:from|import|require)\s*(?:\(\s*(?:\/\*.*\*\/\s*)?)?$/.test(before)
      ) {
        offsets.push(at);
      }
    }
  }
  return offsets;
}

/** The place of the first of those. */
export function placeOfImport(node: GraphNode, specifier: string): Place {
  const [offset] = offsetsOfImport(node, specifier);
  const code = node.code ?? originalCode(node.path, "");
  return placeOf(
    offset === undefined ? offset : code.locate(offset),
    node.path,
  );
}
