// A page may have any islands in any order, and each links its own stylesheets.
// So what one shares with others gets a file of its own, which the loader applies once.
import type { Companion } from "../../../assets/loading.ts";
import type {
  BaseLinkContext,
  PlanContext,
} from "../../../pipeline/interface/mod.ts";
import { quickHash } from "../../../text/quick_hash.ts";
import type { ScriptGraph } from "../plan/graph.ts";
import type { Decision } from "../plan/notes.ts";
import { joinStylesheets } from "../stylesheets.ts";

/** Notes who else imports each stylesheet of an island, among `entries`. */
export function noteSheetUsers(
  planning: PlanContext,
  graph: ScriptGraph,
  entries: Iterable<string>,
): void {
  const sheetsOf = (path: string): Set<string> =>
    new Set([...graph.reach(path)].flatMap((node) => node.stylesheets));
  const users = new Map<string, string[]>(
    graph.islands.flatMap((path) => [...sheetsOf(path)]).map((s) => [s, []]),
  );
  for (const entry of users.size > 0 ? entries : []) {
    for (const sheet of sheetsOf(entry)) users.get(sheet)?.push(entry);
  }
  for (const [sheet, paths] of users) {
    planning.note(`users of ${sheet}`, quickHash(paths.join()));
  }
}

/**
 * The files for the stylesheets of an island, or of an entry that has one in
 * common with an island; nothing for any other entry. Neighbours with the same
 * users share a file.
 */
export async function joinAroundIslands(
  context: BaseLinkContext,
  paths: readonly string[],
  { isIsland }: Pick<Decision, "isIsland">,
): Promise<Companion[] | undefined> {
  const hasIslands = context.planned("islands") !== undefined;
  const users = hasIslands
    ? paths.map((p) => context.planned(`users of ${p}`))
    : [];
  if (!isIsland && !users.some(Boolean)) return undefined;

  const runs: string[][] = [];
  for (const [index, path] of paths.entries()) {
    // The plan does not look into packages, so another island may have theirs.
    const isApart = isIsland && users[index] === undefined;
    const continues = index > 0 && !isApart &&
      users[index] === users[index - 1];
    if (continues) runs.at(-1)!.push(path);
    else runs.push([path]);
  }

  const sheets: Companion[] = [];
  for (const run of runs) {
    sheets.push(...await joinStylesheets(context, run[0]!, run));
  }
  return sheets;
}
