// Mounts the islands of each framework. The libraries are handed in by the
// modules that src/delegates/javascript/islands/frameworks.ts writes.

/** What to mount. */
interface IslandInstance {
  readonly component: unknown;
  readonly props: object;
  /** The prefix of the ids that `useId` generates. */
  readonly prefix: string;
  /** Whether the container holds what the server rendered. */
  readonly hydrates: boolean;
}

/** Mounts an island in `container`, and returns a function that unmounts it. */
export type Renderer = (
  container: Element,
  island: IslandInstance,
) => () => void;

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
  startTransition(action: () => void): void;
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

/**
 * React's error for a `<Suspense>` that the server's synchronous render left
 * pending.
 */
const LEFT_SUSPENDED = /error #419|does not support Suspense/;

/** The renderer for React. */
export function reactRenderer(react: React, isDev: boolean): Renderer {
  return (container, { component, props, prefix, hydrates }) => {
    const element = react.createElement(component, props);
    let isUnmounted = false;
    const options = {
      identifierPrefix: prefix,
      onRecoverableError(error: Error): void {
        // To React, an unmount before it got to hydrate is a failed hydration.
        if (isUnmounted || LEFT_SUSPENDED.test(error.message)) return;
        reportError(error);
      },
    };
    const root = hydrates
      ? react.hydrateRoot(container, element, options)
      : react.createRoot(container, options);

    if (!hydrates) root.render(element);
    // After an edit that throws, React Refresh only revives a root that it saw render.
    else if (isDev) react.startTransition(() => root.render(element));
    return () => {
      isUnmounted = true;
      root.unmount();
    };
  };
}

/** The renderer for Preact. */
export function preactRenderer(preact: Preact): Renderer {
  return (container, { component, props, prefix, hydrates }) => {
    const element = preact.createElement(
      PreactIds,
      { counter: [prefix, 0] },
      preact.createElement(component, props),
    );

    if (hydrates) preact.hydrate(element, container);
    else {
      // Preact would mistake the existing nodes for its own, and reuse them.
      container.replaceChildren();
      preact.render(element, container);
    }
    return () => preact.render(null, container);
  };
}

/**
 * A component that makes `useId` use `counter` below it, as Preact has no option
 * for an id prefix. Preact 10 looks on the vnode, and 11 on the component.
 */
export function PreactIds(
  this: IdCounter & { __v: IdCounter },
  { counter, children }: { counter: unknown; children: unknown },
): unknown {
  this.__m = this.__v.__m = counter;
  return children;
}
