import type { Awaitable } from "../pipeline/delegate.ts";

/** A hook whose code is imported when it is first called, to start up sooner. */
export function lazily<Input, Result>(
  load: () => Promise<(input: Input) => Awaitable<Result>>,
): (input: Input) => Awaitable<Result> {
  let hook: ((input: Input) => Awaitable<Result>) | undefined;
  const call = (input: Input): Awaitable<Result> =>
    hook ? hook(input) : load().then((loaded) => (hook = loaded)(input));
  // The cache tells steps apart by the text of their handlers.
  return Object.assign(call, { toString: () => String(load) });
}
