// The one place where a script's linker is chosen. Its directives come first,
// then how it is loaded, then the `javascript` option, then what its sources say.
import type { GraphContext } from "../../../pipeline/interface/mod.ts";
import { packageOf } from "../../../sources/paths.ts";
import { isFile, type Load, type Script } from "../script.ts";
import { collisionsAmong, needsOf } from "../shared_scope.ts";
import type { ScriptGraph, ScriptNode } from "./graph.ts";
import { sharesNames } from "./leaning.ts";
import type { LinkerName } from "./notes.ts";
import { type OneScope, tryOneScope } from "./one_scope.ts";

/** A script that gets a file of its own, and how. */
export interface Choice {
  readonly linker: LinkerName;
  /** How it fares in one scope, where the mode would have it there. */
  readonly oneScope: OneScope | undefined;
}

/** `module` is either linker of modules; `undecided` depends on the others. */
type Form = LinkerName | "module" | "undecided";

/** The linker of each of `roots`. */
export async function chooseLinkers(
  context: GraphContext,
  graph: ScriptGraph,
  roots: Iterable<string>,
): Promise<Map<string, Choice>> {
  const mode = context.options.javascript;
  const forms = new Map<
    string,
    { form: Form; oneScope: OneScope | undefined }
  >();
  const inIslands = modulesOfIslands(graph);
  for (const path of roots) {
    const triesScope = mode === "auto" ||
      mode === "concat" && graph.loads.has(path);
    const oneScope = triesScope
      ? await tryOneScope(context, graph, path)
      : undefined;
    forms.set(path, {
      form: formOf(path, { mode, graph, oneScope, inIslands }),
      oneScope,
    });
  }

  const withForm = (...wanted: Form[]): string[] =>
    [...forms.keys()].filter((path) => wanted.includes(forms.get(path)!.form));
  const undecided = withForm("undecided");
  const common = commonModules(
    graph,
    undecided.length > 0 ? withForm("module", "undecided") : [],
  );
  for (const path of undecided) {
    const entry = forms.get(path)!;
    const overlaps = [...graph.reach(path)]
      .some((node) => common.has(node.path));
    entry.form = mustBeModule(entry.oneScope, overlaps)
      ? "module"
      : mode === "iife"
      ? "iife"
      : "concat";
  }

  // Once one module entry needs Rolldown, it links them all, so they can share.
  const usesBundler = mode === "bundle" ||
    needsBundler(graph, withForm("module"));
  const modules = usesBundler ? "bundler" : "closures";
  return new Map([...forms].map(([path, { form, oneScope }]) => [
    path,
    { linker: form === "module" ? modules : form as LinkerName, oneScope },
  ]));
}

/** Whether a script that is loaded in these ways is left as it is written. */
export function staysClassic(
  { script }: ScriptNode,
  loads: ReadonlySet<Load> | undefined,
): boolean {
  const isLoadedAsScript =
    (["classic", "classic-only", "worker", "url"] as const)
      .some((load) => loads?.has(load));
  return isLoadedAsScript && script !== undefined &&
    /^(?:script|umd)$/.test(script.format) && script.ruleImports.length === 0 &&
    script.lazyImports.every(({ target }) =>
      !isFile(target) || target.kind === "script" && !packageOf(target.path)
    );
}

/** The modules that more than one of `roots` brings to a page. */
export function commonModules(
  graph: ScriptGraph,
  roots: readonly string[],
): Set<string> {
  const [seen, common] = [new Set<string>(), new Set<string>()];
  const onPages = roots.filter((path) => {
    const loads = [...graph.loads.get(path) ?? []];
    return loads.length === 0 || loads.some((load) => load !== "worker");
  });
  for (const root of onPages.length > 1 ? onPages : []) {
    for (const path of graph.modulesOf(root)) {
      (seen.has(path) ? common : seen).add(path);
    }
  }
  return common;
}

function modulesOfIslands(graph: ScriptGraph): Set<string> {
  return new Set(graph.islands.flatMap((path) => [...graph.modulesOf(path)]));
}

function formOf(
  path: string,
  { mode, graph, oneScope, inIslands }: {
    mode: GraphContext["options"]["javascript"];
    graph: ScriptGraph;
    oneScope: OneScope | undefined;
    inIslands: ReadonlySet<string>;
  },
): Form {
  const node = graph.nodes.get(path)!;
  const loads = graph.loads.get(path);
  const isLoaded = (...ways: Load[]) => ways.some((way) => loads?.has(way));
  const fitsOneScope = oneScope !== undefined && !oneScope.obstacle;

  if (isLoaded("island")) return "module";
  if (node.script?.requirements) return "sprockets";
  // An import map serves a classic script's `import()` as it does a module's.
  const isMapped = mode === "importmap";
  if (staysClassic(node, loads)) return isMapped ? "importmap" : "classic";
  if (isLoaded("classic-only")) {
    if (fitsOneScope) return "concat";
    const isBundled = mode === "bundle" ||
      mode !== "iife" && needsBundler(graph, [path]);
    return isBundled ? "bundler-iife" : "iife";
  }
  if (isMapped) return "importmap";
  if (mode === "bundle") return "module";

  const offersExports = isLoaded("import") ||
    mode === "auto" && isLoaded("url");
  if (offersExports && node.script?.hasExports) return "module";
  const isLoadedAsModule = isLoaded("module", "import", "worker");
  if (oneScope?.obstacle && (mode === "auto" || isLoadedAsModule)) {
    return "module";
  }
  if (isLoadedAsModule && node.script?.format === "commonjs") return "module";

  // In a scope of its own, it would have a second copy of the islands' state.
  const meetsIslands = mode === "auto" && inIslands.size > 0 &&
    [...graph.reach(path)].some((each) => inIslands.has(each.path));
  if (isLoaded("module", "import") || meetsIslands) return "undecided";
  return mode === "iife" ? "iife" : "concat";
}

/**
 * For a module's tag. One file would do, but for a module that another tag
 * brings as well, or a name that two files declare.
 */
function mustBeModule(
  oneScope: OneScope | undefined,
  overlaps: boolean,
): boolean {
  if (!oneScope) return overlaps;
  const { scripts } = oneScope;
  return (overlaps || collisionsAmong(scripts).length > 0) &&
    !reliesOnOneScope(scripts);
}

function reliesOnOneScope(scripts: readonly Script[]): boolean {
  const byPath = new Map(scripts.map((script) => [script.path, script]));
  return sharesNames(scripts) ||
    scripts.some((script) =>
      needsOf(script, byPath).some(({ state }) => state === "declared") ||
      script.outline.uses.some(({ name, role }) =>
        role === "write" &&
        script.outline.declarations.get(name)?.kind === "import"
      )
    );
}

/** Whether `roots` reach a package, CommonJS, or what else our closures lack. */
function needsBundler(graph: ScriptGraph, roots: readonly string[]): boolean {
  const reached = new Set(roots);
  for (const path of reached) {
    const { script, imports, importsPackage } = graph.nodes.get(path)!;
    if (importsPackage || packageOf(path) || script?.format === "commonjs") {
      return true;
    }
    const isBeyondClosures = script?.imports.some(({ link, target }) =>
      target.kind === "external" && link.kind === "star" ||
      target.kind === "script" && link.bindings.length > 0 &&
        graph.nodes.get(target.path)!.script?.format === "umd"
    );
    if (isBeyondClosures) return true;
    for (const each of imports) reached.add(each);
  }
  return false;
}
