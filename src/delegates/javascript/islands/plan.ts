// Finds out which of the scripts that the `islands` option matches are islands.
import type { Refusal } from "../../../islands/islands.ts";
import type { Planning } from "../../../pipeline/contexts.ts";
import { packageOf } from "../../../sources/paths.ts";
import type { ScriptGraph } from "../plan/graph.ts";
import { type Script, scriptOf } from "../script.ts";
import { FRAMEWORKS, renderersOf } from "./frameworks.ts";

/** The scripts that the option matches, by logical path. */
export interface IslandPlan {
  /** The framework of each island; `null` if its errors hide that. */
  readonly frameworks: Readonly<Record<string, string | null>>;
  readonly refusals: Readonly<Record<string, Refusal>>;
}

const NAMES = Object.keys(FRAMEWORKS);

/** Sorts the scripts, and has `graph` load the islands and their renderers. */
export async function planIslands(
  planning: Planning,
  graph: ScriptGraph,
): Promise<IslandPlan> {
  const frameworks: Record<string, string | null> = {};
  const refusals: Record<string, Refusal> = {};
  for (const path of planning.islandScripts()) {
    const verdict = await judge(planning, path);
    if (verdict !== null && typeof verdict === "object") {
      refusals[path] = verdict;
      continue;
    }
    frameworks[path] = verdict;
    graph.addLoad(path, "island");
    if (verdict) graph.addLoad(renderersOf(verdict).browser, "island");
  }
  return { frameworks, refusals };
}

async function judge(
  planning: Planning,
  path: string,
): Promise<string | null | Refusal> {
  const script = scriptOf(await planning.inspect(path, "module"));
  if (!script) return null;
  if (!hasDefaultExport(script)) {
    return {
      reason: "it has no default export",
      fix: 'Export its component with "export default"',
    };
  }
  const framework = await findFramework(planning, script);
  return framework !== undefined ? framework : {
    reason: `it imports none of ${NAMES.join(", ")}`,
    fix:
      'Write it with one of those; the "jsx" option says which its JSX is for',
  };
}

function hasDefaultExport({ outline: { exports, links } }: Script): boolean {
  return exports.some(({ exported }) => exported === "default") ||
    links.some(({ kind, bindings }) =>
      kind !== "import" && bindings.some(({ name }) => name === "default")
    );
}

/**
 * The nearest framework among the imports of `root`, or else one that a package
 * among them needs. `null` if a broken script might have told.
 */
async function findFramework(
  planning: Planning,
  root: Script,
): Promise<string | null | undefined> {
  const reached = new Set([root.path]);
  let ofPackage: string | undefined;
  let isBroken = false;
  for (const path of reached) {
    const script = scriptOf(await planning.inspect(path, "module"));
    isBroken ||= !script || script.imports.length < script.outline.links.length;

    for (const { target } of script?.imports ?? []) {
      if (target.kind !== "script") continue;
      if (!packageOf(target.path)) {
        reached.add(target.path);
        continue;
      }
      const { name, peerDependencies } =
        planning.packageAround(target.path)?.manifest ?? {};
      if (NAMES.includes(name as string)) return name as string;
      ofPackage ??= NAMES.find((each) => each in Object(peerDependencies));
    }
  }
  return ofPackage ?? (isBroken ? null : undefined);
}
