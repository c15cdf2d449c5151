// The notes that the plan for scripts leaves for their linkers. Each kind has a
// function that writes it, and one that reads it.
import type { RefreshLibraries } from "../../../browser_code/protocol.ts";
import type { AssetErrorDetails } from "../../../errors.ts";
import type {
  BuildContext,
  PlanContext,
} from "../../../pipeline/interface/mod.ts";
import type { IslandPlan } from "../islands/plan.ts";
import type { FileTarget, Load } from "../script.ts";

/** The ways of linking a script. */
export type LinkerName =
  /** A file with no module syntax, left as it is. */
  | "classic"
  /** Files joined in one scope. */
  | "concat"
  /** The files that Sprockets directives require, joined in one scope. */
  | "sprockets"
  /** Our closures, as a classic script. */
  | "iife"
  /** Our closures, as a module. */
  | "closures"
  /** Each module as a file of its own. */
  | "importmap"
  /** Rolldown, for all module entries at once. */
  | "bundler"
  /** Rolldown, for one classic script. */
  | "bundler-iife"
  /** The loader of islands. */
  | "islands";

/** The modules that an entry has in common with others, which must run once. */
export interface Registry {
  /** A hash of those modules, so that two releases on one page never mix. */
  readonly key: string;
  /** The logical paths of the shared modules that this entry has. */
  readonly paths: readonly string[];
}

/** How an entry is linked under `dev`, where the page links its modules. */
export interface HotDecision {
  /** Whether an edit may replace its modules without reloading the page. */
  readonly takesUpdates: boolean;
  /** The libraries that refresh components in place, by framework. */
  readonly refresh: RefreshLibraries;
  /** A message that says how to install any missing refresh libraries. */
  readonly advice?: string | undefined;
}

/** A module that the app imports and that only Rolldown links. */
export interface PackageRoot {
  readonly target: FileTarget;
  /** Whether only `import()` names it. */
  readonly isLazy: boolean;
}

/** How one script is to be linked. */
export interface Decision {
  /** Its linker in production. */
  readonly linker: LinkerName;
  /** Present if the hot linker replaces `linker` under `dev`. */
  readonly hot?: HotDecision;
  /** For closures: present if it has modules in common with other entries. */
  readonly registry?: Registry | undefined;
  /** For the bundler: the scripts that any of its modules import lazily. */
  readonly lazyImports?: readonly string[];
  /** Whether the loader of islands imports it: a component, or a renderer. */
  readonly isIsland?: boolean | undefined;
  /** For an island's component: the logical path of the module that mounts it. */
  readonly renderer?: string | undefined;
  /** The errors that the plan found, for the linker to report. */
  readonly errors?: readonly PlanError[];
}

/** An error as plain data, which a note can hold. */
export type PlanError = AssetErrorDetails & { reason: string };

/** A name in a page's import map, and its URL. */
export type PageImport = readonly [name: string, url: string];

/** What the import maps of the pages say. */
export interface PageImports {
  /** The names that at least one page maps. */
  readonly anywhere: readonly PageImport[];
  /** The names that every page with a module maps. */
  readonly everywhere: readonly PageImport[];
}

/** Notes what the import maps of the pages say. */
export function notePageImports(
  context: PlanContext,
  imports: PageImports,
): void {
  context.note("page imports", JSON.stringify(imports));
}

/** What the import maps of the pages say, as the plan noted it. */
export function pageImportsOf(context: BuildContext): PageImports {
  const note = context.planned("page imports");
  return note ? JSON.parse(note) : { anywhere: [], everywhere: [] };
}

/** Notes how each script is to be linked. */
export function noteDecisions(
  context: PlanContext,
  decisions: ReadonlyMap<string, Decision>,
): void {
  for (const [path, decision] of decisions) {
    context.note(`script ${path}`, JSON.stringify(decision));
  }

  const bundled = [...decisions]
    .filter(([, { linker, hot }]) => linker === "bundler" && !hot)
    .map(([path]) => path);
  context.note("bundled scripts", JSON.stringify(bundled));
}

/** How the script at `path` is to be linked, if the plan reached it. */
export function decisionOf(
  context: BuildContext,
  path: string,
): Decision | undefined {
  const note = context.planned(`script ${path}`);
  return note === undefined ? undefined : JSON.parse(note);
}

/** Each member keeps the list, so a copy for each would grow quadratically. */
let lastGroup: { note: string; paths: readonly string[] } = {
  note: "[]",
  paths: [],
};

/** The scripts that Rolldown links together with the one at `path`. */
export function groupOf(
  context: BuildContext,
  path: string,
): readonly string[] {
  const note = context.planned("bundled scripts") ?? "[]";
  if (note !== lastGroup.note) lastGroup = { note, paths: JSON.parse(note) };
  return lastGroup.paths.includes(path) ? lastGroup.paths : [path];
}

/** Notes the scripts whose versioned URL another script takes. */
export function noteUrlLoads(
  context: PlanContext,
  loads: ReadonlyMap<string, ReadonlySet<Load>>,
): void {
  for (const [path, ways] of loads) {
    if (ways.has("url")) context.note(`url ${path}`, "");
  }
}

/** Whether another script takes the versioned URL of the one at `path`. */
export function isNamedByUrl(context: BuildContext, path: string): boolean {
  return context.planned(`url ${path}`) !== undefined;
}

/** Notes the modules that the bundle of packages must offer under `dev`. */
export function notePackageRoots(
  context: PlanContext,
  roots: ReadonlyMap<string, PackageRoot>,
): void {
  const sorted = [...roots.keys()].sort().map((id) => roots.get(id));
  context.note("package roots", JSON.stringify(sorted));
}

/** The modules that the bundle of packages must offer under `dev`. */
export function packageRootsOf(context: BuildContext): PackageRoot[] {
  return JSON.parse(context.planned("package roots") ?? "[]");
}

/** Notes the plan for the scripts that the `islands` option matches. */
export function noteIslandPlan(context: PlanContext, plan: IslandPlan): void {
  context.note("islands", JSON.stringify(plan));
}

/** The plan for the scripts that the `islands` option matches. */
export function islandPlanOf(context: BuildContext): IslandPlan {
  return JSON.parse(context.planned("islands")!);
}
