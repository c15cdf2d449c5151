// Whether the files of an entry can be joined in one scope.
import type { GraphContext } from "../../../pipeline/interface/mod.ts";
import { packageOf } from "../../../sources/paths.ts";
import { type Feature, perScript, type Script, scriptOf } from "../script.ts";
import { collisionsAmong, needsOf, obstaclesIn } from "../shared_scope.ts";
import type { ScriptGraph } from "./graph.ts";

/** An entry, tried in one scope. */
export interface OneScope {
  /** The first thing found that only modules can do. */
  readonly obstacle: Feature | undefined;
  /** Without an obstacle: the logical paths of all its files. */
  readonly paths: readonly string[];
  /** Those of them that were scanned. */
  readonly scripts: readonly Script[];
}

/** How each entry fared when it last fitted. */
const lastFitOf = perScript((): { fit?: OneScope } => ({}));

/** How the script at `root` and its imports fare in one scope. */
export async function tryOneScope(
  context: GraphContext,
  graph: ScriptGraph,
  root: string,
): Promise<OneScope> {
  const { script } = graph.nodes.get(root)!;
  const last = script ? lastFitOf(script) : {};
  const isUnchanged = last.fit?.scripts.every((each) =>
    graph.nodes.get(each.path)?.script === each
  );
  if (isUnchanged) return last.fit!;

  const result = await followImports(context, graph, root);
  const isWhole = !result.obstacle &&
    result.scripts.length === result.paths.length;
  last.fit = isWhole ? result : undefined;
  return result;
}

/** Goes as far as the first obstacle. */
async function followImports(
  context: GraphContext,
  graph: ScriptGraph,
  root: string,
): Promise<OneScope> {
  const fail = (obstacle: Feature) => ({ obstacle, paths: [], scripts: [] });
  const paths = new Set([root]);
  const scripts = new Map<string, Script>();
  for (const path of paths) {
    const module = await context.inspect(path, "shared");
    // A file that is half written counts as the graph remembers it.
    const script = scriptOf(module) ?? graph.nodes.get(path)?.script;
    const [obstacle] = script ? obstaclesIn(script) : [];
    if (obstacle) return fail(obstacle);
    if (script) scripts.set(path, script);
    const imports = scriptOf(module)
      ? module.imports
      : graph.nodes.get(path)?.imports ?? module.imports;
    for (const each of imports) if (!packageOf(each)) paths.add(each);
  }

  const all = [...scripts.values()];
  const obstacle = clashAmong(all) ?? unmetAmong(scripts, graph);
  return obstacle
    ? fail(obstacle)
    : { obstacle, paths: [...paths], scripts: all };
}

function clashAmong(scripts: readonly Script[]): Feature | undefined {
  const clash = collisionsAmong(scripts).find(({ isFatal }) => isFatal);
  return clash && {
    what: `declare "${clash.name}", which "${clash.earlier}" does too`,
    place: clash.script.locate(clash.start),
  };
}

/** A name that nobody declares is a slip, unless the import may work as a module. */
function unmetAmong(
  scripts: ReadonlyMap<string, Script>,
  graph: ScriptGraph,
): Feature | undefined {
  for (const script of scripts.values()) {
    for (
      const { name, start, state, from, isBare } of needsOf(script, scripts)
    ) {
      const isSlip = state === "undeclared" && !isBare &&
        graph.nodes.get(from.path)?.script === from &&
        !/umd|commonjs/.test(from.format);
      if (state === "exported" || state === "declared" || isSlip) continue;
      return { what: `import "${name}"`, place: script.locate(start) };
    }
  }
  return undefined;
}
