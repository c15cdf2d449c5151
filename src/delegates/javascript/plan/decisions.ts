// Adds to the choice of linkers what each module entry must know of the others.
import { hashText } from "../../../assets/fingerprints.ts";
import type { GraphContext } from "../../../pipeline/interface/mod.ts";
import { isFile, perScript } from "../script.ts";
import { type Choice, commonModules } from "./choose.ts";
import type { ScriptGraph } from "./graph.ts";
import { leaningErrors } from "./leaning_errors.ts";
import type { Decision } from "./notes.ts";
import { requirementErrors } from "./required.ts";

/** The decision for each script of `choices`. */
export async function decide(
  context: GraphContext,
  graph: ScriptGraph,
  choices: ReadonlyMap<string, Choice>,
): Promise<Map<string, Decision>> {
  const closures = [...choices.keys()]
    .filter((path) => choices.get(path)!.linker === "closures");
  const common = commonModules(graph, closures);
  const key = common.size > 0 ? await versionOf(context, graph, common) : "";

  const { sprockets } = context.options;
  const decisions = new Map<string, Decision>();
  for (const [path, { linker, oneScope }] of choices) {
    const shared = linker === "closures" && common.size > 0
      ? [...graph.modulesOf(path)].filter((each) => common.has(each))
      : [];
    const hasTurned = oneScope !== undefined &&
      !/^(?:classic|concat|sprockets)$/.test(linker);
    decisions.set(path, {
      linker,
      isIsland: graph.loads.get(path)?.has("island") || undefined,
      renderer: graph.renderers.get(path),
      registry: shared.length > 0 ? { key, paths: shared } : undefined,
      lazyImports: linker.startsWith("bundler")
        ? [...new Set([...graph.reach(path)].flatMap((n) => n.lazyImports))]
        : [],
      errors: [
        ...hasTurned
          ? await leaningErrors(context, path, { graph, choices })
          : [],
        ...sprockets ? requirementErrors(path, { graph, linker }) : [],
      ],
    });
  }
  return decisions;
}

const hashOf = perScript((script) => hashText(script.path + script.code.text));

/** After a deploy, a page may load new entries beside the old ones. */
async function versionOf(
  context: GraphContext,
  graph: ScriptGraph,
  paths: ReadonlySet<string>,
): Promise<string> {
  const textOf = (path: string) => context.read(path).catch(() => path);
  const hashes = [context.urlOf("/")];
  for (const path of paths) {
    const script = graph.nodes.get(path)?.script;
    hashes.push(await (script ? hashOf(script) : textOf(path)));
    const targets = script?.imports.map(({ target }) => target).filter(isFile);
    for (const { kind, path } of targets ?? []) {
      hashes.push(kind === "raw" ? await textOf(path) : path);
    }
  }
  return await hashText(hashes.sort().join());
}
