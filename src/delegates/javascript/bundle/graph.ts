// The modules that one run of the bundler meets, and where its errors are.
import { AssetError, type Place, placeOf } from "../../../errors.ts";
import type { Companion } from "../../../pipeline/contexts.ts";
import { join, readFile, resolve } from "../../../platform/files.ts";
import { decodeSource } from "../../../sources/decode.ts";
import { encodePath } from "../../../sources/paths.ts";
import { type Code, originalCode } from "../../../text/code.ts";
import { type Diagnostic, readDiagnostic } from "../rolldown.ts";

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
  /** What it imports with `import()`. */
  lazy: readonly GraphNode[];
  readonly errors: AssetError[];
  /** What Rolldown is given, where that came through a delegate. */
  code?: Code;
  /** For a stylesheet: what a page loads in its place. */
  stylesheet?: Companion;
}

/** The modules of one run. */
export class ModuleGraph {
  /** By Rolldown's id. */
  readonly nodes: Map<string, GraphNode> = new Map();
  /** The scripts that modules name by URL. */
  readonly scripts: Set<GraphNode> = new Set();

  /** The node of an asset. */
  nodeOf(path: string): GraphNode {
    return this.add(join(ROOT, encodePath(path)), path, false);
  }

  /** The node with this id, which is made if it is new. */
  add(id: string, path: string, isForeign: boolean): GraphNode {
    if (!this.nodes.has(id)) {
      this.nodes.set(id, {
        id,
        path,
        isForeign,
        imports: new Set(),
        eager: [],
        lazy: [],
        errors: [],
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
    const code = node && codeOf(node);
    const { reason, offset, fix } = readDiagnostic(
      diagnostic,
      code?.text ?? "",
    );
    // Rolldown names modules from the working directory.
    const named = reason.replace(
      /[^\s"'`]*\/[^\s"'`]*\w/g,
      (name) => this.nodes.get(resolve(name))?.path ?? name,
    );
    const position = offset === undefined ? offset : code?.locate(offset);
    return new AssetError(named, {
      ...placeOf(position, node?.path ?? path),
      fix,
    });
  }
}

/** Where `node` names `specifier`, which Rolldown does not say. */
export function placeOfImport(node: GraphNode, specifier: string): Place {
  const code = codeOf(node);
  const offsets = ['"', "'", "`"].map((q) =>
    code.text.indexOf(q + specifier + q)
  );
  const offset = offsets.find((each) => each >= 0);
  return placeOf(
    offset === undefined ? offset : code.locate(offset),
    node.path,
  );
}

/** The code that Rolldown has for a module. */
export function codeOf({ id, path, code, isForeign }: GraphNode): Code {
  return code ??
    originalCode(
      path,
      isForeign
        ? decodeSource(path, readFile(id.replace(/\?.*/, "")), undefined)
        : "",
    );
}
