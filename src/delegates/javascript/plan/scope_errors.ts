// The errors of an entry that is linked as modules, but relies on one scope.
import type { GraphContext } from "../../../pipeline/interface/mod.ts";
import { type Script, scriptOf } from "../script.ts";
import type { Choice } from "./choose.ts";
import type { ScriptGraph } from "./graph.ts";
import {
  assignsGlobal,
  implicitUsesAmong,
  isSideEffectImport,
} from "./implicit_uses.ts";
import type { PlanError } from "./notes.ts";

/** All the scripts of the site, and their linkers. */
interface Site {
  readonly graph: ScriptGraph;
  readonly choices: ReadonlyMap<string, Choice>;
}

/** The errors for what would throw a ReferenceError in the entry at `root`. */
export async function scopeErrors(
  context: GraphContext,
  root: string,
  site: Site,
): Promise<PlanError[]> {
  const scripts = [...site.graph.reach(root)]
    .flatMap(({ script }) => script ?? []);
  // Finding an obstacle's line is slow, so it waits until there is an error.
  const why = () => explainModule(root, site);

  const errors: PlanError[] = implicitUsesAmong(scripts)
    .filter(({ name }) => !isGlobal(name, site, scripts))
    .map(({ name, user, start, owner }) => ({
      reason: `"${name}" is private to "${owner.path}": ${why()}`,
      ...user.locate(start),
      fix: `Export "${name}" from "${owner.path}", and import it here`,
    }));

  for (const script of scripts) {
    for (const entry of script.imports) {
      const { link, target } = entry;
      if (target.kind !== "script" || !isSideEffectImport(entry)) continue;
      const imported = site.graph.nodes.get(target.path)?.script;
      if (!imported || !await losesItsGlobal(context, imported)) continue;

      const exported = imported.outline.exports[0]?.exported ?? "default";
      const clause = exported === "default" ? "template" : `{ ${exported} }`;
      const specifier = JSON.stringify(link.specifier.value);
      errors.push({
        reason: `"${imported.path}" sets no global here: ${why()}`,
        ...script.locate(link.specifier.start),
        fix: `Use its export: import ${clause} from ${specifier}`,
      });
    }
  }
  return errors;
}

/** Says why the entry at `root` is a module. */
function explainModule(root: string, { choices }: Site): string {
  const { obstacle } = choices.get(root)!.oneScope!;
  if (!obstacle) return `"${root}" is a module, as it is loaded as one`;

  const { what, place } = obstacle;
  return `"${root}" is a module, as one scope cannot ${what} (${place.path}:${place.line})`;
}

/** Whether some script of the site makes `name` a real global. */
function isGlobal(
  name: string,
  { graph, choices }: Site,
  modules: readonly Script[],
): boolean {
  return [...graph.nodes.values()].some(({ path, script }) => {
    if (!script) return false;
    const linker = choices.get(path)?.linker;
    const isClassic = linker === "classic" ||
      (linker === "concat" && !modules.includes(script));
    if (isClassic && script.outline.declarations.has(name)) return true;
    return assignsGlobal(script, name);
  });
}

/**
 * Whether `script` exports as a module what it makes a global in one scope, as
 * a compiled template does.
 */
async function losesItsGlobal(
  context: GraphContext,
  script: Script,
): Promise<boolean> {
  if (!script.hasExports) return false;
  const shared = scriptOf(await context.inspect(script.path, "shared"));
  return shared !== undefined && !shared.hasExports;
}
