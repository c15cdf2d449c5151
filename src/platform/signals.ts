// Observes the signals that ask a process to end, without changing what they do.
import { IS_WINDOWS } from "./paths.ts";

type Signal = "SIGINT" | "SIGTERM";

interface Runtime {
  readonly internal: symbol;
  readonly [internal: symbol]:
    | { core?: { resources?(): Record<number, string> } }
    | undefined;
  addSignalListener(signal: Signal, listener: () => void): void;
  removeSignalListener(signal: Signal, listener: () => void): void;
}

const deno = (globalThis as unknown as { Deno?: Runtime }).Deno;
const SIGNALS: Signal[] = IS_WINDOWS ? ["SIGINT"] : ["SIGINT", "SIGTERM"];

/**
 * Calls `action` when a graceful shutdown begins, and returns a function that
 * cancels this. A listener keeps its signal from ending the process, so this
 * only listens where the app or `deno serve` already does.
 */
export function onShutdown(action: () => void): () => void {
  function stop(): void {
    for (const remove of removers.splice(0)) remove();
  }
  const removers = SIGNALS.map((signal) =>
    joinListeners(signal, () => {
      stop();
      action();
    })
  );
  return stop;
}

/** Adds `listener` only if `signal` has others. Returns its remover. */
function joinListeners(signal: Signal, listener: () => void): () => void {
  const { process } = globalThis;
  const others = process.rawListeners(signal) as (() => void)[];
  if (others.length > 0) {
    // It must be gone before a library such as signal-exit raises the signal
    // again, so it goes first. Deno's `prependListener` would put it last.
    process.on(signal, listener);
    for (const other of others) process.off(signal, other).on(signal, other);
    return () => process.off(signal, listener);
  }
  if (!deno) return () => {};

  // Deno lists no listeners, but opens a resource for the first of each signal.
  const before = countSignalResources(deno);
  const remove = (): void => deno.removeSignalListener(signal, listener);
  deno.addSignalListener(signal, listener);
  if (before === 0 || countSignalResources(deno) > before) remove();
  return remove;
}

/** Reads an unstable API. If that is gone, no signal appears to be handled. */
function countSignalResources(runtime: Runtime): number {
  const table = runtime[runtime.internal]?.core?.resources?.() ?? {};
  return Object.values(table).filter((name) => name === "signal").length;
}
