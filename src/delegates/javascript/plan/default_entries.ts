// With no `entries`, what only module entries import is no entry itself.
import type { PlanContext } from "../../../pipeline/interface/mod.ts";
import { splitSection } from "../../../sources/paths.ts";
import { isScopedCopy } from "../../css/modules/paths.ts";
import type { Choice } from "./choose.ts";
import type { ScriptGraph } from "./graph.ts";

/** Those of `candidates` that no other script imports, but in a cycle of theirs. */
export function topScripts(
  graph: ScriptGraph,
  candidates: readonly string[],
): string[] {
  const importers = new Map<string, string[]>();
  for (const { path, imports } of graph.nodes.values()) {
    for (const each of imports) {
      if (!importers.get(each)?.push(path)) importers.set(each, [path]);
    }
  }

  const tops = new Set(
    [...graph.nodes.keys()].filter((p) => !importers.has(p)),
  );
  const covered = closureOf(tops, (path) => graph.nodes.get(path)!.imports);
  for (const path of graph.nodes.keys()) {
    if (covered.has(path)) continue;
    // No script in a cycle is more of an entry than the next.
    const below = closureOf([path], (each) => graph.nodes.get(each)!.imports);
    const above = closureOf([path], (each) => importers.get(each) ?? []);
    if ([...above].some((each) => !below.has(each))) continue;
    for (const each of above) tops.add(each);
    for (const each of below) covered.add(each);
  }
  return candidates.filter((path) => tops.has(path));
}

/** Takes the scripts and stylesheets that are only parts of modules off the entries. */
export async function absorbParts(
  planning: PlanContext,
  graph: ScriptGraph,
  choices: ReadonlyMap<string, Choice>,
): Promise<void> {
  const kept = new Set(choices.keys());
  const owners = new Map<string, string>();
  const sheets = new Map<string, string>();
  for (const [root, { oneScope }] of choices) {
    // What one scope could hold has always been published, file by file.
    for (const path of oneScope?.paths ?? []) kept.add(path);
    if (!oneScope?.obstacle) continue;
    for (const { path, stylesheets } of graph.reach(root)) {
      owners.set(path, root);
      for (const sheet of stylesheets) sheets.set(sheet, root);
    }
  }

  for (
    const [path, root] of [...owners, ...await onlyImported(planning, sheets)]
  ) {
    if (!kept.has(path) && planning.isDefaultEntry(path)) {
      planning.absorb(path, root);
    }
  }
}

/** `sheets` and what they import, less all that another stylesheet imports. */
async function onlyImported(
  planning: PlanContext,
  sheets: Map<string, string>,
): Promise<Map<string, string>> {
  if (sheets.size === 0) return sheets;
  for (const [path, root] of sheets) {
    const { imports, absorbed } = await planning.inspect(path);
    const module = isScopedCopy(path) ? [splitSection(path)!.host] : [];
    for (const each of absorbed) {
      if (planning.isDefaultEntry(each)) planning.absorb(each, root);
    }
    for (const each of [...imports, ...module]) {
      if (!sheets.has(each)) sheets.set(each, root);
    }
  }

  const others = new Set(
    planning.entriesOf("text/css").filter((p) => !sheets.has(p)),
  );
  for (const path of others) {
    sheets.delete(path);
    for (const each of (await planning.inspect(path)).imports) others.add(each);
  }
  return sheets;
}

function closureOf(
  starts: Iterable<string>,
  next: (path: string) => readonly string[],
): Set<string> {
  const reached = new Set(starts);
  for (const path of reached) for (const each of next(path)) reached.add(each);
  return reached;
}
