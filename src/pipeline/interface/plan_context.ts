// What a `plan` hook works with.
import type { GraphContext } from "./module.ts";

/** What a scan finds without building the assets that the file refers to. */
export interface Survey {
  /** What the `scan` hook returned. */
  readonly facts: unknown;
  /** The logical paths that it refers to. */
  readonly references: readonly string[];
}

/** The context of a `plan` hook, which sees all the entries. */
export interface PlanContext extends GraphContext {
  /** Scratch space that lasts from one run to the next. */
  readonly memory: Record<string, unknown>;
  /** The logical paths of the entries of a content type, except absorbed ones. */
  entriesOf(contentType: string): readonly string[];
  /** Whether an asset is an entry only because the `entries` option is not set. */
  isDefaultEntry(path: string): boolean;
  /** The logical paths of the scripts that the `islands` option matches. */
  islandScripts(): readonly string[];
  /** Scans an asset without building what it refers to, which needs the plan. */
  survey(path: string): Promise<Survey>;
  /** Leaves a note that later hooks read with `planned`. */
  note(key: string, value: string): void;
  /** Stops a default entry from being published, as it is part of `into`. */
  absorb(path: string, into: string): void;
}
