// What a `plan` hook works with.
import type { GraphContext } from "./module.ts";

/** What a scan finds where no reference is built. */
export interface Survey {
  /** What the `scan` hook returned. */
  readonly facts: unknown;
  /** The logical paths that it refers to. */
  readonly references: readonly string[];
}

/** All the entries, as a `plan` hook sees them. */
export interface PlanContext extends GraphContext {
  /** Scratch space that lasts from one run to the next. */
  readonly memory: Record<string, unknown>;
  /** The logical paths of the entries of a content type, but for absorbed ones. */
  entriesOf(contentType: string): readonly string[];
  /** Whether an asset is an entry only for want of the `entries` option. */
  isDefaultEntry(path: string): boolean;
  /** The logical paths of the scripts that the `islands` option matches. */
  islandScripts(): readonly string[];
  /** Scans an asset without building what it refers to, which needs the plan. */
  survey(path: string): Promise<Survey>;
  /** Leaves a note for `planned`. */
  note(key: string, value: string): void;
  /** Says that a default entry is none after all, being part of `into`. */
  absorb(path: string, into: string): void;
}
