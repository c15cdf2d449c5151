// What a `link` hook returns.
import type { Body, DeferredMap } from "../../assets/body.ts";
import type { Loading } from "../../assets/loading.ts";
import type { BuildOptions } from "../../options.ts";
import type { Part } from "../../text/code.ts";

/** A module linked with its imports: the result of a `link` hook. */
export interface Bundle extends Partial<Loading> {
  /** The content, in pieces that remember their origin. */
  readonly parts: readonly Part[];
  /**
   * The options that the `finalize`, `lower` and `minify` steps get instead of
   * the usual.
   */
  readonly options?: Partial<BuildOptions>;
  /** What went into it; by default, the context's `modules`. */
  readonly inputs?: () => readonly BundleInput[];
  /** The files of a group that it imports. */
  readonly companions?: readonly FinishedFile[];
}

/** The result of a `link` hook, if a group has already finished the file. */
export interface FinishedBundle extends Partial<Loading>, FinishedFile {
  /** What went into it and its chunks. */
  readonly inputs: readonly BundleInput[];
}

/** A finished file of a group. */
export interface FinishedFile {
  /** The file itself. */
  readonly body: Body;
  /** The chunks and source maps that it leads to. */
  companions(): (Body | DeferredMap)[];
}

/** One source file within a bundle. */
export interface BundleInput {
  /** Its logical path. */
  readonly path: string;
  /** How many characters it adds, before minifying. */
  readonly size: number;
  /** The logical paths it imports. */
  readonly imports: readonly string[];
  /** Whether the entries that need it share one copy. */
  readonly isShared?: boolean;
}
