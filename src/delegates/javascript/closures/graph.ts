import { AssetSyntaxError } from "../../../errors.ts";
import type { BuildContext } from "../../../pipeline/interface/mod.ts";
import { nearest } from "../../../text/nearest.ts";
import { adviceOnMissing } from "../checks.ts";
import { idOf, type Imported, type Node, type Request } from "./record.ts";

/** Where an export lives: one of a module's own getters, or its namespace. */
export interface Binding {
  readonly node: Node;
  readonly slot: number | undefined;
}

/** Stands for an export that only shows when its module runs. */
const UNKNOWN_SLOT = -1;

/** The modules of a bundle, linked as the ECMAScript specification does it. */
export class Graph {
  /** Every module, by id, starting with the entry. */
  readonly nodes: ReadonlyMap<string, Node>;
  /** Whether every import has been found so far. */
  isSound = true;
  readonly #context: BuildContext;
  readonly #providers = new Map<Node, Map<string, Node[]>>();
  readonly #resolved = new Map<Node, Map<string, Binding[]>>();

  constructor(context: BuildContext, nodes: ReadonlyMap<string, Node>) {
    this.#context = context;
    this.nodes = nodes;
  }

  /** The module that `request` names. */
  get(request: Request): Node {
    return this.nodes.get(idOf(request))!;
  }

  /** `root` and its static imports but those in `except`, imports first. */
  closure(root: Node, except: ReadonlySet<Node> = new Set()): Node[] {
    const order: Node[] = [];
    const seen = new Set([root]);
    const stack = [{ node: root, next: 0 }];
    for (let top; (top = stack.at(-1));) {
      const request = top.node.record.requests[top.next++];
      const node = request && this.get(request);
      if (!node) order.push(stack.pop()!.node);
      else if (!seen.has(node) && !except.has(node)) {
        seen.add(node);
        stack.push({ node, next: 0 });
      }
    }
    return order;
  }

  /** What `imported` of `importer` stands for; reports it if nothing. */
  bind(importer: Node, imported: Imported): Binding | undefined {
    const node = this.get(imported.from);
    const { name, start } = imported;
    if (name === undefined) return { node, slot: undefined };
    const [binding, rival] = this.#resolve(node, name);
    if (binding && !rival) return binding;

    this.isSound = false;
    const match = nearest(name, this.namespace(node).keys());
    const [reason, fix] = rival
      ? [
        `"${node.id}" has two exports named "${name}", from "${
          binding!.node.id
        }" and "${rival.node.id}"`,
        "Import it from one of those, or re-export one by name",
      ]
      : [
        `"${node.id}" does not export "${name}"`,
        match ? `Did you mean "${match}"?` : adviceOnMissing(node.path, name),
      ];
    this.#context.report(
      new AssetSyntaxError(reason, { ...importer.record.locate(start), fix }),
    );
    return undefined;
  }

  /** All that `node` exports without ambiguity, in the order of the names. */
  namespace(node: Node): Map<string, Binding> {
    const namespace = new Map<string, Binding>();
    for (const name of [...this.#providersOf(node).keys()].sort()) {
      const [binding, rival] = this.#resolve(node, name);
      if (binding && !rival) namespace.set(name, binding);
    }
    return namespace;
  }

  /** The modules that name each export, among `node` and its `export *`. */
  #providersOf(node: Node): Map<string, Node[]> {
    if (this.#providers.has(node)) return this.#providers.get(node)!;
    const providers = new Map<string, Node[]>();
    const sources = new Set([node]);
    for (const source of sources) {
      for (const name of source.record.exports.keys()) {
        if (!providers.get(name)?.push(source)) providers.set(name, [source]);
      }
      for (const star of source.record.stars) sources.add(this.get(star));
    }
    this.#providers.set(node, providers);
    return providers;
  }

  /** Every binding that an export can be traced to. Two make it ambiguous. */
  #resolve(root: Node, rootName: string): Binding[] {
    const own = root.record.exports.get(rootName);
    if (typeof own === "number") return [{ node: root, slot: own }];

    const found = new Map<string, Binding>();
    let guess: Binding | undefined;
    const add = (binding: Binding): unknown =>
      found.set(`${binding.slot}${binding.node.id}`, binding);
    const wanted = new Map([["", [root, rootName] as const]]);
    const follow = (node: Node, name: string): unknown =>
      wanted.set(`${node.id}\0${name}`, [node, name]);
    for (const [node, name] of wanted.values()) {
      const known = this.#resolved.get(node)?.get(name);
      const entry = node.record.exports.get(name);
      if (known) known.forEach(add);
      else if (typeof entry === "number") add({ node, slot: entry });
      else if (entry?.name !== undefined) {
        follow(this.get(entry.from), entry.name);
      } else if (entry) add({ node: this.get(entry.from), slot: undefined });
      else if (name !== "default") {
        if (node.record.hasUnknownExports) guess = { node, slot: UNKNOWN_SLOT };
        // Only between several does it matter which of them hides another.
        const providers = node === root && this.#providersOf(root).get(name);
        const next = providers && providers.length === 1
          ? providers
          : node.record.stars.map((star) => this.get(star));
        for (const each of next) follow(each, name);
      }
    }
    const bindings = found.size === 0 && guess ? [guess] : [...found.values()];
    const resolved = this.#resolved.get(root) ?? new Map();
    this.#resolved.set(root, resolved.set(rootName, bindings));
    return bindings;
  }
}
