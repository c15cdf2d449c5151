/** A value, or a promise of one. */
export type Awaitable<T> = T | Promise<T>;

/** Awaited first, lets an async function recurse to any depth. */
export function unwindStack(): Promise<void> {
  return Promise.resolve();
}
