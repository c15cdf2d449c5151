// Whether the files of an entry can be joined in one scope.
import type { GraphContext } from "../../../pipeline/interface/mod.ts";
import { packageOf } from "../../../sources/paths.ts";
import { type Feature, perScript, type Script, scriptOf } from "../script.ts";
import { collisionsAmong, needsOf, obstaclesIn } from "../shared_scope.ts";
import type { ScriptGraph } from "./graph.ts";

/** The result of trying an entry in one scope. */
export interface OneScope {
  /** The first thing found that only modules can do. */
  readonly obstacle: Feature | undefined;
  /** Without an obstacle: the logical paths of all its files. */
  readonly paths: readonly string[];
  /** The scripts of those files, but for any that could not be scanned. */
  readonly scripts: readonly Script[];
}

/** Caches the result for an entry that fits, while none of its scripts change. */
const lastFitOf = perScript((): { fit?: OneScope } => ({}));

/** Finds out whether the script at `root` and its imports fit in one scope. */
export async function tryOneScope(
  context: GraphContext,
  graph: ScriptGraph,
  root: string,
): Promise<OneScope> {
  const { script } = graph.nodes.get(root)!;
  const last = script ? lastFitOf(script) : {};
  const isUnchanged = last.fit?.scripts.every((member) =>
    graph.nodes.get(member.path)?.script === member
  );
  if (isUnchanged) return last.fit!;

  const result = await followImports(context, graph, root);
  const isCacheable = !result.obstacle &&
    result.scripts.length === result.paths.length;
  last.fit = isCacheable ? result : undefined;
  return result;
}

/** Stops at the first obstacle. */
async function followImports(
  context: GraphContext,
  graph: ScriptGraph,
  root: string,
): Promise<OneScope> {
  const paths = new Set([root]);
  const scripts = new Map<string, Script>();
  for (const path of paths) {
    const module = await context.inspect(path, "shared");
    const scanned = scriptOf(module);
    // For a file that does not parse, the graph has its last good version.
    const lastGood = scanned ? undefined : graph.nodes.get(path);

    const script = scanned ?? lastGood?.script;
    if (script) {
      const [obstacle] = obstaclesIn(script);
      if (obstacle) return blockedBy(obstacle);
      scripts.set(path, script);
    }
    for (const imported of lastGood?.imports ?? module.imports) {
      if (!packageOf(imported)) paths.add(imported);
    }
  }

  const all = [...scripts.values()];
  const obstacle = findNameClash(all) ?? findUnmetImport(scripts, graph);
  if (obstacle) return blockedBy(obstacle);
  return { obstacle: undefined, paths: [...paths], scripts: all };
}

function blockedBy(obstacle: Feature): OneScope {
  return { obstacle, paths: [], scripts: [] };
}

function findNameClash(scripts: readonly Script[]): Feature | undefined {
  const clash = collisionsAmong(scripts).find(({ isFatal }) => isFatal);
  return clash && {
    what: `declare "${clash.name}", which "${clash.earlier}" does too`,
    place: clash.script.locate(clash.start),
  };
}

/**
 * The first imported name that one scope cannot supply. A name that nobody
 * declares is a typo and no obstacle, unless the import may work as a module.
 */
function findUnmetImport(
  scripts: ReadonlyMap<string, Script>,
  graph: ScriptGraph,
): Feature | undefined {
  for (const script of scripts.values()) {
    for (const need of needsOf(script, scripts)) {
      const { name, start, state, from, isBare } = need;
      if (state === "exported" || state === "declared") continue;

      const isTypo = state === "undeclared" && !isBare &&
        graph.nodes.get(from.path)?.script === from &&
        from.format !== "umd" && from.format !== "commonjs";
      if (isTypo) continue;
      return { what: `import "${name}"`, place: script.locate(start) };
    }
  }
  return undefined;
}
