// Under `dev`, an edited template renders again in place. Nodes are known by the
// number of their call, which an edit shifts, so they are first matched anew.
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
  /** Weak, so that a component that is gone can go. */
  instances?: Set<WeakRef<HotInstance>>;
  cleanUp?: FinalizationRegistry<WeakRef<HotInstance>>;
}

/** An instance lasts as long as its node, even if the app has let go of it. */
const INSTANCES_BY_NODE = new WeakMap<Node, HotInstance>();

/** A call with those that it encloses. */
interface Sketch extends Call {
  readonly children: Sketch[];
}

/**
 * Gives the function that makes the `render` of a template's instance. With
 * `hot`, the instances of earlier versions take this version over.
 */
export function hotTemplate(
  render: Render,
  hot: { data: TemplateData; accept(callback: () => void): void } | undefined,
): (context: object) => () => ChildNode {
  const data = hot?.data ?? {};
  const instances = data.instances ??= new Set();
  const cleanUp = data.cleanUp ??= new FinalizationRegistry(
    instances.delete.bind(instances),
  );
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
      this.#renderer.adopt(sketchOf(render, this.#context));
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

/** The calls that `render` makes, with no node touched. */
function sketchOf(render: Render, context: object): Sketch | undefined {
  const open: Sketch[][] = [[]];
  render.call(context, {
    rootNode: undefined,
    node(subject, ...args) {
      const sketch = { ...readCall(subject, args), children: [] };
      open.at(-1)!.push(sketch);
      const { flags, children } = sketch;
      if (flags & ELEMENT && !(flags & CHILDLESS)) open.push(children);
    },
    close: (count = 1) => void open.splice(-count),
  });
  return open[0]![0];
}

class AdoptingRenderer extends Renderer {
  /** The latest call for each node. */
  readonly #calls = new WeakMap<Node, Call>();

  override node(subject: unknown, ...args: unknown[]): void {
    super.node(subject, ...args);
    this.#calls.set(this._cursor!, readCall(subject, args));
  }

  /** Has the nodes that it can keep answer to the calls of `root`. */
  adopt(root: Sketch | undefined): void {
    const node = this.rootNode;
    this._keyed = new Map();
    if (node && root && isSameKind(this.#calls.get(node), root)) {
      this.#adoptNode(node, root);
    } else this.rootNode = undefined;
  }

  #adoptNode(node: ChildNode, sketch: Sketch): void {
    const { place, key } = sketch;
    this._marks.set(node, { ...this._marks.get(node)!, place, key });
    if (!(sketch.flags & ELEMENT)) return;

    const kept = attributeNamesOf(sketch);
    for (const name of attributeNamesOf(this.#calls.get(node)!)) {
      if (!kept.includes(name)) setAttribute(node as Element, name, null);
    }
    // What a script put into an element that the template left empty stays.
    const wasEmpty = this.#calls.get(node)!.flags & CHILDLESS;
    if (wasEmpty && sketch.flags & CHILDLESS) return;

    const children = [...node.childNodes];
    const matches = matchInOrder(
      children.map((child) => this.#calls.get(child)),
      sketch.children,
    );
    for (const [index, child] of children.entries()) {
      if (matches.has(index)) this.#adoptNode(child, matches.get(index)!);
      else child.remove();
    }
  }
}

/** Pairs old calls, by index, with new ones: the same first, then those alike. */
function matchInOrder(
  calls: readonly (Call | undefined)[],
  sketches: readonly Sketch[],
): Map<number, Sketch> {
  /** The index of the call that each sketch has got. */
  const taken: (number | undefined)[] = sketches.map(() => undefined);
  for (const isMatch of [isSameElement, isSameTag, isSameKind]) {
    let from = 0;
    for (const [at, sketch] of sketches.entries()) {
      if (taken[at] === undefined) {
        const limit = taken.slice(at).find((index) => index !== undefined);
        const offset = calls.slice(from, limit)
          .findIndex((call) => isMatch(call, sketch));
        if (offset >= 0) taken[at] = from + offset;
      }
      if (taken[at] !== undefined) from = taken[at] + 1;
    }
  }
  return new Map(
    taken.flatMap((index, at) =>
      index === undefined ? [] : [[index, sketches[at]!] as const]
    ),
  );
}

function isSameKind(call: Call | undefined, other: Call): boolean {
  if (!call || call.key != other.key) return false;
  return (call.flags | other.flags) & ELEMENT ? isSameTag(call, other) : true;
}

function isSameTag(call: Call | undefined, other: Call): boolean {
  return Boolean(call && call.flags & other.flags & ELEMENT) &&
    call!.subject === other.subject && call!.key == other.key;
}

function isSameElement(call: Call | undefined, other: Call): boolean {
  return isSameTag(call, other) &&
    call!.attributes.length === other.attributes.length &&
    call!.attributes.every((value, index) => value === other.attributes[index]);
}

function attributeNamesOf({ attributes }: Call): string[] {
  return attributes.filter((_, index) => index % 2 === 0) as string[];
}
