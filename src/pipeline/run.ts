import type { Cache } from "../cache.ts";
import type { Libraries } from "../libraries.ts";
import type { BuildOptions } from "../options.ts";
import type { Jsr } from "../resolver/packages/jsr.ts";
import type { Settings } from "../settings.ts";
import type { Catalog } from "../sources/catalog.ts";
import type { Disk } from "../sources/disk.ts";
import type { Code } from "../text/code.ts";
import type { Inventory } from "./inventory.ts";
import type { Name } from "./memo/memo.ts";
import type { Trace } from "./memo/trace.ts";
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
  /** The code of the modules that this run compiled. Its text is released at the end. */
  readonly compiledCode: Code[];

  /** The result of a computation, from the memo if it is up to date. */
  memoized<T>(
    name: Name,
    compute: (trace: Trace<Run>) => Promise<T>,
  ): Promise<T>;
  /** The file at a logical path, compiled and scanned. */
  module(path: string): Promise<BuiltModule>;
  /** That module with no waiting, if the memo has it up to date. */
  readyModule(path: string): BuiltModule | undefined;
  /** The asset at a logical path, linked with its imports and finished. */
  asset(path: string): Promise<BuiltAsset>;
  /** An asset named `path` that has no file, and only imports `paths`. */
  joinedAsset(path: string, paths: readonly string[]): Promise<BuiltAsset>;
}

/** What the `plan` hooks decided in one run. */
export interface Plan {
  readonly notes: Map<string, string>;
  /** The default entries that only exist as part of another, and that other. */
  readonly absorbed: Map<string, string>;
}
