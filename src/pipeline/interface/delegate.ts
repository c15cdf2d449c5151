import type { Awaitable } from "../../async.ts";
import type { BuildOptions } from "../../options.ts";
import type { Bundle, FinishedBundle } from "./bundle.ts";
import type { LinkContext } from "./link_context.ts";
import type { PlanContext } from "./plan_context.ts";
import type { ImportRule, ParseRule, ReferenceRule } from "./rules.ts";
import type { ScanContext } from "./scan_context.ts";
import type { CompileStep, Step } from "./steps.ts";

/**
 * The hooks that build one kind of file. `Data` is the shape of the scratch
 * object that the rules and steps of one asset share.
 */
export interface Delegate<Data = Record<string, unknown>> {
  /** A delegate to inherit from: it supplies every hook that this one leaves out. */
  readonly extends?: Delegate<unknown> | undefined;
  /** The media type served; by default, that of `compile.delegate`. */
  readonly contentType?: string | undefined;
  /** The extension to serve it under; it then answers to both names. */
  readonly extension?: string | undefined;
  /** Matches the logical paths that are never entries, nor found by globs. */
  readonly partial?: RegExp | undefined;
  /** The text of assets to supply where no load path has them, by path. */
  readonly provides?:
    | Readonly<Record<string, (options: BuildOptions) => string>>
    | undefined;
  /** Finds the encoding that a file declares in its first kilobyte. */
  readonly charset?: ((head: string) => string | undefined) | undefined;
  /** Finds the assets whose content goes before this one's. */
  readonly import?: ImportRule<Data> | undefined;
  /** Finds the assets whose URL or content goes into this one. */
  readonly reference?: ReferenceRule<Data> | undefined;
  /** Any further rules, run in order. They merge by name with inherited ones. */
  readonly parse?: Readonly<Record<string, ParseRule<Data>>> | undefined;
  /** Finds imports and references with a tokenizer. Its result is `Module.facts`. */
  readonly scan?: ((context: ScanContext) => unknown) | undefined;
  /** Translates a file's own content. */
  readonly compile?: CompileStep<Data> | undefined;
  /** Further steps on what `compile` gave, in order. They are never cached. */
  readonly transforms?: readonly Step<Data>[] | undefined;
  /** Runs on each of a file's sections, after the steps of its own language. */
  readonly section?: Step<Data> | undefined;
  /** Runs once in each run, before any linking, and leaves notes for that. */
  readonly plan?: ((context: PlanContext) => Awaitable<void>) | undefined;
  /** Joins an asset and its imports. By default, imports simply go first. */
  readonly link?: Linker | undefined;
  /** Changes the joined content. */
  readonly finalize?: Step<Data> | undefined;
  /** Rewrites it for older browsers, when the `targets` option names some. */
  readonly lower?: Step<Data> | undefined;
  /** Runs last, when the `minify` option asks for it. */
  readonly minify?: Step<Data> | undefined;
  /** The comment that points to a source map; without it there is no map. */
  readonly mapComment?: ((url: string) => string) | undefined;
}

/** A `link` hook. */
export interface Linker {
  (context: LinkContext): Awaitable<Bundle | FinishedBundle>;
  /** Whether it calls `context.load` for what it needs, the entry included. */
  readonly loadsModules?: boolean;
}
