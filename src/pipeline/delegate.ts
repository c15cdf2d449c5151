import type { Place } from "../errors.ts";
import type { BuildOptions, ProjectOptions } from "../options.ts";
import type { FolderEntry } from "../platform/files.ts";
import type { CompilerOptions } from "../resolver/config/compiler_options.ts";
import type { Package } from "../resolver/packages/package_files.ts";
import type { ImportRequest, Resolution } from "../resolver/resolution.ts";
import type { LayeredFile } from "../sources/layers.ts";
import type { Code } from "../text/code.ts";
import type { SourceMap } from "../text/source_map.ts";
import type { Asset } from "./asset.ts";
import type { AssetKind } from "./content_type.ts";
import type {
  Bundle,
  FinishedBundle,
  LinkContext,
  PlanContext,
  ReferenceFormat,
  ScanContext,
} from "./contexts.ts";

/** A value, or a promise of one. */
export type Awaitable<T> = T | Promise<T>;

/**
 * Teaches Darkroom a kind of file. `Data` is the shape of the scratch object
 * that the rules and steps of one asset share.
 */
export interface Delegate<Data = Record<string, unknown>> {
  /** Supplies every hook that this delegate leaves out. */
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
  /** Does the job of rules with a tokenizer. Its result is `Module.facts`. */
  readonly scan?: ((source: ScanContext) => unknown) | undefined;
  /** Translates a file's own content. */
  readonly compile?: CompileStep<Data> | undefined;
  /** Further steps on what `compile` gave, in order. They are never cached. */
  readonly transforms?: readonly Step<Data>[] | undefined;
  /** Runs on each of a file's sections, after the steps of its own language. */
  readonly section?: Step<Data> | undefined;
  /** Runs once in each run, before any linking, and leaves notes for that. */
  readonly plan?: ((planning: PlanContext) => Awaitable<void>) | undefined;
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
  (bundle: LinkContext): Awaitable<Bundle | FinishedBundle>;
  /** Whether it calls `bundle.load` for what it needs, the entry included. */
  readonly loadsModules?: boolean;
}

/** What every rule and step is given. */
export interface HookContext<Data> {
  /** The logical path of the asset. */
  readonly path: string;
  /** Scratch space, shared by the rules and steps of this asset. */
  readonly data: Partial<Data>;
  /**
   * Stops the handler and records an error at `offset`, which for a rule
   * defaults to the start of the match.
   */
  error(
    message: string,
    details?: { offset?: number | undefined; fix?: string },
  ): never;
}

/** What a rule's handler is given. */
export interface RuleContext<Data> extends HookContext<Data> {
  /** The match, with `indices`. */
  readonly match: RegExpExecArray;
}

/** New text, or new text and a range of its own; nothing for the default. */
export type Replacement =
  | string
  | { readonly text?: string; readonly start: number; readonly end: number }
  | null
  | void;

/** Finds imports. By default, the whole match is removed. */
export interface ImportRule<Data = Record<string, unknown>> {
  /** Needs a group named `path`; see `patterns.quotedPath`. */
  readonly pattern: RegExp;
  /** Is also told which asset is imported. */
  handler?(
    context: RuleContext<Data> & { readonly asset: AssetKind },
  ): Awaitable<Replacement>;
}

/** Finds references. By default, the group `quoted` becomes the URL. */
export interface ReferenceRule<Data = Record<string, unknown>> {
  /** Needs a group named `quoted`, the URL; see `patterns.reference`. */
  readonly pattern: RegExp;
  /** Is also given the finished asset, and the format asked for. */
  handler?(
    context: RuleContext<Data> & {
      readonly asset: Asset;
      readonly format: ReferenceFormat;
    },
  ): Awaitable<Replacement>;
}

/** Finds any text of interest. By default, the whole match is removed. */
export interface ParseRule<Data = Record<string, unknown>> {
  /** What to look for. */
  readonly pattern: RegExp;
  /** Gives the replacement. */
  handler?(context: RuleContext<Data>): Awaitable<Replacement>;
}

