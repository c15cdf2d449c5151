// Mounts the islands of each framework. The libraries are handed in by the
// modules that src/delegates/javascript/islands/frameworks.ts writes.

/** An island whose container a framework has taken over. */
export interface MountedIsland {
  /** Renders it for the first time, or again with new props. */
  render(component: unknown, props: object): void;
  unmount(): void;
}

/** Takes over `container`. `prefix` starts each id that components generate. */
export type Renderer = (
  container: Element,
  prefix: string,
  hydrates: boolean,
) => MountedIsland;

type CreateElement = (
  type: unknown,
  props: object,
  ...more: unknown[]
) => unknown;

interface ReactRoot {
  render(element: unknown): void;
  unmount(): void;
}

interface React {
  createElement: CreateElement;
  createRoot(container: Element, options: object): ReactRoot;
  hydrateRoot(container: Element, element: unknown, options: object): ReactRoot;
}

interface Preact {
  createElement: CreateElement;
  render(element: unknown, container: Element): void;
  hydrate(element: unknown, container: Element): void;
}

/** Where Preact counts the ids of `useId`: a prefix, and the next number. */
interface IdCounter {
  __m?: unknown;
}

/** What React says of a `<Suspense>` that a synchronous render had to leave. */
const LEFT_SUSPENDED = /error #419|does not support Suspense/;

/** The renderer for React. */
export function reactRenderer(react: React): Renderer {
  return (container, identifierPrefix, hydrates) => {
    const options = { identifierPrefix, onRecoverableError: reportUnexpected };
    let root = hydrates ? undefined : react.createRoot(container, options);
    return {
      render(component, props) {
        const element = react.createElement(component, props);
        if (root) root.render(element);
        else root = react.hydrateRoot(container, element, options);
      },
      unmount: () => root?.unmount(),
    };
  };
}

/** The renderer for Preact. */
export function preactRenderer(preact: Preact): Renderer {
  return (container, prefix, hydrates) => {
    const counter = [prefix, 0];
    let render = hydrates ? preact.hydrate : preact.render;
    // It would take what is there for its own work.
    if (!hydrates) container.replaceChildren();
    return {
      render(component, props) {
        const child = preact.createElement(component, props);
        render(preact.createElement(PreactIds, { counter }, child), container);
        render = preact.render;
      },
      unmount: () => preact.render(null, container),
    };
  };
}

/**
 * Has `useId` count with `counter` below it, as Preact has no option for that.
 * Preact 10 looks on the vnode, and 11 on the component.
 */
export function PreactIds(
  this: IdCounter & { __v: IdCounter },
  { counter, children }: { counter: unknown; children: unknown },
): unknown {
  this.__m = this.__v.__m = counter;
  return children;
}

function reportUnexpected(error: Error): void {
  if (!LEFT_SUSPENDED.test(error.message)) reportError(error);
}
