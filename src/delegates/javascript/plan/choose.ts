// The one place where a script's linker is chosen. Its directives come first,
// then how it is loaded, then the `javascript` option, then what its sources say.
import type { GraphContext } from "../../../pipeline/interface/mod.ts";
import { packageOf } from "../../../sources/paths.ts";
import { type Import, isFile, type Load, type Script } from "../script.ts";
import { collisionsAmong, needsOf } from "../shared_scope.ts";
import type { ScriptGraph, ScriptNode } from "./graph.ts";
import { sharesNames } from "./implicit_uses.ts";
import type { LinkerName } from "./notes.ts";
import { type OneScope, tryOneScope } from "./one_scope.ts";

/** The linker for a script that gets a file of its own. */
export interface Choice {
  readonly linker: LinkerName;
  /** The result of trying it in one scope, if the mode calls for that. */
  readonly oneScope: OneScope | undefined;
}

/**
 * A linker, as far as one script alone tells. `module` becomes `closures` or
 * `bundler`; `undecided` becomes a module only if it must.
 */
type Form = LinkerName | "module" | "undecided";

/** A choice in the making. */
interface Draft {
  form: Form;
  readonly oneScope: OneScope | undefined;
}

type Mode = GraphContext["options"]["javascript"];

/** The ways of loading that work for a file with no module syntax. */
const CLASSIC_LOADS: readonly Load[] = [
  "classic",
  "classic-only",
  "worker",
  "url",
];

/** Chooses the linker of each of `roots`. */
export async function chooseLinkers(
  context: GraphContext,
  graph: ScriptGraph,
  roots: Iterable<string>,
): Promise<Map<string, Choice>> {
  const mode = context.options.javascript;
  const inIslands = modulesOfIslands(graph);
  const drafts = new Map<string, Draft>();
  for (const path of roots) {
    const triesOneScope = mode === "auto" ||
      (mode === "concat" && graph.loads.has(path));
    const oneScope = triesOneScope
      ? await tryOneScope(context, graph, path)
      : undefined;
    const form = formOf(path, { mode, graph, oneScope, inIslands });
    drafts.set(path, { form, oneScope });
  }
  settleUndecided(drafts, graph, mode);

  // Once one module entry needs Rolldown, it links them all, so they can share.
  const usesBundler = mode === "bundle" ||
    needsBundler(graph, pathsWithForm(drafts, "module"));
  const moduleLinker = usesBundler ? "bundler" : "closures";

  const choices = new Map<string, Choice>();
  for (const [path, { form, oneScope }] of drafts) {
    const linker = form === "module" ? moduleLinker : form as LinkerName;
    choices.set(path, { linker, oneScope });
  }
  return choices;
}

/** Makes each `undecided` script a module, or else a classic script. */
function settleUndecided(
  drafts: ReadonlyMap<string, Draft>,
  graph: ScriptGraph,
  mode: Mode,
): void {
  const undecided = pathsWithForm(drafts, "undecided");
  if (undecided.length === 0) return;

  const mayBeModules = pathsWithForm(drafts, "module", "undecided");
  const common = commonModules(graph, mayBeModules);
  for (const path of undecided) {
    const draft = drafts.get(path)!;
    const overlaps = [...graph.reach(path)]
      .some((node) => common.has(node.path));
    if (mustBeModule(draft.oneScope, overlaps)) draft.form = "module";
    else draft.form = mode === "iife" ? "iife" : "concat";
  }
}

function pathsWithForm(
  drafts: ReadonlyMap<string, Draft>,
  ...forms: Form[]
): string[] {
  return [...drafts.keys()]
    .filter((path) => forms.includes(drafts.get(path)!.form));
}

