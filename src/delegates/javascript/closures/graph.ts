import { AssetSyntaxError } from "../../../errors.ts";
import type { BuildContext } from "../../../pipeline/interface/mod.ts";
import { nearest } from "../../../text/nearest.ts";
import { adviceOnMissing } from "../checks.ts";
import {
  idOf,
  type Imported,
  type ModuleNode,
  type Request,
} from "./record.ts";

/** What an export resolves to: a getter of a module, or its namespace. */
export interface Binding {
  readonly node: ModuleNode;
  /** The index of the getter; `undefined` for the namespace. */
  readonly slot: number | undefined;
}

/** The slot of an export that is only known at run time. */
const UNKNOWN_SLOT = -1;

/** The modules of a bundle, linked as the ECMAScript specification does it. */
export class Graph {
  /** Every module, by id, starting with the entry. */
  readonly nodes: ReadonlyMap<string, ModuleNode>;
  /** Whether `bind` has reported a missing or ambiguous import. */
  hasErrors = false;
  readonly #context: BuildContext;
  readonly #providers = new Map<ModuleNode, Map<string, ModuleNode[]>>();
  readonly #resolved = new Map<ModuleNode, Map<string, Binding[]>>();

  constructor(context: BuildContext, nodes: ReadonlyMap<string, ModuleNode>) {
    this.#context = context;
    this.nodes = nodes;
  }

  /** The module that `request` names. */
  get(request: Request): ModuleNode {
    return this.nodes.get(idOf(request))!;
  }

  /** `root` and its static imports in evaluation order, skipping `except`. */
  evaluationOrder(
    root: ModuleNode,
    except: ReadonlySet<ModuleNode> = new Set(),
  ): ModuleNode[] {
    const order: ModuleNode[] = [];
    const seen = new Set([root]);
    const stack = [{ node: root, next: 0 }];
    while (stack.length > 0) {
      const top = stack.at(-1)!;
      const request = top.node.record.requests[top.next++];
      const imported = request && this.get(request);
      if (!imported) {
        order.push(top.node);
        stack.pop();
      } else if (!seen.has(imported) && !except.has(imported)) {
        seen.add(imported);
        stack.push({ node: imported, next: 0 });
      }
    }
    return order;
  }

  /** Resolves an import of `importer`; reports it if missing or ambiguous. */
  bind(importer: ModuleNode, imported: Imported): Binding | undefined {
    const node = this.get(imported.from);
    const { name, start } = imported;
    if (name === undefined) return { node, slot: undefined };

    const bindings = this.#resolve(node, name);
    if (bindings.length === 1) return bindings[0];

    this.hasErrors = true;
    const { reason, fix } = this.#explain(node, name, bindings);
    this.#context.report(
      new AssetSyntaxError(reason, { ...importer.record.locate(start), fix }),
    );
    return undefined;
  }

  /** All that `node` exports without ambiguity, sorted by name. */
  namespace(node: ModuleNode): Map<string, Binding> {
    const namespace = new Map<string, Binding>();
    for (const name of [...this.#providersOf(node).keys()].sort()) {
      const bindings = this.#resolve(node, name);
      if (bindings.length === 1) namespace.set(name, bindings[0]!);
    }
    return namespace;
  }

  /** The error for a name that resolves to no binding, or to several. */
  #explain(
    node: ModuleNode,
    name: string,
    [first, second]: readonly Binding[],
  ): { reason: string; fix: string } {
    if (first && second) {
      return {
        reason:
          `"${node.id}" has two exports named "${name}", from "${first.node.id}" and "${second.node.id}"`,
        fix: "Import it from one of those, or re-export one by name",
      };
    }

    const match = nearest(name, this.namespace(node).keys());
    return {
      reason: `"${node.id}" does not export "${name}"`,
      fix: match
        ? `Did you mean "${match}"?`
        : adviceOnMissing(node.path, name),
    };
  }

  /** By name: the modules that export it, among `node` and its `export *`. */
  #providersOf(node: ModuleNode): Map<string, ModuleNode[]> {
    const cached = this.#providers.get(node);
    if (cached) return cached;

    const providers = new Map<string, ModuleNode[]>();
    const reached = new Set([node]);
    for (const provider of reached) {
      for (const name of provider.record.exports.keys()) {
        const others = providers.get(name);
        if (others) others.push(provider);
        else providers.set(name, [provider]);
      }
      for (const star of provider.record.stars) reached.add(this.get(star));
    }
    this.#providers.set(node, providers);
    return providers;
  }

  /** Every binding that an export resolves to. Two make it ambiguous. */
  #resolve(node: ModuleNode, name: string): Binding[] {
    const entry = node.record.exports.get(name);
    if (typeof entry === "number") return [{ node, slot: entry }];

    const bindings = this.#followReExports(node, name);
    const resolved = this.#resolved.get(node) ?? new Map();
    resolved.set(name, bindings);
    this.#resolved.set(node, resolved);
    return bindings;
  }

  /** Searches breadth first. Both maps are keyed so as to drop repeats. */
  #followReExports(root: ModuleNode, rootName: string): Binding[] {
    const found = new Map<string, Binding>();
    const queue = new Map([["", [root, rootName] as const]]);
    function add(binding: Binding): void {
      found.set(`${binding.slot}${binding.node.id}`, binding);
    }
    function follow(node: ModuleNode, name: string): void {
      queue.set(`${node.id}\0${name}`, [node, name]);
    }

    let fallback: Binding | undefined;
    for (const [node, name] of queue.values()) {
      const cached = this.#resolved.get(node)?.get(name);
      const entry = node.record.exports.get(name);
      if (cached) {
        cached.forEach(add);
      } else if (typeof entry === "number") {
        add({ node, slot: entry });
      } else if (entry) {
        const from = this.get(entry.from);
        if (entry.name === undefined) add({ node: from, slot: undefined });
        else follow(from, entry.name);
      } else if (name !== "default") {
        if (node.record.hasUnknownExports) {
          fallback = { node, slot: UNKNOWN_SLOT };
        }
        for (const next of this.#starsToSearch(node, name, root)) {
          follow(next, name);
        }
      }
    }
    return found.size === 0 && fallback ? [fallback] : [...found.values()];
  }

  /**
   * Where to look for a name that `node` can only have through `export *`. If a
   * single module below the root has it, nothing can shadow it, so the search
   * goes straight there.
   */
  #starsToSearch(
    node: ModuleNode,
    name: string,
    root: ModuleNode,
  ): ModuleNode[] {
    if (node === root) {
      const providers = this.#providersOf(root).get(name);
      if (providers?.length === 1) return providers;
    }
    return node.record.stars.map((star) => this.get(star));
  }
}
