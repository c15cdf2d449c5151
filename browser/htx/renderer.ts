// Updates a DOM tree in place to match the `node` and `close` calls of a template.

/**
 * Flags a call that renders an element. The flags are the low three bits of the
 * last argument of `node`; the other bits are the call's `place`.
 */
export const ELEMENT = 1;
/** Flags an element with no children, which no `close` follows. */
export const CHILDLESS = 2;
/** Flags an element in a namespace, such as SVG. */
const XMLNS = 4;

/** Which call of the template a node came from. */
export interface Mark {
  readonly place: number;
  readonly key: unknown;
  /**
   * Whether the renderer created the node. If not, the template passed it as a
   * value.
   */
  readonly isOurs: boolean;
}

/** One call of `node`, taken apart. */
export interface Call {
  /** A tag name, or a value to render as content. */
  readonly subject: unknown;
  /** Names and values, alternating. */
  readonly attributes: unknown[];
  readonly key: unknown;
  /** The number of the call in the template's source, from 1. */
  readonly place: number;
  readonly flags: number;
}

/** Reads `node(tag, name, value, …, [key], packed)` or `node(value, [key], packed)`. */
export function readCall(subject: unknown, args: unknown[]): Call {
  const attributes = args.slice(0, -1);
  const packed = args[args.length - 1] as number;
  const key = attributes.length % 2 ? attributes.pop() : undefined;
  return { subject, attributes, key, place: packed >> 3, flags: packed & 7 };
}

/** The renderer of one instance of a template. */
export class Renderer {
  rootNode: ChildNode | undefined = undefined;
  protected _marks: WeakMap<Node, Mark> = new WeakMap();
  /** The nodes that have a key, from this render and from the one before. */
  protected _keyed: Map<string | undefined, ChildNode> = new Map();
  private _earlier: Map<string | undefined, ChildNode> = new Map();
  /** The latest node; the parent itself before its first child. */
  protected _cursor: ChildNode | undefined;
  private _parent: Element | undefined;
  /** The ancestors of `_parent` that are still open. */
  private _outer: (Element | undefined)[] = [];
  /** The latest node that the template passed as a value. */
  private _given: Node | undefined;

  /** Renders one element or one piece of content. */
  node(subject: unknown, ...args: unknown[]): void {
    const call = readCall(subject, args);
    const { key, place, flags } = call;
    if (place === 1 || !this._parent) this._begin();

    const parent = this._parent;
    const candidate = parent ? this._candidate(place) : this.rootNode;
    const mark = this._marks.get(candidate!);
    const id = keyedId(call);
    const known = mark?.place === place && mark.key == key
      ? candidate!
      : this._earlier.get(id);
    this._earlier.delete(id);

    const node = flags & ELEMENT
      ? renderElement(call, known as Element | undefined, parent)
      : this._content(subject, known);
    this._marks.set(node, { place, key, isOurs: node !== this._given });
    if (id) this._keyed.set(id, node);
    if (!parent) this.rootNode = node;
    else if (node !== candidate) insertNode(parent, node, candidate ?? null);

    this._cursor = node;
    if (flags & ELEMENT && !(flags & CHILDLESS)) {
      this._outer.push(parent);
      this._parent = node as Element;
    }
  }

  /** Ends open elements, and removes the children that they no longer have. */
  close(count = 1): void {
    while (count-- > 0) {
      while (this._next()) this._next()!.remove();
      this._cursor = this._parent;
      this._parent = this._outer.pop();
    }
  }

  private _begin(): void {
    this._earlier = this._keyed;
    this._keyed = new Map();
    this._parent = this._cursor = undefined;
    this._outer = [];
  }

  private _next(): ChildNode | null {
    return this._cursor === this._parent
      ? this._parent!.firstChild
      : this._cursor!.nextSibling;
  }

  /**
   * Removes the nodes of calls that this render skipped, and returns the next
   * node.
   */
  private _candidate(place: number): ChildNode | null {
    let next = this._next();
    while (next && (this._marks.get(next)?.place ?? place) < place) {
      next.remove();
      next = this._next();
    }
    return next;
  }

  private _content(subject: unknown, known: ChildNode | undefined): ChildNode {
    const value = rendersItself(subject) ? subject.render() : subject;
    if (value instanceof Node) return this._given = value as ChildNode;

    const text = String(value ?? "");
    if (!this._marks.get(known!)?.isOurs) return document.createTextNode(text);
    const node = known as Text;
    if (node.data !== text) node.data = text;
    return node;
  }
}

function rendersItself(value: unknown): value is { render(): unknown } {
  return typeof (value as { render?: unknown })?.render === "function";
}

const OBJECT_IDS = { byObject: new WeakMap<object, number>(), count: 0 };

/** The id that distinguishes a keyed call from the other iterations of its loop. */
function keyedId({ key, place }: Call): string | undefined {
  if (!key && key !== 0) return undefined;
  if (typeof key !== "object") return `${place} ${key}`;
  const { byObject } = OBJECT_IDS;
  if (!byObject.has(key)) byObject.set(key, ++OBJECT_IDS.count);
  return `${place} object ${byObject.get(key)}`;
}

function renderElement(
  { subject, attributes, flags }: Call,
  known: Element | undefined,
  parent: Element | undefined,
): Element {
  const tag = subject as string;
  const namespace = () =>
    attributes.find((_, i) => i % 2 && attributes[i - 1] === "xmlns") ??
      parent!.namespaceURI;
  const element = known ??
    (flags & XMLNS
      ? document.createElementNS(namespace() as string, tag)
      : document.createElement(tag));
  for (let i = 0; i < attributes.length; i += 2) {
    setAttribute(element, attributes[i] as string, attributes[i + 1]);
  }
  return element;
}

/** Uses `moveBefore` where it can, which keeps focus, playback and the like. */
function insertNode(
  parent: Element & { moveBefore?(node: Node, before: Node | null): void },
  node: Node,
  before: Node | null,
): void {
  const isMove = node.parentNode === parent && node.isConnected;
  if (parent.moveBefore && isMove) parent.moveBefore(node, before);
  else parent.insertBefore(node, before);
}

/** Sets an attribute, or the property that stands for it; `null` removes it. */
export function setAttribute(
  element: Element,
  name: string,
  given: unknown,
): void {
  const value = name === "class" && Array.isArray(given)
    ? given.filter(Boolean).join(" ") || null
    : given;
  const property = `${element.localName} ${name}`;
  if (property === "input value") {
    Object.assign(element, { value: value ?? null });
  } else if (property === "input checked" || property === "option selected") {
    Object.assign(element, { [name]: Boolean(value) });
  } else if (value === null || value === undefined || value === false) {
    element.removeAttribute(name);
  } else {
    const text = value === true ? "" : String(value);
    // Setting some attributes again, such as a frame's source, has effects.
    if (element.getAttribute(name) === text) return;
    if (name.startsWith("xlink:")) {
      element.setAttributeNS("http://www.w3.org/1999/xlink", name, text);
    } else element.setAttribute(name, text);
  }
}
