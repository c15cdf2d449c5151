// Adds to the choice of linkers what each module entry must know of the others.
import { hashText } from "../../../assets/fingerprints.ts";
import type { GraphContext } from "../../../pipeline/interface/mod.ts";
import { isFile, perScript } from "../script.ts";
import { type Choice, commonModules } from "./choose.ts";
import { directiveErrors } from "./directive_errors.ts";
import type { ScriptGraph } from "./graph.ts";
import type { Decision, LinkerName } from "./notes.ts";
import { scopeErrors } from "./scope_errors.ts";

/** The linkers that leave top-level names in the global scope. */
const SHARED_SCOPE_LINKERS: readonly LinkerName[] = [
  "classic",
  "concat",
  "sprockets",
];

/** The decision for each script of `choices`. */
export async function decide(
  context: GraphContext,
  graph: ScriptGraph,
  choices: ReadonlyMap<string, Choice>,
): Promise<Map<string, Decision>> {
  const closures = [...choices.keys()]
    .filter((path) => choices.get(path)!.linker === "closures");
  const common = commonModules(graph, closures);
  const key = common.size > 0 ? await registryKey(context, graph, common) : "";

  const { sprockets } = context.options;
  const decisions = new Map<string, Decision>();
  for (const [path, { linker, oneScope }] of choices) {
    const shared = linker === "closures" && common.size > 0
      ? [...graph.modulesOf(path)].filter((module) => common.has(module))
      : [];

    const leftOneScope = oneScope !== undefined &&
      !SHARED_SCOPE_LINKERS.includes(linker);
    const errors = leftOneScope
      ? await scopeErrors(context, path, { graph, choices })
      : [];
    if (sprockets) errors.push(...directiveErrors(path, { graph, linker }));

    // What is `undefined` is left out of the note.
    decisions.set(path, {
      linker,
      isIsland: graph.loads.get(path)?.has("island") ? true : undefined,
      renderer: graph.renderers.get(path),
      registry: shared.length > 0 ? { key, paths: shared } : undefined,
      lazyImports: linker.startsWith("bundler")
        ? lazyImportsBelow(graph, path)
        : [],
      errors,
    });
  }
  return decisions;
}

function lazyImportsBelow(graph: ScriptGraph, root: string): string[] {
  const nodes = [...graph.reach(root)];
  return [...new Set(nodes.flatMap((node) => node.lazyImports))];
}

const hashOf = perScript((script) => hashText(script.path + script.code.text));

/**
 * A hash of the shared modules at `paths`. After a deploy, a page may load new
 * entries beside old ones, and those must not share a registry.
 */
async function registryKey(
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
