// A page may have any islands in any order, and each links its own stylesheets.
// So what islands share gets a file of its own, which the loader applies once.
import type {
  Companion,
  LinkContext,
  Planning,
} from "../../../pipeline/contexts.ts";
import { quickHash } from "../../../text/quick_hash.ts";
import type { ScriptGraph } from "../plan/graph.ts";
import { joinStylesheets } from "../stylesheets.ts";

/** Notes which islands import each stylesheet. */
export function noteSheetUsers(
  planning: Planning,
  graph: ScriptGraph,
): void {
  const users = new Map<string, string[]>();
  for (const island of graph.islands) {
    const sheets = [...graph.reach(island)].flatMap((node) => node.stylesheets);
    for (const sheet of new Set(sheets)) {
      if (!users.get(sheet)?.push(island)) users.set(sheet, [island]);
    }
  }
  for (const [sheet, paths] of users) {
    planning.note(`islands of ${sheet}`, quickHash(paths.join()));
  }
}

/** The files for an island's stylesheets. Neighbours with the same users share one. */
export async function joinIslandStylesheets(
  context: LinkContext,
  paths: readonly string[],
): Promise<Companion[]> {
  const runs: string[][] = [];
  let usersBefore: string | undefined;
  for (const path of paths) {
    // The plan does not look into packages, so it cannot tell who has theirs.
    const users = context.planned(`islands of ${path}`);
    if (users !== undefined && users === usersBefore) runs.at(-1)!.push(path);
    else runs.push([path]);
    usersBefore = users;
  }

  const sheets: Companion[] = [];
  for (const run of runs) {
    sheets.push(...await joinStylesheets(context, run[0]!, run));
  }
  return sheets;
}
