// Under `dev`: which entries take hot updates, and which of the modules that
// they import are left to the bundle of packages.
import type { RefreshLibraries } from "../../../browser_code/protocol.ts";
import type {
  BuildContext,
  PlanContext,
} from "../../../pipeline/interface/mod.ts";
import { packageName } from "../../../platform/library_copies.ts";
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
  type LinkerName,
  notePackageRoots,
  type PackageRoot,
} from "./notes.ts";

/** An import of a script. */
interface Edge extends PackageRoot {
  /** Whether the importer uses its exports, or only runs it. */
  readonly takesNames: boolean;
}

/** What following the imports of some entries finds. */
interface Reached {
  /** The modules that only Rolldown links, by id. */
  readonly roots: Map<string, PackageRoot>;
  /** The logical path of a script with components, if there is one. */
  componentScript: string | undefined;
}

type Refresh = Pick<HotDecision, "refresh" | "advice">;

/** The linkers that the hot linker replaces. */
const HOT_LINKERS: readonly LinkerName[] = ["iife", "closures", "bundler"];
const NO_REFRESH: Refresh = { refresh: {} };
const CALL_WITH_STRING = /^\s*\(\s*["'`]/;

/** Adds `hot` to the decisions for entries whose modules can be closures. */
export async function decideHot(
  context: PlanContext,
  graph: ScriptGraph,
  decisions: Map<string, Decision>,
): Promise<void> {
  const entries = [...decisions.keys()].filter((path) =>
    HOT_LINKERS.includes(decisions.get(path)!.linker) && !packageOf(path) &&
    !graph.loads.get(path)?.has("classic-only")
  );
  const withLinker = (linker: LinkerName) =>
    entries.filter((path) => decisions.get(path)!.linker === linker);

  const bundled = await reach(context, graph, withLinker("bundler"));
  const bundlerRefresh = await findRefresh(context, bundled);
  for (const path of Object.values(bundlerRefresh.refresh).flat()) {
    bundled.roots.set(path, { target: scriptTarget(path), isLazy: false });
  }

  // Without packages there is no framework to find a refresh library for.
  const hasPackages = [...graph.nodes.values()]
    .some((node) => node.importsPackage);
  const iifeEntries = hasPackages ? withLinker("iife") : [];
  const iifeRefresh = await findRefresh(
    context,
    await reach(context, graph, iifeEntries),
  );
  notePackageRoots(context, bundled.roots);

  const refreshes = new Map([
    ["bundler", bundlerRefresh],
    ["iife", iifeRefresh],
  ]);
  for (const path of entries) {
    const decision = decisions.get(path)!;
    const loads = graph.loads.get(path);
    // A script that may run in a worker gets no updates.
    const takesUpdates = !loads?.has("worker") && !loads?.has("url");
    const refresh = takesUpdates ? refreshes.get(decision.linker) : undefined;
    const hot = { takesUpdates, ...(refresh ?? NO_REFRESH) };
    decisions.set(path, { ...decision, hot });
  }
}

/** Follows the imports of `entries`, and stops at what only Rolldown links. */
async function reach(
  context: PlanContext,
  graph: ScriptGraph,
  entries: readonly string[],
): Promise<Reached> {
  const reached: Reached = { roots: new Map(), componentScript: undefined };
  function addRoot({ target, isLazy }: Edge): void {
    const id = target.path + target.suffix;
    const wasLazy = reached.roots.get(id)?.isLazy ?? true;
    reached.roots.set(id, { target, isLazy: isLazy && wasLazy });
  }

  // A package that is linked from a workspace is edited like the app itself.
  const installed = new Map<string, boolean>();
  function isInstalled(path: string): boolean {
    const name = packageOf(path);
    if (name === undefined) return false;
    if (!installed.has(name)) {
      installed.set(name, !context.packageAround(path)?.isLinked);
    }
    return installed.get(name)!;
  }

  const seen = new Set<string>();
  const queue = entries.map(edgeTo);
  for (const edge of queue) {
    const { path } = edge.target;
    if (isInstalled(path)) {
      addRoot(edge);
      continue;
    }

    const script = graph.nodes.get(path)?.script ??
      scriptOf(await context.inspect(path, "module"));
    if (script && needsRolldown(script, edge, context)) {
      addRoot(edge);
      continue;
    }

    if (seen.has(path)) continue;
    seen.add(path);
    if (script) {
      const { edges, hasComponents } = factsOf(script);
      if (hasComponents) reached.componentScript ??= path;
      for (const next of edges) queue.push(next);
    } else {
      const { imports } = await context.inspect(path, "module");
      for (const imported of imports) queue.push(edgeTo(imported));
    }
  }
  return reached;
}

/** Whether an imported script must go to Rolldown, and cannot be a closure. */
export function needsRolldown(
  script: Script,
  { takesNames }: { takesNames: boolean },
  { options }: BuildContext,
): boolean {
  const { format, moduleError, path } = script;
  if (format === "commonjs" || moduleError !== undefined) return true;
  if (format === "module") return factsOf(script).callsRequire;

  // A UMD file counts as CommonJS, unless it is the app's own and is only run.
  return format === "umd" &&
    (takesNames || isFromBundler(options) || packageOf(path) !== undefined);
}

function edgeTo(path: string): Edge {
  return { target: scriptTarget(path), isLazy: false, takesNames: false };
}

const factsOf = perScript((script) => ({
  edges: edgesOf(script),
  hasComponents: hasMarks(script.code.text),
  callsRequire: callsRequire(script),
}));

function edgesOf(script: Script): Edge[] {
  const edges = script.ruleImports.map(edgeTo);
  for (const { link, target } of script.imports) {
    if (target.kind !== "script") continue;
    edges.push({ target, isLazy: false, takesNames: link.bindings.length > 0 });
  }
  for (const { target } of script.lazyImports) {
    if (target.kind !== "script") continue;
    edges.push({ target, isLazy: true, takesNames: true });
  }
  return edges;
}

function callsRequire({ code, outline }: Script): boolean {
  if (outline.declarations.has("require")) return false;
  return outline.uses.some(({ name, end }) =>
    name === "require" && CALL_WITH_STRING.test(code.text.slice(end, end + 80))
  );
}

/** The refresh libraries of the frameworks in use, and advice if any is missing. */
async function findRefresh(
  context: PlanContext,
  { roots, componentScript: importer }: Reached,
): Promise<Refresh> {
  if (importer === undefined) return NO_REFRESH;

  // A copy that is not the project's own has its version in its name.
  const used = new Set(
    [...roots.keys()].map((id) => packageOf(id)?.split("@")[0]),
  );
  const refresh: Record<string, string[]> = {};
  const missing: string[] = [];
  for (const [framework, specifiers] of Object.entries(REFRESH_LIBRARIES)) {
    if (!used.has(framework)) continue;
    const paths = [];
    for (const specifier of specifiers) {
      const found = await resolveTarget(context, { specifier, importer });
      if (found.kind === "script") paths.push((found as FileTarget).path);
      else missing.push(packageName(specifier));
    }
    if (paths.length === specifiers.length) refresh[framework] = paths;
  }

  return {
    refresh: refresh as RefreshLibraries,
    advice: missing.length > 0 ? installAdvice(missing) : undefined,
  };
}

function installAdvice(packages: readonly string[]): string {
  const names = packages.join(" and ");
  const commands = packages.map((name) => addCommand({ name })).join(" && ");
  return `Editing a component reloads the page, for want of ${names}\n` +
    `  To keep its state, run: ${commands}`;
}
