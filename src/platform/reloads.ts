// `bun --hot` evaluates every module again, but keeps `globalThis`, and with it
// the timers, watchers and connections of the code that it replaces.

/** Has the URL, so that two installed copies of Darkroom leave each other be. */
const KEY = Symbol.for(`darkroom.reloads ${import.meta.url}`);

const registry = globalThis as { [KEY]?: Set<() => void> };
/** Those of this evaluation of the module. */
const closers = new Set<() => void>();

/**
 * Has `close` called when a later evaluation of this module gets such a call,
 * unless the function returned was called. An app that keeps its instance on
 * `globalThis` makes no new one, and so keeps it open.
 */
export function closeWhenReplaced(close: () => void): () => void {
  const earlier = registry[KEY];
  registry[KEY] = closers;
  if (earlier !== closers) earlier?.forEach((each) => each());

  closers.add(close);
  return () => void closers.delete(close);
}
