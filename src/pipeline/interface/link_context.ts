// What a `link` hook works with, for one asset or for a group.
import type { Loadable } from "../../assets/loading.ts";
import type { Awaitable } from "../../async.ts";
import type { AssetError } from "../../errors.ts";
import type { LibraryName } from "../../libraries.ts";
import type { Code } from "../../text/code.ts";
import type { Bundle, FinishedFile } from "./bundle.ts";
import type { GraphContext, Module, ScriptScope } from "./module.ts";

/** What the contexts for linking one asset and for linking a group share. */
export interface BaseLinkContext extends GraphContext {
  /** Adds the module at a logical path to the result, or returns its errors. */
  load(path: string, scope?: ScriptScope): Awaitable<Module | AssetError[]>;
  /** Whether the asset is its file's text, changed by no plugin or `transforms`. */
  isUntouched(path: string): Promise<boolean>;
  /** Builds and publishes an asset that only imports `paths`, named `path`. */
  join(path: string, paths: readonly string[]): Promise<Loadable | undefined>;
  /** Imports an optional library. */
  library(name: string, version: string): Promise<unknown>;
}

/** The context of a `link` hook: one module, with all that it imports. */
export interface LinkContext extends BaseLinkContext {
  /** The asset's own module. */
  readonly entry: Module;
  /** Every module it reaches, by path; imports come before importers. */
  readonly modules: ReadonlyMap<string, Module>;
  /** Scratch space that lasts from one build of this asset to the next. */
  readonly memory: Record<string, unknown>;
  /** Finishes a chunk that is named after `path`, and returns its URL. */
  emit(path: string, content: Bundle): Promise<string>;
  /**
   * Runs `link` once for a group, whichever of its members asks first. By
   * default the `members` are all the entries of this content type.
   */
  together<T>(
    link: (group: GroupContext) => Promise<T>,
    members?: readonly string[],
  ): Promise<T>;
  /**
   * Runs `link` on the scripts as compiled for the server, and keeps its result
   * under `key`.
   */
  forServer<T>(
    key: string,
    link: (group: GroupContext) => Promise<T>,
  ): Promise<T>;
}

/** The context for linking several assets in one go. */
export interface GroupContext extends BaseLinkContext {
  /** Their logical paths. */
  readonly members: readonly string[];
  /** Scratch space of all groups, which lasts from one run to the next. */
  readonly memory: Record<string, unknown>;
  /** Adds the module at a logical path to the result, or returns its errors. */
  load(path: string, scope?: ScriptScope): Promise<Module | AssetError[]>;
  /**
   * Runs a part of the work, which is kept under `key` and only redone for what
   * it asks itself.
   */
  apart<T>(key: string, link: (group: GroupContext) => Promise<T>): Promise<T>;
  /** Compiles assets that will soon be needed, while the hook waits for other work. */
  prepare(paths: readonly string[]): void;
  /** What `store` put into the `cache` folder, with this release of the library. */
  recall(madeBy: LibraryName, key: readonly unknown[]): Promise<unknown>;
  /** Keeps plain data across restarts, if there is a `cache` folder. */
  store(
    madeBy: LibraryName,
    key: readonly unknown[],
    data: unknown,
  ): Promise<void>;
  /** Tracks a file on disk; gives its logical path if it is in a package. */
  adopt(file: string): string | undefined;
  /** The text of the asset at `path`, seen through its source map at `url`. */
  followMap(path: string, text: string, url: string): Code | undefined;
  /** What stands for the URL of `file` until it is finished. */
  placeholder(file: Omit<GroupFile, "content">): Promise<string>;
  /** Finishes and fingerprints `files`, and gives them by key. */
  finish(files: readonly GroupFile[]): Promise<Map<string, FinishedFile>>;
}

/** One of the files that a group makes. */
export interface GroupFile {
  /** Unique among the files of the group. */
  readonly key: string;
  /** The logical path that it is named after. */
  readonly path: string;
  /** The member whose delegate finishes it; for a member's own file, `path`. */
  readonly owner: string;
  /** May hold the placeholders of any of the files. */
  readonly content: Bundle;
}
