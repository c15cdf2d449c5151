// The order in which Sprockets joins files.
import type { Awaitable } from "../../async.ts";
import type { AssetError, Place } from "../../errors.ts";

/** A file that a directive requires or stubs. */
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
  /** The errors to report only if the files are joined, rather than imported. */
  readonly errors: readonly AssetError[];
}

/** Returns the files that must come before the one at a logical path. */
export type Needs = (path: string) => Awaitable<readonly Requirement[]>;

/** The logical paths of the bundle of `entry`, without `stubbed` and all that those need. */
export async function joinOrder(
  entry: string,
  { stubbed, needsOf }: { stubbed: readonly Requirement[]; needsOf: Needs },
): Promise<string[]> {
  const required = await walk([{ path: entry }], needsOf);
  const excluded = await walk(stubbed, needsOf);
  const excludedPaths = new Set(excluded.map(({ path }) => path));

  // An index file that is required by both names goes where its folder is named.
  const namedByFolder = new Set(
    required.filter(({ by }) => by === "folder").map(({ path }) => path),
  );
  return required
    .filter(({ path }) => !excludedPaths.has(path))
    .filter(({ path, by }) => by === "folder" || !namedByFolder.has(path))
    .map(({ path }) => path);
}

/** A file whose requirements are being walked. The first frame has no file. */
interface Frame {
  readonly file?: Requirement;
  readonly remaining: Iterator<Requirement>;
}

/**
 * A file follows what it needs, unless it is met again before those are done:
 * then it goes there. That is how `require_self` works, and how a cycle ends.
 */
async function walk(
  starts: readonly Requirement[],
  needsOf: Needs,
): Promise<Requirement[]> {
  const order = new Map<string, Requirement>();
  const entered = new Set<string>();
  const stack: Frame[] = [{ remaining: starts.values() }];

  while (stack.length > 0) {
    const { file: current, remaining } = stack.at(-1)!;
    const { done, value } = remaining.next();
    if (done) stack.pop();
    const file = done || value.by === "self" ? current : value;
    if (!file) continue;

    const key = `${file.by}${file.path}`;
    if (entered.has(key)) {
      // A map keeps the position at which a key was first set.
      order.set(key, file);
    } else {
      entered.add(key);
      const needs = await needsOf(file.path);
      stack.push({ file, remaining: needs.values() });
    }
  }
  return [...order.values()];
}