/** Whether a script that is loaded in these ways is left as it is written. */
export function staysClassic(
  { script }: ScriptNode,
  loads: ReadonlySet<Load> | undefined,
): boolean {
  if (!script || !CLASSIC_LOADS.some((load) => loads?.has(load))) return false;
  if (script.format !== "script" && script.format !== "umd") return false;
  if (script.ruleImports.length > 0) return false;

  // The browser can follow an `import()` of a URL, or of the app's own script.
  return script.lazyImports.every(({ target }) =>
    !isFile(target) || (target.kind === "script" && !packageOf(target.path))
  );
}

/** The modules that more than one of `roots` brings to a page. */
export function commonModules(
  graph: ScriptGraph,
  roots: readonly string[],
): Set<string> {
  const common = new Set<string>();
  const onPages = roots.filter((path) => {
    const loads = [...graph.loads.get(path) ?? []];
    return loads.length === 0 || loads.some((load) => load !== "worker");
  });
  if (onPages.length < 2) return common;

  const seen = new Set<string>();
  for (const root of onPages) {
    for (const path of graph.modulesOf(root)) {
      if (seen.has(path)) common.add(path);
      else seen.add(path);
    }
  }
  return common;
}

function modulesOfIslands(graph: ScriptGraph): Set<string> {
  return new Set(graph.islands.flatMap((path) => [...graph.modulesOf(path)]));
}

/** The rules for one script, in order of precedence. */
function formOf(
  path: string,
  { mode, graph, oneScope, inIslands }: {
    mode: Mode;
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
      (mode !== "iife" && needsBundler(graph, [path]));
    return isBundled ? "bundler-iife" : "iife";
  }
  if (isMapped) return "importmap";
  if (mode === "bundle") return "module";

  const offersExports = isLoaded("import") ||
    (mode === "auto" && isLoaded("url"));
  if (offersExports && node.script?.hasExports) return "module";

  const isLoadedAsModule = isLoaded("module", "import", "worker");
  if (oneScope?.obstacle && (mode === "auto" || isLoadedAsModule)) {
    return "module";
  }
  if (isLoadedAsModule && node.script?.format === "commonjs") return "module";

  // In a scope of its own, it would have a second copy of the islands' state.
  const overlapsIslands = mode === "auto" && inIslands.size > 0 &&
    [...graph.reach(path)].some((reached) => inIslands.has(reached.path));
  if (isLoaded("module", "import") || overlapsIslands) return "undecided";
  return mode === "iife" ? "iife" : "concat";
}

/**
 * Whether an `undecided` script must be linked as a module. Concatenating is
 * enough, unless it `overlaps` with the modules of another entry, or two of its
 * files declare the same name.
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

/** Whether `scripts` do something that works in one scope, and not as modules. */
function reliesOnOneScope(scripts: readonly Script[]): boolean {
  if (sharesNames(scripts)) return true;

  const byPath = new Map(scripts.map((script) => [script.path, script]));
  return scripts.some((script) => {
    const importsUnexported = needsOf(script, byPath)
      .some(({ state }) => state === "declared");
    return importsUnexported || assignsToImport(script);
  });
}

function assignsToImport({ outline }: Script): boolean {
  return outline.uses.some(({ name, role }) =>
    role === "write" && outline.declarations.get(name)?.kind === "import"
  );
}

/** Whether `roots` reach a package, CommonJS, or an import that closures lack. */
function needsBundler(graph: ScriptGraph, roots: readonly string[]): boolean {
  const reached = new Set(roots);
  for (const path of reached) {
    const { script, imports, importsPackage } = graph.nodes.get(path)!;
    if (importsPackage || packageOf(path) || script?.format === "commonjs") {
      return true;
    }
    if (script?.imports.some((entry) => isBeyondClosures(entry, graph))) {
      return true;
    }
    for (const imported of imports) reached.add(imported);
  }
  return false;
}

/** Closures cannot link `export *` from a URL, or names from a UMD file. */
function isBeyondClosures(
  { link, target }: Import,
  graph: ScriptGraph,
): boolean {
  if (target.kind === "external") return link.kind === "star";
  return target.kind === "script" && link.bindings.length > 0 &&
    graph.nodes.get(target.path)!.script?.format === "umd";
}
