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
import { type Choice, chooseLinkers, staysClassic } from "./choose.ts";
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
export async function planScripts(context: PlanContext): Promise<void> {
  const scripts = context.entriesOf("text/javascript");
  const entries = scripts.filter((path) => path !== LOADER_PATH);
  const hasIslands = entries.length < scripts.length;
  const graph = await buildGraph(context, entries, { hasIslands });

  // Only under `auto` does a default entry stop being one when it is imported.
  const isAuto = context.options.javascript === "auto";
  const isOptional = (path: string) => isAuto && context.isDefaultEntry(path);
  const optional = entries.filter(isOptional);
  const hasOptional = optional.length > 0;
  const roots = new Set([
    ...entries.filter((path) => !isOptional(path)),
    ...topScripts(graph, optional),
    ...graph.loads.keys(),
  ]);

  const choices = await chooseLinkers(context, graph, roots);
  const decisions = await decide(context, graph, choices);
  if (hasOptional) decideConcatenatedFiles(choices, decisions);
  if (hasIslands) {
    decisions.set(LOADER_PATH, { linker: "islands" });
    noteSheetUsers(context, graph, roots);
  }
  if (context.options.dev) await decideHot(context, graph, decisions);

  noteDecisions(context, decisions);
  noteUrlLoads(context, graph.loads);

  await absorbInlinedSheets(context);
  if (hasOptional) await absorbParts(context, graph, choices);
}

/** The files of an entry that fits one scope stay entries, so they need a linker. */
function decideConcatenatedFiles(
  choices: ReadonlyMap<string, Choice>,
  decisions: Map<string, Decision>,
): void {
  for (const { oneScope } of choices.values()) {
    for (const path of oneScope?.paths ?? []) {
      if (!decisions.has(path)) decisions.set(path, { linker: "concat" });
    }
  }
}

/**
 * How to link the script at `path`. For one that the plan did not reach, such
 * as a package's worker, this is decided on the spot.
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
  const decisions = await decide(context, graph, choices);
  return decisions.get(path)!;
}

/** The graph of all scripts that the entries reach, through pages too. */
async function buildGraph(
  context: PlanContext,
  entries: readonly string[],
  { hasIslands }: { hasIslands: boolean },
): Promise<ScriptGraph> {
  const earlier = context.memory.scripts as ScriptGraph["nodes"] | undefined;
  const graph = new ScriptGraph(context, earlier);
  context.memory.scripts = graph.nodes;

  // The pages come first, as their import maps affect what scripts import.
  const pages = new PageSurvey(context, graph);
  await pages.add(context.entriesOf("text/html"));
  notePageImports(context, pages.imports);
  if (hasIslands) noteIslandPlan(context, await planIslands(context, graph));

  // Scripts may name further pages, which may load further scripts.
  let hasNewPages = true;
  while (hasNewPages) {
    await graph.visit([...entries, ...graph.loads.keys()]);
    hasNewPages = await pages.add(graph.pages);
  }

  if (context.options.importMap === undefined) loadImportsOfClassics(graph);
  return graph;
}

/** What a classic script imports, the browser loads as a module of its own. */
function loadImportsOfClassics(graph: ScriptGraph): void {
  for (const [path, loads] of graph.loads) {
    const node = graph.nodes.get(path)!;
    if (!staysClassic(node, loads)) continue;
    for (const imported of node.imports) graph.addLoad(imported, "import");
  }
}
