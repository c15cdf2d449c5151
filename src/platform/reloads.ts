// `bun --hot` evaluates every module again, but keeps `globalThis`, and with it
// the timers, watchers and connections of the code that it replaces.

/** Includes the URL, so that two installed copies do not close each other. */
const KEY = Symbol.for(`darkroom.reloads ${import.meta.url}`);

const registry = globalThis as { [KEY]?: Set<() => void> };
/** The callbacks registered with this evaluation of the module. */
const closers = new Set<() => void>();

/**
 * Registers `close` to be called when, after a hot reload, the new code calls
 * this function. Returns a function that unregisters it. An app that keeps its
 * instance on `globalThis` creates no new one, so that instance stays open.
 */
export function closeWhenReplaced(close: () => void): () => void {
  const earlier = registry[KEY];
  registry[KEY] = closers;
  if (earlier && earlier !== closers) {
    for (const closeEarlier of earlier) closeEarlier();
  }

  closers.add(close);
  return () => void closers.delete(close);
}
