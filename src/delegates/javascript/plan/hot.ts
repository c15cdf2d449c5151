// Under `dev`: which entries take hot updates, and which of the modules that
// they import are left to the bundle of packages.
import type { RefreshLibraries } from "../../../browser_code/protocol.ts";
import type {
  BuildContext,
  PlanContext,
} from "../../../pipeline/interface/mod.ts";
import { packageName } from "../../../platform/imports.ts";
import { addCommand } from "../../../platform/packages.ts";
import { packageOf } from "../../../sources/paths.ts";
import { hasMarks, REFRESH_LIBRARIES } from "../hot/refresh.ts";
import { isFromBundler } from "../modes.ts";
import {
  type FileTarget,
  perScript,
  type Script,
  scriptOf,
  scriptTarget,
} from "../script.ts";
import { resolveTarget } from "../targets.ts";
import type { ScriptGraph } from "./graph.ts";
import {
  type Decision,
  type HotDecision,
  notePackageRoots,
  type PackageRoot,
} from "./notes.ts";

/** An import of a script. */
interface Edge extends PackageRoot {
  readonly takesNames: boolean;
}

/** What some entries lead to. */
interface Reached {
  /** What only Rolldown links, by id. */
  readonly roots: Map<string, PackageRoot>;
  /** The logical path of a script with components, if there is one. */
  marked: string | undefined;
}

const NO_REFRESH = { refresh: {} };

/** Adds `hot` to the decisions for entries whose modules can be closures. */
export async function decideHot(
  planning: PlanContext,
  graph: ScriptGraph,
  decisions: Map<string, Decision>,
): Promise<void> {
  const entries = [...decisions.keys()].filter((path) =>
    /^(?:iife|closures|bundler)$/.test(decisions.get(path)!.linker) &&
    !packageOf(path) && !graph.loads.get(path)?.has("classic-only")
  );
  const withLinker = (linker: string) =>
    entries.filter((path) => decisions.get(path)!.linker === linker);

  const bundled = await reach(planning, graph, withLinker("bundler"));
  const hasPackages = [...graph.nodes.values()].some((node) =>
    node.importsPackage
  );
  const refresh = {
    bundler: await findRefresh(planning, bundled),
    iife: await findRefresh(
      planning,
      await reach(planning, graph, hasPackages ? withLinker("iife") : []),
    ),
    closures: NO_REFRESH,
  };
  for (const path of Object.values(refresh.bundler.refresh).flat()) {
    bundled.roots.set(path, { target: scriptTarget(path), isLazy: false });
  }
  notePackageRoots(planning, bundled.roots);

  for (const path of entries) {
    const decision = decisions.get(path)!;
    const loads = graph.loads.get(path);
    // What may run in a worker hears of no update.
    const takesUpdates = !loads?.has("worker") && !loads?.has("url");
    const own = refresh[decision.linker as keyof typeof refresh];
    const hot = { takesUpdates, ...takesUpdates ? own : NO_REFRESH };
    decisions.set(path, { ...decision, hot });
  }
}

async function reach(
  planning: PlanContext,
  graph: ScriptGraph,
  entries: readonly string[],
): Promise<Reached> {
  const reached: Reached = { roots: new Map(), marked: undefined };
  const installed = new Map<string, boolean>();
  /** A workspace's package is worked on as the app is. */
  function isInstalled(path: string): boolean {
    const name = packageOf(path);
    if (name !== undefined && !installed.has(name)) {
      installed.set(name, !planning.packageAround(path)?.isLinked);
    }
    return installed.get(name!) ?? false;
  }

  const seen = new Set<string>();
  const edges = entries.map((path) => edgeTo(path));
  for (const edge of edges) {
    const { path, suffix } = edge.target;
    const script = isInstalled(path)
      ? undefined
      : graph.nodes.get(path)?.script ??
        scriptOf(await planning.inspect(path, "module"));

    if (isInstalled(path) || script && needsRolldown(script, edge, planning)) {
      const isLazy = edge.isLazy &&
        (reached.roots.get(path + suffix)?.isLazy ?? true);
      reached.roots.set(path + suffix, { target: edge.target, isLazy });
    } else if (!seen.has(path)) {
      seen.add(path);
      const facts = script && factsOf(script);
      if (facts?.isMarked) reached.marked ??= path;
      const imported = facts?.edges ??
        (await planning.inspect(path, "module")).imports.map(edgeTo);
      for (const each of imported) edges.push(each);
    }
  }
  return reached;
}

/** A file for both systems is CommonJS to Rolldown, unless it is only run. */
export function needsRolldown(
  script: Script,
  { takesNames }: { takesNames: boolean },
  { options }: BuildContext,
): boolean {
  const { format, moduleError, path } = script;
  return format === "commonjs" || moduleError !== undefined ||
    format === "module" && factsOf(script).callsRequire ||
    format === "umd" &&
      (takesNames || isFromBundler(options) || packageOf(path) !== undefined);
}

function edgeTo(path: string): Edge {
  return { target: scriptTarget(path), isLazy: false, takesNames: false };
}

const factsOf = perScript((script) => {
  const { code: { text }, outline: { uses, declarations } } = script;
  const all = [
    ...script.imports.map(({ link, target }) => (
      { target, isLazy: false, takesNames: link.bindings.length > 0 }
    )),
    ...script.lazyImports.map(({ target }) => (
      { target, isLazy: true, takesNames: true }
    )),
  ];
  const edges = all.filter((each): each is Edge =>
    each.target.kind === "script"
  );
  return {
    edges: [...script.ruleImports.map(edgeTo), ...edges],
    isMarked: hasMarks(text),
    callsRequire: !declarations.has("require") &&
      uses.some(({ name, end }) =>
        name === "require" && /^\s*\(\s*["'`]/.test(text.slice(end, end + 80))
      ),
  };
});

/** The libraries for the frameworks in use, and advice on those that are missing. */
async function findRefresh(
  planning: PlanContext,
  { roots, marked: importer }: Reached,
): Promise<Pick<HotDecision, "refresh" | "advice">> {
  // A copy that is not the project's own has its version in its name.
  const used = new Set(
    [...roots.keys()].map((id) => packageOf(id)?.split("@")[0]),
  );
  const refresh: Record<string, string[]> = {};
  const missing: string[] = [];
  for (const [framework, specifiers] of Object.entries(REFRESH_LIBRARIES)) {
    if (importer === undefined || !used.has(framework)) continue;
    const paths = [];
    for (const specifier of specifiers) {
      const found = await resolveTarget(planning, { specifier, importer });
      if (found.kind === "script") paths.push((found as FileTarget).path);
      else missing.push(packageName(specifier));
    }
    if (paths.length === specifiers.length) refresh[framework] = paths;
  }

  const commands = missing.map((name) => addCommand({ name })).join(" && ");
  return {
    refresh: refresh as RefreshLibraries,
    advice: missing.length === 0
      ? undefined
      : `Editing a component reloads the page, for want of ${
        missing.join(" and ")
      }\n  To keep its state, run: ${commands}`,
  };
}
