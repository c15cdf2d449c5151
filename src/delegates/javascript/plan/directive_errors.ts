// A file with Sprockets directives is a classic script, and cannot be a module.
import type { ScriptGraph } from "./graph.ts";
import type { LinkerName, PlanError } from "./notes.ts";

/** The errors of the entry at `root` for using a file with directives as a module. */
export function directiveErrors(
  root: string,
  { graph, linker }: { graph: ScriptGraph; linker: LinkerName },
): PlanError[] {
  if (linker === "sprockets") return errorsOfLoading(root, graph);
  // In one scope, an import does what "require" does.
  if (linker === "concat") return [];
  return errorsOfImporting(root, graph);
}

function errorsOfLoading(root: string, graph: ScriptGraph): PlanError[] {
  const loads = graph.loads.get(root);
  if (!loads?.has("module") && !loads?.has("import")) return [];

  const { place } = graph.nodes.get(root)!.script!.requirements!;
  return [{
    reason:
      "Directives join a classic script, but this file is loaded as a module",
    ...place,
    fix:
      'Load it by a tag without type="module", or write imports in place of the directives',
  }];
}

function errorsOfImporting(root: string, graph: ScriptGraph): PlanError[] {
  const errors: PlanError[] = [];
  for (const { path, script } of graph.reach(root)) {
    if (!script?.requirements) continue;
    errors.push({
      reason:
        `Directives join a classic script, but the module "${root}" imports this file`,
      ...script.requirements.place,
      fix:
        `Load "${path}" by "require" or by a tag of its own, or write imports in place of its directives`,
    });
  }
  return errors;
}
