// Without the `entries` option, every file is an entry by default. This takes
// out the scripts and stylesheets that are only imported by module entries.
import type { PlanContext } from "../../../pipeline/interface/mod.ts";
import { splitSection } from "../../../sources/paths.ts";
import { isScopedCopy } from "../../css/modules/paths.ts";
import type { Choice } from "./choose.ts";
import type { ScriptGraph } from "./graph.ts";

/**
 * The `candidates` that no script imports. The scripts of an import cycle all
 * count, if nothing outside the cycle imports them.
 */
export function topScripts(
  graph: ScriptGraph,
  candidates: readonly string[],
): string[] {
  if (candidates.length === 0) return [];

  const importers = importersIn(graph);
  const importsOf = (path: string) => graph.nodes.get(path)!.imports;
  const importersOf = (path: string) => importers.get(path) ?? [];

  const tops = new Set(
    [...graph.nodes.keys()].filter((path) => !importers.has(path)),
  );
  const covered = reachable(tops, importsOf);

  // What those do not cover is in a cycle, or below one.
  for (const path of graph.nodes.keys()) {
    if (covered.has(path)) continue;
    const below = reachable([path], importsOf);
    const above = reachable([path], importersOf);
    const isTopCycle = [...above].every((importer) => below.has(importer));
    if (!isTopCycle) continue;

    for (const member of above) tops.add(member);
    for (const imported of below) covered.add(imported);
  }
  return candidates.filter((path) => tops.has(path));
}

/** The scripts that import each script. */
function importersIn(graph: ScriptGraph): Map<string, string[]> {
  const importers = new Map<string, string[]>();
  for (const { path, imports } of graph.nodes.values()) {
    for (const imported of imports) {
      const others = importers.get(imported);
      if (others) others.push(path);
      else importers.set(imported, [path]);
    }
  }
  return importers;
}

/** Removes from the default entries the files that are only parts of modules. */
export async function absorbParts(
  context: PlanContext,
  graph: ScriptGraph,
  choices: ReadonlyMap<string, Choice>,
): Promise<void> {
  const kept = new Set(choices.keys());
  // Each of these maps a file to an entry that includes it.
  const scripts = new Map<string, string>();
  const sheets = new Map<string, string>();
  for (const [root, { oneScope }] of choices) {
    // The files of an entry that fits one scope are each published too.
    for (const path of oneScope?.paths ?? []) kept.add(path);
    if (!oneScope?.obstacle) continue;

    for (const { path, stylesheets } of graph.reach(root)) {
      scripts.set(path, root);
      for (const sheet of stylesheets) sheets.set(sheet, root);
    }
  }

  if (sheets.size > 0) {
    await addImportedSheets(context, sheets);
    await dropSheetsOfOthers(context, sheets);
  }

  for (const [path, root] of [...scripts, ...sheets]) {
    if (!kept.has(path) && context.isDefaultEntry(path)) {
      context.absorb(path, root);
    }
  }
}

/** Adds what `sheets` import, and absorbs the files that their steps inlined. */
async function addImportedSheets(
  context: PlanContext,
  sheets: Map<string, string>,
): Promise<void> {
  for (const [path, root] of sheets) {
    const { imports, absorbed } = await context.inspect(path);
    for (const inlined of absorbed) {
      if (context.isDefaultEntry(inlined)) context.absorb(inlined, root);
    }

    const parts = [...imports];
    // The scoped rules of a CSS Module stand for the file that they come from.
    if (isScopedCopy(path)) parts.push(splitSection(path)!.host);
    for (const part of parts) {
      if (!sheets.has(part)) sheets.set(part, root);
    }
  }
}

/** Deletes from `sheets` all that some other stylesheet entry imports. */
async function dropSheetsOfOthers(
  context: PlanContext,
  sheets: Map<string, string>,
): Promise<void> {
  const others = new Set(
    context.entriesOf("text/css").filter((path) => !sheets.has(path)),
  );
  for (const path of others) {
    sheets.delete(path);
    const { imports } = await context.inspect(path);
    for (const imported of imports) others.add(imported);
  }
}

/** `starts`, and all that following `edgesOf` leads to. */
function reachable(
  starts: Iterable<string>,
  edgesOf: (path: string) => readonly string[],
): Set<string> {
  const reached = new Set(starts);
  for (const path of reached) {
    for (const next of edgesOf(path)) reached.add(next);
  }
  return reached;
}
