// Under `dev`, an edited template renders again in place. A node is identified by
// the number of its call, which an edit shifts, so nodes are first renumbered.
import { Component, withRenderQueue } from "./component.ts";
import {
  type Call,
  CHILDLESS,
  ELEMENT,
  readCall,
  Renderer,
  setAttribute,
} from "./renderer.ts";

type Render = (
  this: object,
  renderer: Pick<Renderer, "node" | "close" | "rootNode">,
) => ChildNode;

/** What lasts from one version of a template to the next. */
interface TemplateData {
  render?: Render;
  /** Weak, so that a discarded component can be garbage collected. */
  instances?: Set<WeakRef<HotInstance>>;
  cleanUp?: FinalizationRegistry<WeakRef<HotInstance>>;
}

/** Keeps an instance alive as long as its node, even if the app drops it. */
const INSTANCES_BY_NODE = new WeakMap<Node, HotInstance>();

/** A call, with the calls for its children. */
interface CallTree extends Call {
  readonly children: CallTree[];
}

/**
 * Returns a factory for the `render` function of each instance of a template.
 * With `hot`, the instances of earlier versions switch to this version.
 */
export function hotTemplate(
  render: Render,
  hot: { data: TemplateData; accept(callback: () => void): void } | undefined,
): (context: object) => () => ChildNode {
  const data = hot?.data ?? {};
  data.instances ??= new Set();
  const { instances } = data;
  data.cleanUp ??= new FinalizationRegistry(instances.delete.bind(instances));
  const { cleanUp } = data;
  data.render = render;
  hot?.accept(() => {
    for (const reference of [...instances]) reference.deref()?.renderAgain();
  });

  return (context) => {
    const instance = new HotInstance(context, data);
    const reference = new WeakRef(instance);
    instances.add(reference);
    cleanUp.register(instance, reference);
    return () => instance.render();
  };
}

class HotInstance {
  readonly #context: object;
  readonly #data: TemplateData;
  readonly #renderer = new AdoptingRenderer();
  /** The version that made its nodes. */
  #rendered: Render | undefined;

  constructor(context: object, data: TemplateData) {
    this.#context = context;
    this.#data = data;
  }

  render(): ChildNode {
    const render = this.#data.render!;
    if (this.#rendered && this.#rendered !== render) {
      this.#renderer.adopt(recordCalls(render, this.#context));
    }
    this.#rendered = render;
    const node = render.call(this.#context, this.#renderer);
    INSTANCES_BY_NODE.set(node, this);
    return node;
  }

  renderAgain(): void {
    const context = this.#context;
    const before = this.#renderer.rootNode;
    if (!this.#rendered) return;

    withRenderQueue(() => {
      const isItsNode = context instanceof Component && context.node === before;
      const after = isItsNode ? context.render() : this.render();
      if (after !== before) before?.replaceWith(after);
    });
  }
}

/** Records the calls that `render` makes, without touching the DOM. */
function recordCalls(render: Render, context: object): CallTree | undefined {
  const open: CallTree[][] = [[]];
  render.call(context, {
    rootNode: undefined,
    node(subject, ...args) {
      const tree = { ...readCall(subject, args), children: [] };
      open.at(-1)!.push(tree);
      const { flags, children } = tree;
      if (flags & ELEMENT && !(flags & CHILDLESS)) open.push(children);
    },
    close(count = 1) {
      open.splice(-count);
    },
  });
  return open[0]![0];
}

/** A renderer that can reuse the nodes that an earlier version of its template made. */
class AdoptingRenderer extends Renderer {
  /** The latest call for each node. */
  readonly #calls = new WeakMap<Node, Call>();

  override node(subject: unknown, ...args: unknown[]): void {
    super.node(subject, ...args);
    this.#calls.set(this._cursor!, readCall(subject, args));
  }

  /** Renumbers the nodes that match the calls of `root`, and removes the rest. */
  adopt(root: CallTree | undefined): void {
    const node = this.rootNode;
    this._keyed = new Map();
    if (node && root && isSameKind(this.#calls.get(node), root)) {
      this.#adoptNode(node, root);
    } else this.rootNode = undefined;
  }

  #adoptNode(node: ChildNode, tree: CallTree): void {
    const { place, key } = tree;
    this._marks.set(node, { ...this._marks.get(node)!, place, key });
    if (!(tree.flags & ELEMENT)) return;

    const kept = attributeNamesOf(tree);
    for (const name of attributeNamesOf(this.#calls.get(node)!)) {
      if (!kept.includes(name)) setAttribute(node as Element, name, null);
    }
    // What a script put into an element that the template left empty stays.
    const wasEmpty = this.#calls.get(node)!.flags & CHILDLESS;
    if (wasEmpty && tree.flags & CHILDLESS) return;

    const children = [...node.childNodes];
    const matches = matchInOrder(
      children.map((child) => this.#calls.get(child)),
      tree.children,
    );
    for (const [index, child] of children.entries()) {
      if (matches.has(index)) this.#adoptNode(child, matches.get(index)!);
      else child.remove();
    }
  }
}

/**
 * Pairs old calls, by index, with new ones: identical ones first, then similar
 * ones.
 */
function matchInOrder(
  calls: readonly (Call | undefined)[],
  trees: readonly CallTree[],
): Map<number, CallTree> {
  /** For each tree: the index of the old call that it is paired with. */
  const paired: (number | undefined)[] = trees.map(() => undefined);
  for (const isMatch of [isSameElement, isSameTag, isSameKind]) {
    let from = 0;
    for (const [at, tree] of trees.entries()) {
      if (paired[at] === undefined) {
        const limit = paired.slice(at).find((index) => index !== undefined);
        const offset = calls.slice(from, limit)
          .findIndex((call) => isMatch(call, tree));
        if (offset >= 0) paired[at] = from + offset;
      }
      if (paired[at] !== undefined) from = paired[at] + 1;
    }
  }
  return new Map(
    paired.flatMap((index, at) =>
      index === undefined ? [] : [[index, trees[at]!] as const]
    ),
  );
}

function isSameKind(call: Call | undefined, other: Call): boolean {
  if (!call || call.key != other.key) return false;
  const areBothContent = !((call.flags | other.flags) & ELEMENT);
  return areBothContent || isSameTag(call, other);
}

function isSameTag(call: Call | undefined, other: Call): boolean {
  if (!call || !(call.flags & other.flags & ELEMENT)) return false;
  return call.subject === other.subject && call.key == other.key;
}

function isSameElement(call: Call | undefined, other: Call): boolean {
  return isSameTag(call, other) &&
    call!.attributes.length === other.attributes.length &&
    call!.attributes.every((value, index) => value === other.attributes[index]);
}

function attributeNamesOf({ attributes }: Call): string[] {
  return attributes.filter((_, index) => index % 2 === 0) as string[];
}
