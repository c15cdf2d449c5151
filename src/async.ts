/** A value, or a promise of one. */
export type Awaitable<T> = T | Promise<T>;

/** Await this first in an async function, and it can recurse to any depth. */
export function unwindStack(): Promise<void> {
  return Promise.resolve();
}
