// The order in which Sprockets joins files.
import type { Awaitable } from "../../async.ts";
import type { AssetError, Place } from "../../errors.ts";

/** A file that is wanted. */
export interface Requirement {
  /** Its logical path. */
  readonly path: string;
  /** Set for `require_self`, and for an index file that is named by its folder. */
  readonly by?: "self" | "folder" | undefined;
}

/** Which files the directives of one file join. */
export interface Requirements {
  /** In order. */
  readonly required: readonly Requirement[];
  readonly stubbed: readonly Requirement[];
  /** Where the first of those directives is. */
  readonly place: Place;
  /** The errors that only count where the files are joined. */
  readonly errors: readonly AssetError[];
}

/** The files that the one at a logical path wants before itself. */
export type Needs = (path: string) => Awaitable<readonly Requirement[]>;

/** The logical paths of the bundle of `entry`, without `stubbed` and all that those need. */
export async function joinOrder(
  entry: string,
  { stubbed, needsOf }: { stubbed: readonly Requirement[]; needsOf: Needs },
): Promise<string[]> {
  const wanted = await walk([{ path: entry }], needsOf);
  const leftOut = new Set(
    (await walk(stubbed, needsOf)).map(({ path }) => path),
  );
  // An index file that has both names goes where its folder is named.
  const byFolder = new Set(
    wanted.filter(({ by }) => by === "folder").map(({ path }) => path),
  );
  return wanted.filter(({ path, by }) =>
    !leftOut.has(path) && (by === "folder" || !byFolder.has(path))
  )
    .map(({ path }) => path);
}

/**
 * A file follows what it needs, unless it is met again before those are done:
 * then it goes there. That is how `require_self` works, and how a cycle ends.
 */
async function walk(
  starts: readonly Requirement[],
  needsOf: Needs,
): Promise<Requirement[]> {
  const keyOf = ({ path, by }: Requirement): string => `${by}${path}`;
  const order = new Map<string, Requirement>();
  const entered = new Set<string>();
  const open: { file?: Requirement; rest: Iterator<Requirement> }[] = [{
    rest: starts.values(),
  }];

  while (open.length > 0) {
    const { file: current, rest } = open.at(-1)!;
    const { done, value } = rest.next();
    if (done) open.pop();
    const file = done || value.by === "self" ? current : value;
    if (!file) continue;

    if (entered.has(keyOf(file))) order.set(keyOf(file), file);
    else {
      entered.add(keyOf(file));
      open.push({ file, rest: (await needsOf(file.path)).values() });
    }
  }
  return [...order.values()];
}
