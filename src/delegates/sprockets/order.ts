// The order in which Sprockets joins files.
import type { AssetError, Place } from "../../errors.ts";
import type { Awaitable } from "../../pipeline/delegate.ts";

/** Which files the directives of one file join. Paths are logical. */
export interface Requirements {
  /** In order; the file's own path stands for `require_self`. */
  readonly required: readonly string[];
  readonly stubbed: readonly string[];
  /** Where the first of those directives is. */
  readonly place: Place;
  /** The errors that only count where the files are joined. */
  readonly errors: readonly AssetError[];
}

/** The files that one file wants before itself. */
export type Needs = (path: string) => Awaitable<readonly string[]>;

/** The files of the bundle of `entry`, without `stubbed` and all that those need. */
export async function joinOrder(
  entry: string,
  { stubbed, needsOf }: { stubbed: readonly string[]; needsOf: Needs },
): Promise<string[]> {
  const wanted = await walk([entry], needsOf);
  const leftOut = await walk(stubbed, needsOf);
  return [...wanted].filter((path) => !leftOut.has(path));
}

/**
 * A file follows what it needs, unless it is met again before those are done:
 * then it goes there. That is how `require_self` works, and how a cycle ends.
 */
async function walk(
  starts: readonly string[],
  needsOf: Needs,
): Promise<Set<string>> {
  const order = new Set<string>();
  const entered = new Set<string>();
  const open: { path?: string; rest: Iterator<string> }[] = [{
    rest: starts.values(),
  }];

  while (open.length > 0) {
    const { done, value: path } = open.at(-1)!.rest.next();
    if (done) {
      const finished = open.pop()!.path;
      if (finished !== undefined) order.add(finished);
    } else if (entered.has(path)) order.add(path);
    else {
      entered.add(path);
      open.push({ path, rest: (await needsOf(path)).values() });
    }
  }
  return order;
}
