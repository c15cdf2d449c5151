// Finds out which of the scripts that the `islands` option matches are islands.
import type { Refusal } from "../../../islands/islands.ts";
import type { PlanContext } from "../../../pipeline/interface/mod.ts";
import { packageOf } from "../../../sources/paths.ts";
import type { ScriptGraph } from "../plan/graph.ts";
import { type Script, scriptOf } from "../script.ts";
import { FRAMEWORKS, renderersOf } from "./frameworks.ts";

/** The scripts that the option matches, by logical path. */
export interface IslandPlan {
  /**
   * The framework of each island; `null` if its errors keep that from being
   * known.
   */
  readonly frameworks: Readonly<Record<string, string | null>>;
  /** Why each of the other scripts is not an island. */
  readonly refusals: Readonly<Record<string, Refusal>>;
}

/**
 * What the imports of a script show, with those of the app's scripts that it
 * imports.
 */
interface Evidence {
  framework?: string | undefined;
  importsPackage?: boolean;
  isBroken?: boolean;
}

const NAMES = Object.keys(FRAMEWORKS);
/** A JSX file, or one whose name starts with a capital. */
const COMPONENT_FILE = /\.[jt]sx$|\/[A-Z][^/]*$/;

const NO_DEFAULT: Refusal = {
  reason: "it has no default export",
  fix: 'Export its component with "export default"',
};
const NO_FRAMEWORK: Refusal = {
  reason: `it imports none of ${NAMES.join(", ")}`,
  fix: 'Write it with one of those; the "jsx" option says which its JSX is for',
};

/**
 * Finds the framework of each island, and adds the islands and their renderers
 * to `graph`.
 */
export async function planIslands(
  context: PlanContext,
  graph: ScriptGraph,
): Promise<IslandPlan> {
  const frameworks: Record<string, string | null> = {};
  const refusals: Record<string, Refusal> = {};
  // Components that return text or nothing, which any framework can render.
  const frameworkless: string[] = [];
  for (const path of context.islandScripts()) {
    const script = scriptOf(await context.inspect(path, "module"));
    if (script && !hasDefaultExport(script)) {
      refusals[path] = NO_DEFAULT;
      continue;
    }

    const { framework, isBroken, importsPackage } = await examineImports(
      context,
      path,
    );
    if (framework || isBroken) {
      frameworks[path] = framework ?? null;
    } else if (!importsPackage && COMPONENT_FILE.test(path)) {
      frameworkless.push(path);
    } else {
      refusals[path] = NO_FRAMEWORK;
    }
  }

  for (const path of frameworkless) {
    const framework = Object.values(frameworks).find(Boolean) ??
      await installedFramework(context, path);
    if (framework) frameworks[path] = framework;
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

/**
 * Finds the nearest framework that is imported, or else one that an imported
 * package has as a peer dependency.
 */
async function examineImports(
  context: PlanContext,
  root: string,
): Promise<Evidence> {
  const evidence: Evidence = {};
  const reached = new Set([root]);
  for (const path of reached) {
    const script = scriptOf(await context.inspect(path, "module"));
    evidence.isBroken ||= !script ||
      script.imports.length < script.outline.links.length;

    for (const { target } of script?.imports ?? []) {
      if (target.kind !== "script") continue;
      if (!packageOf(target.path)) {
        reached.add(target.path);
        continue;
      }

      const { name, peerDependencies } =
        context.packageAround(target.path)?.manifest ?? {};
      const imported = NAMES.find((framework) => framework === name);
      if (imported) return { framework: imported };

      const peers = Object(peerDependencies);
      evidence.framework ??= NAMES.find((framework) => framework in peers);
      evidence.importsPackage = true;
    }
  }
  return evidence;
}

/** The first framework that is installed, trying that of the `jsx` option first. */
async function installedFramework(
  context: PlanContext,
  importer: string,
): Promise<string | undefined> {
  const { importSource } = context.options.jsx;
  const preferred = NAMES.filter((name) => name === importSource);
  for (const specifier of [...preferred, ...NAMES]) {
    const found = await context.resolve({
      specifier,
      importer,
      kind: "import",
    });
    if (found.kind === "file") return specifier;
  }
  return undefined;
}
