// Compiles the app's modules that islands import, for the server.
import { groupBy } from "../../../../collections.ts";
import type { GroupContext } from "../../../../pipeline/interface/mod.ts";
import { packageOf } from "../../../../sources/paths.ts";
import { compileScript } from "../../closures/load.ts";
import { idOf, type ModuleNode, type Request } from "../../closures/record.ts";
import { valueNode } from "../../closures/synthetic.ts";
import { compileOptionsFor } from "../../hot/compile_options.ts";
import { needsRolldown } from "../../plan/hot.ts";
import {
  type FileTarget,
  type Script,
  scriptOf,
  scriptTarget,
} from "../../script.ts";

/** All that some scripts import statically. */
export interface AppModules {
  readonly nodes: readonly ModuleNode[];
  /** The scripts that are left to Rolldown, in the order of their ids. */
  readonly foreign: readonly FileTarget[];
}

/**
 * Compiles the scripts at `roots`, and all of the app's modules that they
 * import statically.
 */
export async function loadApp(
  group: GroupContext,
  roots: readonly string[],
): Promise<AppModules> {
  const options = compileOptionsFor(group, {
    isModule: true,
    isHot: true,
    isBundled: true,
  });
  const nodes: ModuleNode[] = [];
  const foreign = new Map<string, FileTarget>();
  const wanted = new Map<string, Request>(
    roots.map((path) => [path, scriptTarget(path)]),
  );

  for (const [id, request] of wanted) {
    if (request.kind === "stylesheet") continue;
    if (request.kind !== "script") {
      const use = { names: new Set<string>(), place: () => ({ path: id }) };
      nodes.push(await valueNode(group, request, { ...use, ...options }));
      continue;
    }

    const { kind, path } = request;
    const script = await closureScriptAt(group, path);
    if (!script) {
      foreign.set(id, request);
      continue;
    }
    const { record, body } = await compileScript(group, script, options);
    nodes.push({ id, path, kind, record, body });
    for (const next of record.requests) wanted.set(idOf(next), next);
  }
  return {
    nodes,
    foreign: [...foreign.keys()].sort().map((id) => foreign.get(id)!),
  };
}

/** The ids of the modules that import the package `name`, directly or not. */
export function importersOf(
  name: string,
  { nodes, foreign }: AppModules,
): Set<string> {
  const found = new Set(
    foreign.filter(({ path }) => packageOf(path) === name).map(idOf),
  );
  if (found.size === 0) return found;

  const links = nodes.flatMap(({ id, record }) =>
    record.requests.map((request) => ({ from: id, to: idOf(request) }))
  );
  const linksTo = groupBy(links, ({ to }) => to);
  for (const id of found) {
    for (const { from } of linksTo.get(id) ?? []) found.add(from);
  }
  return found;
}

/**
 * The script at `path`, if it is the app's or a workspace's and can run
 * synchronously as a closure.
 */
async function closureScriptAt(
  group: GroupContext,
  path: string,
): Promise<Script | undefined> {
  if (packageOf(path) && !group.packageAround(path)?.isLinked) return undefined;

  const module = await group.load(path, "module");
  const script = Array.isArray(module) ? undefined : scriptOf(module);
  if (!script || needsRolldown(script, { takesNames: true }, group)) {
    return undefined;
  }

  const mayFail = script.outline.topLevelAwait !== undefined ||
    script.imports.some(({ target }) => target.kind === "external");
  return mayFail ? undefined : script;
}
