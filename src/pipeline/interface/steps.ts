// Steps: hooks that turn one text into another.
import type { Awaitable } from "../../async.ts";
import type { Place } from "../../errors.ts";
import type { LibraryName } from "../../libraries.ts";
import type { BuildOptions, ProjectOptions } from "../../options.ts";
import type { FolderEntry } from "../../platform/files.ts";
import type { CompilerOptions } from "../../resolver/config/compiler_options.ts";
import type { Package } from "../../resolver/packages/package_files.ts";
import type { ImportRequest, Resolution } from "../../resolver/resolution.ts";
import type { LayeredFile } from "../../sources/layers.ts";
import type { Code } from "../../text/code.ts";
import type { SourceMap } from "../../text/source_map.ts";
import type { Delegate } from "./delegate.ts";
import type { HookContext } from "./hook_context.ts";

/** One transformation of an asset's text. */
export interface Step<Data = Record<string, unknown>> extends LibraryName {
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

/**
 * What a step's handler is given. A _tracked_ call makes the step run again
 * when its answer changes.
 */
export interface StepContext<Data = Record<string, unknown>>
  extends HookContext<Data> {
  /** The text to transform. */
  readonly content: string;
  /** `content`, as code that knows where each part of it was written. */
  readonly code: Code;
  /** Where the asset's source is on disk. */
  readonly file: string;
  /** The module that the step names as its `library`. */
  // deno-lint-ignore no-explicit-any -- as `import()` of a variable is
  readonly library: any;
  /** The options that affect building. */
  readonly options: BuildOptions;
  /** The options that describe the project around the assets. Paths are absolute. */
  readonly project: ProjectOptions;
  /** For `minify`: what the `minify` option holds for this language. */
  readonly minifyOptions: object;
  /** Whether `content` is an ES module, whose top-level names are private. */
  readonly isModule: boolean;
  /** Imports another optional library, looking first from the folder `from`. */
  // deno-lint-ignore no-explicit-any -- as `library` is
  load(library: string, version?: string, from?: string): Promise<any>;
  /** The source of the asset at a logical path, if there is one. Tracked. */
  read(path: string): string | undefined;
  /**
   * What `summarizer` makes of an asset's source. The step only runs again if
   * that changes.
   */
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
  /**
   * Under `sprockets`: the files below a folder on disk, each with its load
   * path. Nothing if no load path covers any of the folder.
   */
  filesBelow(folder: string): readonly LayeredFile[] | undefined;
  /** The folders of the projects that the load paths belong to. Tracked. */
  projectFolders(): string[];
  /** The nearest file with one of `names`, up to those folders. Tracked. */
  findConfig(names: readonly string[]): string | undefined;
  /** The content of any file on disk: the same array while it is unchanged. Tracked. */
  readFile(file: string): Uint8Array | undefined;
  /**
   * The entries of any folder on disk: the same array while they are unchanged.
   * Tracked.
   */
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

/** New content, with anything else that a step has to report. */
export interface StepResult {
  /** The transformed text. */
  readonly content: string;
  /** Maps it back to the step's input, and to any other files it read. */
  readonly map?: string | SourceMap | null | undefined;
  /** Instead of `map`: `content` again, as made from the context's `code`. */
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
  /** The assets whose text it inlined, and that cannot be published alone. */
  readonly absorbed?: readonly string[] | undefined;
}
