/** What a compiled template exports. */
type TemplateClass = new (context: object) => { render(): ChildNode };

const PLACEMENTS = {
  append: "append",
  prepend: "prepend",
  before: "before",
  after: "after",
  replace: "replaceWith",
} as const;

/** The pending `didRender` calls. Present only during a render. */
let renderQueue: (() => void)[] | undefined;

/** Runs an action that renders; the outermost one then calls each `didRender`. */
export function withRenderQueue(action: () => void): void {
  if (renderQueue) return action();
  const callbacks: (() => void)[] = renderQueue = [];
  try {
    action();
  } finally {
    renderQueue = undefined;
  }
  for (const callback of callbacks) callback();
}

/** An object that a template renders, with itself as `this`. */
export class Component {
  declare template: InstanceType<TemplateClass>;
  declare node: ChildNode | undefined;
  /** A subclass may define this, to be called after each render. */
  didRender?(initial: boolean): void;

  constructor(Template: TemplateClass) {
    this.template = new Template(this);
  }

  /** Updates the component's node, and returns it. */
  render(): ChildNode {
    const initial = !this.node;
    if (initial && !renderQueue) {
      throw "A component must be mounted, or rendered by another, first";
    }
    withRenderQueue(() => {
      this.node = this.template.render();
      renderQueue!.push(() => this.didRender?.(initial));
    });
    return this.node!;
  }

  /** Renders and inserts. Takes a placement and a target, in either order. */
  mount(...args: (keyof typeof PLACEMENTS | Element)[]): void {
    const placement = args.find((arg) => typeof arg === "string") ?? "append";
    const target = args.find((arg) => typeof arg === "object") ?? document.body;
    if (!Object.keys(PLACEMENTS).includes(placement)) {
      throw `Unknown placement "${placement}"`;
    }
    withRenderQueue(() => target[PLACEMENTS[placement]](this.render()));
  }
}
