// What directives join is a classic script, and cannot be used as a module.
import type { ScriptGraph } from "./graph.ts";
import type { Decision, LinkerName } from "./notes.ts";

type Errors = NonNullable<Decision["errors"]>;

/** The errors of the entry at `root`, if it takes such a script for a module. */
export function requirementErrors(
  root: string,
  { graph, linker }: { graph: ScriptGraph; linker: LinkerName },
): Errors {
  if (linker === "sprockets") {
    const { place } = graph.nodes.get(root)!.script!.requirements!;
    const loads = graph.loads.get(root);
    if (!loads?.has("module") && !loads?.has("import")) return [];
    return [{
      reason:
        "Directives join a classic script, but this file is loaded as a module",
      ...place,
      fix:
        'Load it by a tag without type="module", or write imports in place of the directives',
    }];
  }

  // In one scope, an import does what "require" does.
  if (linker === "concat") return [];
  return [...graph.reach(root)].flatMap(({ path, script }) =>
    script?.requirements
      ? {
        reason:
          `Directives join a classic script, but the module "${root}" imports this file`,
        ...script.requirements.place,
        fix:
          `Load "${path}" by "require" or by a tag of its own, or write imports in place of its directives`,
      }
      : []
  );
}
