// Joins the stylesheets of islands. A page may have any islands in any order,
// and each links its own stylesheets. So the stylesheets that an island shares
// with other entries get a file of their own, which the loader applies once.
import type { Companion } from "../../../assets/loading.ts";
import type {
  BaseLinkContext,
  PlanContext,
} from "../../../pipeline/interface/mod.ts";
import { quickHash } from "../../../text/quick_hash.ts";
import type { ScriptGraph } from "../plan/graph.ts";
import type { Decision } from "../plan/notes.ts";
import { joinStylesheets, splitBefore } from "../stylesheets.ts";

/**
 * Notes, for each stylesheet of an island, a hash of the `entries` that import
 * it.
 */
export function noteSheetUsers(
  context: PlanContext,
  graph: ScriptGraph,
  entries: Iterable<string>,
): void {
  const sheetsOf = (path: string): Set<string> =>
    new Set([...graph.reach(path)].flatMap((node) => node.stylesheets));

  const users = new Map<string, string[]>();
  for (const island of graph.islands) {
    for (const sheet of sheetsOf(island)) users.set(sheet, []);
  }
  if (users.size === 0) return;

  for (const entry of entries) {
    for (const sheet of sheetsOf(entry)) users.get(sheet)?.push(entry);
  }
  for (const [sheet, paths] of users) {
    context.note(`users of ${sheet}`, quickHash(paths.join()));
  }
}

/**
 * Joins the stylesheets of an island, or of an entry that shares one with an
 * island; `undefined` for any other entry. Neighbouring stylesheets share a file
 * if the same entries import them.
 */
export async function joinAroundIslands(
  context: BaseLinkContext,
  paths: readonly string[],
  { isIsland }: Pick<Decision, "isIsland">,
): Promise<Companion[] | undefined> {
  const hasIslands = context.planned("islands") !== undefined;
  const users = hasIslands
    ? paths.map((path) => context.planned(`users of ${path}`))
    : [];
  if (!isIsland && !users.some(Boolean)) return undefined;

  const runs = splitBefore(paths, (_, index) => {
    // The plan does not look into packages, so the users of their stylesheets
    // are unknown, and may include another island.
    const mayBeShared = isIsland && users[index] === undefined;
    return mayBeShared || users[index] !== users[index - 1];
  });

  const sheets: Companion[] = [];
  for (const run of runs) {
    sheets.push(...await joinStylesheets(context, run[0]!, run));
  }
  return sheets;
}
