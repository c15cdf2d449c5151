// Adds to the choice of linkers what each module entry must know of the others.
import { hashText } from "../../../pipeline/body.ts";
import type { GraphContext } from "../../../pipeline/contexts.ts";
import { isFile, perScript, type Script } from "../script.ts";
import { type Choice, commonModules } from "./choose.ts";
import type { ScriptGraph, ScriptNode } from "./graph.ts";
import { assignsGlobal, leaningsAmong } from "./leaning.ts";
import type { Decision } from "./notes.ts";

/** The decision for each script of `choices`. */
export async function decide(
  context: GraphContext,
  graph: ScriptGraph,
  choices: ReadonlyMap<string, Choice>,
): Promise<Map<string, Decision>> {
  const closures = [...choices.keys()]
    .filter((path) => choices.get(path)!.linker === "closures");
  const common = commonModules(graph, closures);
  const key = common.size > 0 ? await versionOf(context, common) : "";

  const decisions = new Map<string, Decision>();
  for (const [path, { linker, oneScope }] of choices) {
    const shared = linker === "closures" && common.size > 0
      ? [...graph.reach(path)].filter((node) => common.has(node))
      : [];
    const hasTurned = oneScope !== undefined &&
      !/^(?:classic|concat)$/.test(linker);
    decisions.set(path, {
      linker,
      registry: shared.length > 0
        ? { key, paths: shared.map((node) => node.path) }
        : undefined,
      lazyImports: linker.startsWith("bundler")
        ? [...new Set([...graph.reach(path)].flatMap((n) => n.lazyImports))]
        : [],
      errors: hasTurned ? leaningErrors(path, { graph, choices }) : [],
    });
  }
  return decisions;
}

const hashOf = perScript((script) => hashText(script.path + script.code.text));

/** After a deploy, a page may load new entries beside the old ones. */
async function versionOf(
  context: GraphContext,
  nodes: ReadonlySet<ScriptNode>,
): Promise<string> {
  const hashes = [context.urlOf("/")];
  for (const { path, script } of nodes) {
    hashes.push(script ? await hashOf(script) : path);
    const targets = script?.imports.map(({ target }) => target).filter(isFile);
    for (const { kind, path } of targets ?? []) {
      const isText = kind === "json" || kind === "raw";
      hashes.push(isText ? await context.read(path).catch(() => path) : path);
    }
  }
  return await hashText(hashes.sort().join());
}

function leaningErrors(
  root: string,
  { graph, choices }: {
    graph: ScriptGraph;
    choices: ReadonlyMap<string, Choice>;
  },
): Decision["errors"] {
  const scripts = [...graph.reach(root)].flatMap(({ script }) => script ?? []);
  const { obstacle } = choices.get(root)!.oneScope!;
  const cause = obstacle
    ? `one scope cannot ${obstacle.what} (${obstacle.place.path}:${obstacle.place.line})`
    : "it is loaded as one";

  return leaningsAmong(scripts)
    .filter(({ name }) => !isGlobal(name, { graph, choices, scripts }))
    .map(({ name, user, start, owner }) => ({
      reason:
        `"${name}" is private to "${owner.path}": "${root}" is a module, as ${cause}`,
      ...user.locate(start),
      fix: `Export "${name}" from "${owner.path}", and import it here`,
    }));
}

/** Whether some script makes `name` a global, beside being a module's own. */
function isGlobal(
  name: string,
  { graph, choices, scripts }: {
    graph: ScriptGraph;
    choices: ReadonlyMap<string, Choice>;
    scripts: readonly Script[];
  },
): boolean {
  return [...graph.nodes.values()].some(({ path, script }) => {
    if (!script) return false;
    const linker = choices.get(path)?.linker;
    const isClassic = linker === "classic" ||
      linker === "concat" && !scripts.includes(script);
    return isClassic && script.outline.declarations.has(name) ||
      assignsGlobal(script, name);
  });
}
