// Finds out which of the scripts that the `islands` option matches are islands.
import type { Refusal } from "../../../islands/islands.ts";
import type { PlanContext } from "../../../pipeline/interface/mod.ts";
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

/** What the imports of a script, and of the app's scripts below it, tell. */
interface Evidence {
  framework?: string | undefined;
  importsPackage?: boolean;
  isBroken?: boolean;
}

const NAMES = Object.keys(FRAMEWORKS);
const COMPONENT_FILE = /\.[jt]sx$|\/[A-Z][^/]*$/;

const NO_DEFAULT: Refusal = {
  reason: "it has no default export",
  fix: 'Export its component with "export default"',
};
const NO_FRAMEWORK: Refusal = {
  reason: `it imports none of ${NAMES.join(", ")}`,
  fix: 'Write it with one of those; the "jsx" option says which its JSX is for',
};

/** Sorts the scripts, and has `graph` load the islands and their renderers. */
export async function planIslands(
  planning: PlanContext,
  graph: ScriptGraph,
): Promise<IslandPlan> {
  const frameworks: Record<string, string | null> = {};
  const refusals: Record<string, Refusal> = {};
  /** Components that return text or nothing, which any framework can render. */
  const plain: string[] = [];
  for (const path of planning.islandScripts()) {
    const script = scriptOf(await planning.inspect(path, "module"));
    if (script && !hasDefaultExport(script)) {
      refusals[path] = NO_DEFAULT;
      continue;
    }
    const { framework, isBroken, importsPackage } = await examine(
      planning,
      path,
    );
    if (framework || isBroken) frameworks[path] = framework ?? null;
    else if (!importsPackage && COMPONENT_FILE.test(path)) plain.push(path);
    else refusals[path] = NO_FRAMEWORK;
  }

  for (const path of plain) {
    const usual = Object.values(frameworks).find(Boolean) ??
      await installedFramework(planning, path);
    if (usual) frameworks[path] = usual;
    else refusals[path] = NO_FRAMEWORK;
  }

  for (const [path, framework] of Object.entries(frameworks)) {
    graph.addLoad(path, "island");
    if (!framework) continue;
    const { browser } = renderersOf(framework);
    graph.addLoad(browser, "island");
    graph.renderers.set(path, browser);
  }
  return { frameworks, refusals };
}

function hasDefaultExport({ outline: { exports, links } }: Script): boolean {
  return exports.some(({ exported }) => exported === "default") ||
    links.some(({ kind, bindings }) =>
      kind !== "import" && bindings.some(({ name }) => name === "default")
    );
}

/** The nearest framework that is imported counts, or else one that a package needs. */
async function examine(planning: PlanContext, root: string): Promise<Evidence> {
  const evidence: Evidence = {};
  const reached = new Set([root]);
  for (const path of reached) {
    const script = scriptOf(await planning.inspect(path, "module"));
    evidence.isBroken ||= !script ||
      script.imports.length < script.outline.links.length;

    for (const { target } of script?.imports ?? []) {
      if (target.kind !== "script") continue;
      if (!packageOf(target.path)) {
        reached.add(target.path);
        continue;
      }
      const { name, peerDependencies } =
        planning.packageAround(target.path)?.manifest ?? {};
      const framework = NAMES.find((each) => each === name);
      if (framework) return { framework };
      evidence.framework ??= NAMES.find((each) =>
        each in Object(peerDependencies)
      );
      evidence.importsPackage = true;
    }
  }
  return evidence;
}

async function installedFramework(
  planning: PlanContext,
  importer: string,
): Promise<string | undefined> {
  const chosen = NAMES.filter((n) => n === planning.options.jsx.importSource);
  for (const specifier of [...chosen, ...NAMES]) {
    const found = await planning.resolve({
      specifier,
      importer,
      kind: "import",
    });
    if (found.kind === "file") return specifier;
  }
  return undefined;
}
