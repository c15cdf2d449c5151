import type { Cache } from "../cache.ts";
import type { Libraries } from "../libraries.ts";
import type { BuildOptions } from "../options.ts";
import type { Jsr } from "../resolver/packages/jsr.ts";
import type { Settings } from "../settings.ts";
import type { Catalog } from "../sources/catalog.ts";
import type { Disk } from "../sources/disk.ts";
import type { Inventory } from "./inventory.ts";
import type { Name, Trace } from "./memo/memo.ts";
import type { Plugins } from "./plugins/mod.ts";
import type { Registry } from "./registry/registry.ts";
import type { BuiltAsset, BuiltModule } from "./results.ts";

/** One pass over the load paths, as the computations within it see it. */
export interface Run {
  readonly settings: Settings;
  /** What hooks are given, unless a job has options of its own. */
  readonly options: BuildOptions;
  readonly registry: Registry;
  readonly libraries: Libraries;
  readonly cache: Cache | undefined;
  /** Absent without the `plugins` option. */
  readonly plugins: Plugins | undefined;
  readonly catalog: Catalog;
  readonly disk: Disk;
  readonly jsr: Jsr;
  readonly inventory: Inventory;
  readonly plan: Plan;
  /** What groups keep from one run to the next. */
  readonly groupMemory: Record<string, unknown>;
  /** What steps keep from one run to the next, by logical path and by step. */
  readonly stepMemory: Map<string, Map<object, Record<string, unknown>>>;
  /** The result of any other computation, up to date. */
  memoized<T>(
    name: Name,
    compute: (trace: Trace<Run>) => Promise<T>,
  ): Promise<T>;
  /** One file on its own, up to date. */
  module(path: string): Promise<BuiltModule>;
  /** One file up to the `transforms` of the language that it ends in. */
  compiledModule(path: string): Promise<BuiltModule>;
  /** A unit at once, if there is nothing to redo. */
  readyModule(path: string): BuiltModule | undefined;
  /** One asset with all its imports, finished and up to date. */
  asset(path: string): Promise<BuiltAsset>;
  /** The same for an asset that has no file, and only imports `paths`. */
  joinedAsset(path: string, paths: readonly string[]): Promise<BuiltAsset>;
}

/** What the `plan` hooks decided in one run. */
export interface Plan {
  readonly notes: Map<string, string>;
  /** The default entries that are none after all, and what each is part of. */
  readonly absorbed: Map<string, string>;
}

/** Whether the asset at a logical path is published for its own sake. */
export function isEntry({ inventory, plan }: Run, path: string): boolean {
  return inventory.entries.has(path) && !plan.absorbed.has(path);
}
