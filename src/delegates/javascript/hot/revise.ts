// Recompiles one edited module of an entry for a preview, reading no other file.
import type { HotBundle } from "../../../pipeline/interface/hot.ts";
import { checkScripts } from "../closures/checks.ts";
import { Graph } from "../closures/graph.ts";
import { compileScript } from "../closures/load.ts";
import {
  haveSameLinks,
  idOf,
  type ModuleNode,
  type ModuleRecord,
} from "../closures/record.ts";
import { scriptOf } from "../script.ts";
import { compileOptionsFor, type HotOptions } from "./compile_options.ts";
import { defineModule } from "./definition.ts";

/** Creates `HotBundle.revise` for the entry that has these `nodes`. */
export function reviser(
  nodes: ReadonlyMap<string, ModuleNode>,
  hotOptions: HotOptions,
): HotBundle["revise"] {
  return async (context, path) => {
    const before = nodes.get(path)!;
    if (before.kind !== "script") return undefined;

    const loaded = await context.load(path, "module");
    const script = Array.isArray(loaded) ? undefined : scriptOf(loaded);
    if (!script) return undefined;

    const options = compileOptionsFor(context, hotOptions);
    if (!checkScripts(context, [script], options)) return undefined;
    if (await options.check?.([script]) === false) return undefined;

    const node = {
      ...before,
      ...await compileScript(context, script, options),
    };
    const { requests, imports } = node.record;
    const graph = new Graph(context, nodes);
    const fits = differOnlyInImports(before.record, node.record) &&
      requests.every((request) => nodes.has(idOf(request))) &&
      imports.every((imported) => graph.bind(node, imported));
    return fits ? defineModule(node) : undefined;
  };
}

/** Whether two versions differ at most in what they import statically. */
function differOnlyInImports(
  before: ModuleRecord,
  after: ModuleRecord,
): boolean {
  const { head, requests, imports, specifiers, helpers } = before;
  return haveSameLinks(before, {
    ...after,
    head,
    requests,
    imports,
    specifiers,
    helpers,
  });
}
