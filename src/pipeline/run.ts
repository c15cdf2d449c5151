import type { Jsr } from "../resolver/packages/jsr.ts";
import type { Settings } from "../settings.ts";
import type { Catalog } from "../sources/catalog.ts";
import type { Disk } from "../sources/disk.ts";
import type { AssetError } from "../errors.ts";
import type { Islands } from "../islands/islands.ts";
import type { Bytes } from "../text/bytes.ts";
import type { Code } from "../text/code.ts";
import type { Body, DeferredMap } from "./body.ts";
import type { Cache } from "./cache.ts";
import type { BundleInput, Loadable, Loading, Module } from "./contexts.ts";
import type { HotBundle } from "./hot.ts";
import type { Libraries } from "./libraries.ts";
import type { Name, Trace } from "./memo.ts";
import type { Plugins } from "./plugins/mod.ts";
import type { Registry } from "./registry.ts";
import type { Inventory } from "./sources.ts";

/** One pass over the load paths, as the computations within it see it. */
export interface Run {
  readonly settings: Settings;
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

/** What building something turned up, beside its content. */
export interface Findings {
  readonly errors: Set<AssetError>;
  readonly warnings: Set<AssetError>;
  /** The assets that it names by their unversioned URL. */
  readonly linked: Set<string>;
  /** Those that it needs at a further URL: their logical paths, by that URL. */
  readonly copies: Map<string, string>;
  /** The outputs whose fingerprint or content it holds. */
  readonly embedded: Set<BuiltAsset>;
  /** The files on disk that it read. */
  readonly filesRead: Set<string>;
}

/** One file, scanned and compiled. */
export interface BuiltModule extends Module {
  /** Where it is on disk. */
  readonly file: string;
  /** The content of a binary file, whose `code` is empty. */
  readonly bytes: Bytes | undefined;
  /** The scratch object of its delegate's hooks. */
  readonly data: object;
  /** The further assets that it holds, by name. */
  readonly sections: Readonly<Record<string, Code>>;
  /** Whether its hooks asked which kind of scope it is compiled for. */
  readonly dependsOnScope: boolean;
  readonly findings: Findings;
}

/** One good version of an asset. */
export interface AssetVersion {
  readonly loading: Loading;
  readonly body: Body;
  /** Its chunks and source maps. */
  readonly companions: readonly (Body | DeferredMap)[];
  /** Present if open pages can take its changes without a reload. */
  readonly hot?: HotBundle | undefined;
  /** Present for the loader of islands. */
  readonly islands?: Islands | undefined;
  /** How many modules were joined for it alone. */
  readonly moduleCount: number;
  /** What went into it. */
  inputs(): readonly BundleInput[];
  /** Those of the build that made this version. */
  readonly findings: Findings;
}

/** One asset, as the latest attempt to build it left it. */
export interface BuiltAsset extends Loadable {
  /** What it joins, if it has no file of its own. */
  readonly joined: readonly string[] | undefined;
  /** Its latest good version, if it ever had one. */
  readonly lastGood: AssetVersion | undefined;
  /** What its `link` hook keeps for the next build. */
  readonly memory: Record<string, unknown>;
  readonly findings: Findings;
}

/** Findings with nothing in them yet. */
export function noFindings(): Findings {
  return {
    errors: new Set(),
    warnings: new Set(),
    linked: new Set(),
    copies: new Map(),
    embedded: new Set(),
    filesRead: new Set(),
  };
}

/** Adds all of `more` to `findings`. */
export function addFindings(findings: Findings, more: Findings): void {
  for (const error of more.errors) findings.errors.add(error);
  for (const warning of more.warnings) findings.warnings.add(warning);
  for (const path of more.linked) findings.linked.add(path);
  for (const [url, path] of more.copies) findings.copies.set(url, path);
  for (const output of more.embedded) findings.embedded.add(output);
  for (const file of more.filesRead) findings.filesRead.add(file);
}

/** Whether the asset at a logical path is published for its own sake. */
export function isEntry({ inventory, plan }: Run, path: string): boolean {
  return inventory.entries.has(path) && !plan.absorbed.has(path);
}
