/** Calls `action` later, unless the process has nothing else left to do. */
export function whenIdle(action: () => void, delay: number): void {
  (setTimeout(action, delay) as unknown as { unref(): void }).unref();
}

/** Settles as `work` does, or after `limit` milliseconds if that is sooner. */
export function atMost(work: Promise<unknown>, limit: number): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, limit);
    work.finally(() => (clearTimeout(timer), resolve()));
  });
}

/** Keeps the process alive until `work` settles. */
export function keepAlive<T>(work: Promise<T>): Promise<T> {
  return work.finally(repeat(() => {}, 60_000));
}

/** Settles after `time` milliseconds. */
export function delay(time: number, { keepsAlive = true } = {}): Promise<void> {
  return new Promise((resolve) =>
    (keepsAlive ? setTimeout : whenIdle)(resolve, time)
  );
}

/** Calls `action` again and again, until the function returned is called. */
export function repeat(action: () => void, interval: number): () => void {
  const timer = setInterval(action, interval);
  return () => clearInterval(timer);
}

/** Settles once the event loop has seen to what is waiting. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}
