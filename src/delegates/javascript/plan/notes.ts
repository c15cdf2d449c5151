// What the plan for scripts tells their linkers.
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
  /** The same for the files that directives require. */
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
  /** Tells this version of them from any other on the page. */
  readonly key: string;
  readonly paths: readonly string[];
}

/** What an entry has under `dev`, where its modules are linked in the page. */
export interface HotDecision {
  /** Whether an edit may replace them, and need not reload the page. */
  readonly takesUpdates: boolean;
  readonly refresh: RefreshLibraries;
  /** How to get those of the libraries that are missing. */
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
  /** Present if another takes over under `dev`. */
  readonly hot?: HotDecision;
  readonly registry?: Registry | undefined;
  /** For the bundler: the scripts that any of its modules import lazily. */
  readonly lazyImports?: readonly string[];
  /** Whether the loader of islands imports it: a component, or a renderer. */
  readonly isIsland?: boolean | undefined;
  /** For an island's component: the logical path of the module that mounts it. */
  readonly renderer?: string | undefined;
  /** What keeps it from working as a module. */
  readonly errors?: readonly (AssetErrorDetails & { reason: string })[];
}

/** A name in a page's import map, and its URL. */
export type PageImport = readonly [name: string, url: string];

/** What the import maps of the pages say. */
export interface PageImports {
  readonly anywhere: readonly PageImport[];
  /** Those of them that every page with a module has. */
  readonly everywhere: readonly PageImport[];
}

/** Notes the names that the import maps of pages give. */
export function notePageImports(
  planning: PlanContext,
  imports: PageImports,
): void {
  planning.note("page imports", JSON.stringify(imports));
}

/** The names that the import maps of pages give. */
export function pageImportsOf(context: BuildContext): PageImports {
  const note = context.planned("page imports");
  return note ? JSON.parse(note) : { anywhere: [], everywhere: [] };
}

/** Notes how each script is to be linked. */
export function noteDecisions(
  planning: PlanContext,
  decisions: ReadonlyMap<string, Decision>,
): void {
  for (const [path, decision] of decisions) {
    planning.note(`script ${path}`, JSON.stringify(decision));
  }
  const bundled = [...decisions]
    .filter(([, { linker, hot }]) => linker === "bundler" && !hot)
    .map(([path]) => path);
  planning.note("bundled scripts", JSON.stringify(bundled));
}

/** How the script at `path` is to be linked, if the plan met it. */
export function decisionOf(
  context: BuildContext,
  path: string,
): Decision | undefined {
  const note = context.planned(`script ${path}`);
  return note === undefined ? undefined : JSON.parse(note);
}

/** The scripts that Rolldown links together with the one at `path`. */
export function groupOf(context: BuildContext, path: string): string[] {
  const bundled = JSON.parse(context.planned("bundled scripts") ?? "[]");
  return bundled.includes(path) ? bundled : [path];
}

/** Notes the scripts whose versioned URL another script takes. */
export function noteUrlLoads(
  planning: PlanContext,
  loads: ReadonlyMap<string, ReadonlySet<Load>>,
): void {
  for (const [path, ways] of loads) {
    if (ways.has("url")) planning.note(`url ${path}`, "");
  }
}

/** Whether another script takes the versioned URL of the one at `path`. */
export function isNamedByUrl(context: BuildContext, path: string): boolean {
  return context.planned(`url ${path}`) !== undefined;
}

/** Notes what the bundle of packages must offer under `dev`, given by id. */
export function notePackageRoots(
  planning: PlanContext,
  roots: ReadonlyMap<string, PackageRoot>,
): void {
  const sorted = [...roots.keys()].sort().map((id) => roots.get(id));
  planning.note("package roots", JSON.stringify(sorted));
}

/** What the bundle of packages must offer. */
export function packageRootsOf(context: BuildContext): PackageRoot[] {
  return JSON.parse(context.planned("package roots") ?? "[]");
}

/** Notes what the scripts are that the `islands` option matches. */
export function noteIslandPlan(planning: PlanContext, plan: IslandPlan): void {
  planning.note("islands", JSON.stringify(plan));
}

/** What the scripts are that the `islands` option matches. */
export function islandPlanOf(context: BuildContext): IslandPlan {
  return JSON.parse(context.planned("islands")!);
}