/** What a step's handler is given. */
export interface StepContext<Data> extends HookContext<Data> {
  /** The text to transform. */
  readonly content: string;
  /** The same text, which knows where each part of it was written. */
  readonly code: Code;
  /** Where the asset's source is on disk. */
  readonly file: string;
  /** The module that the step names as its `library`. */
  // deno-lint-ignore no-explicit-any -- as `import()` of a variable is
  readonly library: any;
  /** The options that bear on building. */
  readonly options: BuildOptions;
  /** The options that tell of the project around the assets. */
  readonly project: ProjectOptions;
  /** For `minify`: what the `minify` option holds for this language. */
  readonly minifyOptions: object;
  /** Whether `content` is an ES module, whose top-level names are private. */
  readonly isModule: boolean;
  /** Imports a further library, in the same way; first as the folder `from` would. */
  // deno-lint-ignore no-explicit-any -- as `library` is
  load(library: string, version?: string, from?: string): Promise<any>;
  /** The source of the asset at a logical path, if there is one. Tracked. */
  read(path: string): string | undefined;
  /** What `summarizer` makes of that source. Only a change of that is tracked. */
  summarize(
    path: string,
    summarizer: (text: string) => string,
  ): string | undefined;
  /** The asset at a logical path, or `code` in its language, up to `compile`. Tracked. */
  compile(path: string, code?: Code): Promise<Code>;
  /** The logical paths of the assets that a pattern matches, in order. Tracked. */
  glob(pattern: string): string[];
  /** Where the asset at a logical path is on disk, if it is. Tracked. */
  fileOf(path: string): string | undefined;
  /** Under `sprockets`: each load path's files that are `path`, or add extensions to it. Tracked. */
  filesNamed(path: string): readonly LayeredFile[];
  /** The same for those below a folder on disk, unless no load path covers any of it. */
  filesBelow(folder: string): readonly LayeredFile[] | undefined;
  /** The folders of the projects that the load paths belong to. Tracked. */
  projectFolders(): string[];
  /** The nearest file with one of `names`, up to those folders. Tracked. */
  findConfig(names: readonly string[]): string | undefined;
  /** Any file on disk; the same array for as long as it is unchanged. Tracked. */
  readFile(file: string): Uint8Array | undefined;
  /** The same for what a folder holds. */
  listFolder(folder: string): readonly FolderEntry[] | undefined;
  /** Scratch space that lasts from one run of this step on this asset to the next. */
  memory(): Record<string, unknown>;
  /** The installed package `name`, as the asset at `from` finds it. Tracked. */
  findPackage(name: string, from: string): Package | undefined;
  /** What an import names, among the packages that are installed. Tracked. */
  resolve(request: ImportRequest): Resolution;
  /** What the project's config says about compiling this asset. Tracked. */
  compilerOptions(): CompilerOptions;
  /** Records a warning, at an `offset` or a place, or about the whole asset. */
  warn(
    message: string,
    details?: Partial<Place> & { offset?: number | undefined; fix?: string },
  ): void;
}

/** New content, with what else a step can tell. */
export interface StepResult {
  /** The transformed text. */
  readonly content: string;
  /** Maps it back to the step's input, and to any other files it read. */
  readonly map?: string | SourceMap | null | undefined;
  /** In place of `map`: the same text, made from the context's `code`. */
  readonly code?: Code | undefined;
  /** Files or globs that the step read, absolute or relative to `file`. */
  readonly dependencies?: readonly (string | URL)[] | undefined;
  /**
   * Further assets that the file holds, by a name whose extension gives their
   * language. The section `"a.css"` of `/x.vue` has the path `/x.vue~a.css`.
   */
  readonly sections?: Readonly<Record<string, string | Code>> | undefined;
  /** `false` keeps it out of the `cache`, as it depends on more than is tracked. */
  readonly isCacheable?: boolean | undefined;
  /** The assets whose text it took in, and that cannot stand on their own. */
  readonly absorbed?: readonly string[] | undefined;
}

/** One transformation of an asset's text. */
export interface Step<Data = Record<string, unknown>> {
  /** An npm package, imported the first time that the step runs. */
  readonly library?: string | undefined;
  /** A range of `library` that Deno may fetch if the project has none. */
  readonly version?: string | undefined;
  /** Whether there is anything to do; if not, no library is loaded. */
  when?(content: string, options: BuildOptions, path: string): boolean;
  /** Gives the new content. */
  handler(context: StepContext<Data>): Awaitable<string | StepResult>;
}

/** A step that may turn one language into another. */
export interface CompileStep<Data = Record<string, unknown>>
  extends Step<Data> {
  /** Takes over the compiled text, as if it were a file of its own kind. */
  readonly delegate?: Delegate<unknown> | undefined;
}
