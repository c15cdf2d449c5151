// Compiles one edited module of an entry, with no look at any other file.
import type { HotBundle } from "../../../pipeline/interface/hot.ts";
import { checkScripts } from "../closures/checks.ts";
import { Graph } from "../closures/graph.ts";
import { compileScript } from "../closures/load.ts";
import {
  haveSameLinks,
  idOf,
  type ModuleRecord,
  type Node,
} from "../closures/record.ts";
import { scriptOf } from "../script.ts";
import { defineModule } from "./definition.ts";
import { type HotManner, mannerIn } from "./manner.ts";

/** The `revise` of the entry that has these `nodes`. */
export function reviser(
  nodes: ReadonlyMap<string, Node>,
  hotManner: HotManner,
): HotBundle["revise"] {
  return async (context, path) => {
    const before = nodes.get(path)!;
    if (before.kind !== "script") return undefined;
    const loaded = await context.load(path, "module");
    const script = Array.isArray(loaded) ? undefined : scriptOf(loaded);
    const manner = mannerIn(context, hotManner);
    const isSound = script && checkScripts(context, [script], manner) &&
      await manner.check?.([script]) !== false;
    if (!isSound) return undefined;

    const node = { ...before, ...await compileScript(context, script, manner) };
    const { requests, imports } = node.record;
    const graph = new Graph(context, nodes);
    const fits = offersTheSame(before.record, node.record) &&
      requests.every((request) => nodes.has(idOf(request))) &&
      imports.every((imported) => graph.bind(node, imported));
    return fits ? defineModule(node) : undefined;
  };
}

/** Whether two versions differ at most in what they import statically. */
function offersTheSame(before: ModuleRecord, now: ModuleRecord): boolean {
  const { head, requests, imports, specifiers, helpers } = before;
  return haveSameLinks(before, {
    ...now,
    head,
    requests,
    imports,
    specifiers,
    helpers,
  });
}
