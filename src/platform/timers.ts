/**
 * Calls `action` after `delay` milliseconds, without keeping the process alive.
 */
export function setBackgroundTimeout(action: () => void, delay: number): void {
  (setTimeout(action, delay) as unknown as { unref(): void }).unref();
}

/** Waits for `work` to settle, but for no more than `limit` milliseconds. */
export function waitAtMost(
  work: Promise<unknown>,
  limit: number,
): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, limit);
    work.finally(() => {
      clearTimeout(timer);
      resolve();
    });
  });
}

/** Keeps the process alive until `work` settles. */
export function keepAlive<T>(work: Promise<T>): Promise<T> {
  const stopTimer = repeat(() => {}, 60_000);
  return work.finally(stopTimer);
}

/** Settles after `time` milliseconds. */
export function delay(time: number, { keepsAlive = true } = {}): Promise<void> {
  return new Promise((resolve) => {
    if (keepsAlive) setTimeout(resolve, time);
    else setBackgroundTimeout(resolve, time);
  });
}

/** Calls `action` every `interval` milliseconds; returns a function to stop. */
export function repeat(action: () => void, interval: number): () => void {
  const timer = setInterval(action, interval);
  return () => clearInterval(timer);
}

/** Yields to the event loop, so that pending I/O is handled. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}
