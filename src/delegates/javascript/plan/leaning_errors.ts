// The errors of an entry that has turned into modules, but still counts on one scope.
import type { GraphContext } from "../../../pipeline/interface/mod.ts";
import { type Script, scriptOf } from "../script.ts";
import type { Choice } from "./choose.ts";
import type { ScriptGraph } from "./graph.ts";
import { assignsGlobal, leaningsAmong } from "./leaning.ts";
import type { Decision } from "./notes.ts";

type Errors = NonNullable<Decision["errors"]>[number][];

interface Site {
  readonly graph: ScriptGraph;
  readonly choices: ReadonlyMap<string, Choice>;
}

/** What would be a ReferenceError in the entry at `root`. */
export async function leaningErrors(
  context: GraphContext,
  root: string,
  site: Site,
): Promise<Errors> {
  const scripts = [...site.graph.reach(root)].flatMap(({ script }) =>
    script ?? []
  );
  const { obstacle } = site.choices.get(root)!.oneScope!;
  const why = (): string =>
    `"${root}" is a module, as ` +
    (obstacle
      ? `one scope cannot ${obstacle.what} (${obstacle.place.path}:${obstacle.place.line})`
      : "it is loaded as one");

  const errors: Errors = leaningsAmong(scripts)
    .filter(({ name }) => !isGlobal(name, site, scripts))
    .map(({ name, user, start, owner }) => ({
      reason: `"${name}" is private to "${owner.path}": ${why()}`,
      ...user.locate(start),
      fix: `Export "${name}" from "${owner.path}", and import it here`,
    }));

  for (const script of scripts) {
    for (const { link, target } of script.imports) {
      const isForEffect = link.kind === "import" && link.bindings.length === 0;
      const imported = isForEffect && target.kind === "script" &&
        site.graph.nodes.get(target.path)?.script;
      if (!imported || !await losesItsGlobal(context, imported)) continue;

      const [{ exported = "default" } = {}] = imported.outline.exports;
      const clause = exported === "default" ? "template" : `{ ${exported} }`;
      errors.push({
        reason: `"${imported.path}" sets no global here: ${why()}`,
        ...script.locate(link.specifier.start),
        fix: `Use its export: import ${clause} from ${
          JSON.stringify(link.specifier.value)
        }`,
      });
    }
  }
  return errors;
}

/** Whether some script makes `name` a global, beside its being a module's own. */
function isGlobal(
  name: string,
  { graph, choices }: Site,
  modules: readonly Script[],
): boolean {
  return [...graph.nodes.values()].some(({ path, script }) => {
    if (!script) return false;
    const linker = choices.get(path)?.linker;
    const isClassic = linker === "classic" ||
      linker === "concat" && !modules.includes(script);
    return isClassic && script.outline.declarations.has(name) ||
      assignsGlobal(script, name);
  });
}

/** A template compiles to a global for one scope, and to an export for a module. */
async function losesItsGlobal(
  context: GraphContext,
  script: Script,
): Promise<boolean> {
  if (!script.hasExports) return false;
  const shared = scriptOf(await context.inspect(script.path, "shared"));
  return shared !== undefined && !shared.hasExports;
}
