// The browser's side of HTX. It is text, as it is an asset and not our code.
import type { BuildOptions } from "../../options.ts";

/** Where templates import the runtime from. */
export const RUNTIME_PATH = "/htx/htx.js";

const RUNTIME = `const ELEMENT = 1, CHILDLESS = 2, XMLNS = 4;

/** Brings a tree of nodes into line with the calls that a template makes. */
class Renderer {
  constructor() {
    this.rootNode = undefined;
    this._keys = new WeakMap();
    this._keyed = new Map();
  }

  /** node(tag, name, value, …, [key], packed) or node(value, [key], packed) */
  node(subject, ...args) {
    const packed = args.pop();
    const key = args.length % 2 ? args.pop() : undefined;
    const place = packed >> 3;
    if (place === 1 || !this._parent) {
      this._earlier = this._keyed;
      this._keyed = new Map();
      this._parent = this._cursor = undefined;
      this._outer = [];
    }
    const parent = this._parent;
    const candidate = parent ? this._candidate(place) : this.rootNode;
    const keys = this._keys.get(candidate);
    const id = key || key === 0 ? \`\${place} \${typeof key === "object" ? idOf(key) : key}\` : undefined;
    let node = keys?.place === place && keys.key == key ? candidate : this._earlier.get(id);
    this._earlier.delete(id);

    if (packed & ELEMENT) {
      node ??= packed & XMLNS
        ? document.createElementNS(attributeIn(args, "xmlns") ?? parent.namespaceURI, subject)
        : document.createElement(subject);
      for (let i = 0; i < args.length; i += 2) setAttribute(node, args[i], args[i + 1]);
    } else node = this._content(subject, node);
    this._keys.set(node, { place, key, isOurs: node !== this._given });
    if (id) this._keyed.set(id, node);

    if (!parent) this.rootNode = node;
    else if (node !== candidate) insert(parent, node, candidate);
    this._cursor = node;
    if (packed & ELEMENT && !(packed & CHILDLESS)) {
      this._outer.push(parent);
      this._parent = node;
    }
  }

  /** Ends open elements, and removes the children that they no longer have. */
  close(count = 1) {
    while (count-- > 0) {
      for (let next; (next = this._next());) next.remove();
      this._cursor = this._parent;
      this._parent = this._outer.pop();
    }
  }

  _next() {
    return this._cursor === this._parent ? this._parent.firstChild : this._cursor.nextSibling;
  }

  _candidate(place) {
    let next;
    while ((next = this._next()) && this._keys.get(next)?.place < place) next.remove();
    return next;
  }

  _content(value, node) {
    if (typeof value?.render === "function") value = value.render();
    if (value instanceof Node) return this._given = value;
    const text = String(value ?? "");
    if (!this._keys.get(node)?.isOurs) return document.createTextNode(text);
    if (node.data !== text) node.data = text;
    return node;
  }
}

const ids = new WeakMap();
let idCount = 0;

function idOf(object) {
  if (!ids.has(object)) ids.set(object, ++idCount);
  return \`object \${ids.get(object)}\`;
}

function attributeIn(args, name) {
  return args.find((_, i) => i % 2 && args[i - 1] === name);
}

/** Where it can, a move keeps focus, playback and the like. */
function insert(parent, node, before) {
  if (parent.moveBefore && node.parentNode === parent && node.isConnected) parent.moveBefore(node, before);
  else parent.insertBefore(node, before);
}

function setAttribute(node, name, value) {
  if (name === "class" && Array.isArray(value)) value = value.filter(Boolean).join(" ") || null;
  const property = \`\${node.localName} \${name}\`;
  if (property === "input value") node.value = value ?? null;
  else if (property === "input checked" || property === "option selected") node[name] = Boolean(value);
  else if (value === null || value === undefined || value === false) node.removeAttribute(name);
  else {
    const text = value === true ? "" : String(value);
    // Setting some attributes again, such as a frame's source, has effects.
    if (node.getAttribute(name) === text) return;
    if (name.startsWith("xlink:")) node.setAttributeNS("http://www.w3.org/1999/xlink", name, text);
    else node.setAttribute(name, text);
  }
}

const PLACEMENTS = { append: "append", prepend: "prepend", before: "before", after: "after", replace: "replaceWith" };
let queue;

/** Runs an action that renders; the outermost one then calls each didRender. */
function withQueue(action) {
  if (queue) return action();
  const callbacks = queue = [];
  try {
    action();
  } finally {
    queue = undefined;
  }
  for (const callback of callbacks) callback();
}

/** An object that a template renders, with itself as \`this\`. */
class Component {
  constructor(Template) {
    this.template = new Template(this);
  }

  /** Updates the component's node, and returns it. */
  render() {
    const initial = !this.node;
    if (initial && !queue) throw "A component must be mounted, or rendered by another, first";
    withQueue(() => {
      this.node = this.template.render();
      queue.push(() => this.didRender?.(initial));
    });
    return this.node;
  }

  /** Renders and inserts. Takes a placement and a target, in either order. */
  mount(...args) {
    const placement = args.find((arg) => typeof arg === "string") ?? "append";
    const target = args.find((arg) => typeof arg === "object") ?? document.body;
    if (!Object.keys(PLACEMENTS).includes(placement)) throw \`Unknown placement "\${placement}"\`;
    withQueue(() => target[PLACEMENTS[placement]](this.render()));
  }
}
`;

/** The runtime: a module, or for a shared scope a script that fills `HTX`. */
export function writeRuntime({ sharesScope }: BuildOptions): string {
  return sharesScope
    ? `((HTX) => {\n"use strict";\n${RUNTIME}\nObject.assign(HTX, { Renderer, Component });\n})(globalThis.HTX ||= {});\n`
    : `${RUNTIME}\nexport { Component, Renderer };\n`;
}
