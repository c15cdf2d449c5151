import { clearTimeout, setInterval, setTimeout } from "node:timers";

/** Calls `action` later, unless the process has nothing else left to do. */
export function whenIdle(action: () => void, delay: number): void {
  setTimeout(action, delay).unref();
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
  const timer = setInterval(() => {}, 60_000);
  return work.finally(() => clearTimeout(timer));
}
