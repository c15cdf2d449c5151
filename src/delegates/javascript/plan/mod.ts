// Decides, before any linking, which scripts are entries and how each is linked.
import { LOADER_PATH } from "../../../islands/paths.ts";
import type {
  GraphContext,
  PlanContext,
} from "../../../pipeline/interface/mod.ts";
import { packageOf } from "../../../sources/paths.ts";
import { absorbInlinedSheets } from "../../css/absorb.ts";
import { planIslands } from "../islands/plan.ts";
import { noteSheetUsers } from "../islands/stylesheets.ts";
import { chooseLinkers, staysClassic } from "./choose.ts";
import { decide } from "./decisions.ts";
import { absorbParts, topScripts } from "./default_entries.ts";
import { ScriptGraph } from "./graph.ts";
import { decideHot } from "./hot.ts";
import {
  type Decision,
  decisionOf,
  noteDecisions,
  noteIslandPlan,
  notePageImports,
  noteUrlLoads,
} from "./notes.ts";
import { PageSurvey } from "./pages.ts";

/** The `plan` hook. */
export async function planScripts(planning: PlanContext): Promise<void> {
  const all = planning.entriesOf("text/javascript");
  const entries = all.filter((path) => path !== LOADER_PATH);
  const hasIslands = entries.length < all.length;
  const graph = await explore(planning, entries, { hasIslands });

  // Only `auto` takes a script off the default entries for being imported.
  const isAuto = planning.options.javascript === "auto";
  const isOptional = (path: string) => isAuto && planning.isDefaultEntry(path);
  const optional = entries.filter(isOptional);
  const roots = new Set([
    ...entries.filter((path) => !isOptional(path)),
    ...optional.length > 0 ? topScripts(graph, optional) : [],
    ...graph.loads.keys(),
  ]);

  const choices = await chooseLinkers(planning, graph, roots);
  const decisions = await decide(planning, graph, choices);
  for (const { oneScope } of optional.length > 0 ? choices.values() : []) {
    for (const path of oneScope?.paths ?? []) {
      if (!decisions.has(path)) decisions.set(path, { linker: "concat" });
    }
  }
  if (hasIslands) {
    decisions.set(LOADER_PATH, { linker: "islands" });
    noteSheetUsers(planning, graph, roots);
  }
  if (planning.options.dev) {
    await decideHot(planning, graph, decisions);
  }
  noteDecisions(planning, decisions);
  noteUrlLoads(planning, graph.loads);
  await absorbInlinedSheets(planning);
  if (optional.length > 0) await absorbParts(planning, graph, choices);
}

/**
 * How to link the script at `path`. One that the plan did not meet, such as a
 * package's worker, is judged on its own.
 */
export async function decisionFor(
  context: GraphContext,
  path: string,
): Promise<Decision> {
  const planned = decisionOf(context, path);
  if (planned) return planned;

  const graph = new ScriptGraph(context);
  if (packageOf(path)) graph.addLoad(path, "url");
  await graph.visit([path]);
  const choices = await chooseLinkers(context, graph, [path]);
  return (await decide(context, graph, choices)).get(path)!;
}

/** The scripts that the entries lead to, through pages too. */
async function explore(
  planning: PlanContext,
  entries: readonly string[],
  { hasIslands }: { hasIslands: boolean },
): Promise<ScriptGraph> {
  const earlier = planning.memory.scripts as ScriptGraph["nodes"] | undefined;
  const graph = new ScriptGraph(planning, earlier);
  planning.memory.scripts = graph.nodes;

  // The pages come first, as their import maps bear on what scripts import.
  const pages = new PageSurvey(planning, graph);
  await pages.add(planning.entriesOf("text/html"));
  notePageImports(planning, pages.imports);
  if (hasIslands) noteIslandPlan(planning, await planIslands(planning, graph));
  do await graph.visit([...entries, ...graph.loads.keys()]); while (
    await pages.add(graph.pages)
  );

  // What a classic script imports, the browser loads as a module of its own.
  const isMapped = planning.options.importMap !== undefined;
  for (const [path, loads] of isMapped ? [] : graph.loads) {
    const node = graph.nodes.get(path)!;
    if (!staysClassic(node, loads)) continue;
    for (const each of node.imports) graph.addLoad(each, "import");
  }
  return graph;
}
