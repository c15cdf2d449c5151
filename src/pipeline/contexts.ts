// What a delegate's `scan`, `plan` and `link` hooks work with.
import type { AssetError, Place } from "../errors.ts";
import type { Islands } from "../islands/islands.ts";
import type { BuildOptions } from "../options.ts";
import type { FolderEntry } from "../platform/files.ts";
import type { Enclosing, Package } from "../resolver/packages/package_files.ts";
import type {
  ImportRequest,
  Resolution,
  Unresolved,
} from "../resolver/resolution.ts";
import type { LayeredFile } from "../sources/layers.ts";
import type { Code, Part, Range } from "../text/code.ts";
import type { Asset } from "./asset.ts";
import type { Body, DeferredMap } from "./body.ts";
import type { AssetKind } from "./content_type.ts";
import type { Awaitable, Step } from "./delegate.ts";
import type { HotBundle } from "./hot.ts";

/** What a reference asks for: a URL, or the content in some form. */
export type ReferenceFormat =
  | "versioned"
  | "unversioned"
  | "base64"
  | "utf8"
  | "displace";

/** A URL that names an asset, resolved. */
export interface Reference {
  /** The asset it names. */
  readonly target: AssetKind;
  /** What it asks for. */
  readonly format: ReferenceFormat;
  /** What to write in its place; free of quotes, brackets and spaces. */
  readonly url: string;
}

/** How to read a URL. */
export interface ReferenceOptions {
  /** The logical path it is relative to; by default, the asset's own. */
  readonly base?: string;
  /** The format of a URL that asks for none; by default, `versioned`. */
  readonly format?: ReferenceFormat;
  /** Whether the caller can handle `displace`. */
  readonly canDisplace?: boolean;
  /** Whether it may name a file whose extension is not registered. */
  readonly takesAnyFile?: boolean;
  /** Whether it may name nothing, with no error and no warning. */
  readonly isOptional?: boolean;
  /** Whether the browser resolves it against this asset's URL, not a page's. */
  readonly startsAtAsset?: boolean;
}

/** An import that is left for the browser to follow. */
export interface BrowserImport {
  /** The logical path imported. */
  readonly path: string;
  /** Whether to fetch it along with the importer. */
  readonly preload: boolean;
}

/** A further file that a page loads along with a script. */
export interface Companion {
  /** Its versioned URL path. */
  readonly url: string;
  /** Its Subresource Integrity string. */
  readonly integrity: string;
}

/** What a page must know to load an asset. */
export interface Loading {
  /** Whether it only runs as an ES module. */
  readonly isModule: boolean;
  /** Whether it only runs as a classic script, even where others load as modules. */
  readonly isClassic?: boolean | undefined;
  /** The assets that the browser will import for it, through an import map. */
  readonly imports: readonly BrowserImport[];
  /** The chunks that it imports at once. */
  readonly preloads: readonly Companion[];
  /** The stylesheets that it needs. */
  readonly stylesheets: readonly Companion[];
}

/** A finished asset, and how to load it. */
export interface Loadable extends Loading {
  /** The asset. */
  readonly asset: Asset;
}

/** What these hooks can ask of the build. Each answer is tracked. */
export interface BuildContext {
  /** The logical path of the asset. */
  readonly path: string;
  /** The options that bear on building. */
  readonly options: BuildOptions;
  /**
   * The asset that answers to a logical path, if there is one. A package's
   * files are only found `from` that package.
   */
  find(path: string, from?: string): AssetKind | undefined;
  /** The file at a logical path, if it is there but is no asset by its extension. */
  findUnregistered(path: string): AssetKind | undefined;
  /** Warns of the ERB templates that a wildcard passes over; tells if any. */
  warnOfErb(isWanted: (path: string) => boolean, place: () => Place): boolean;
  /** The assets that a pattern of logical paths matches, alphabetically. */
  glob(pattern: string): AssetKind[];
  /** The installed package `name`, as the asset at `from` finds it. */
  findPackage(name: string, from: string): Package | undefined;
  /** The package that holds an asset. */
  packageAround(path: string): Enclosing | undefined;
  /** What an import names. On Deno, this may download its package. */
  resolve(request: ImportRequest): Awaitable<Resolution>;
  /** The files below a logical folder that a wildcard may match, of any extension. */
  pathsBelow(folder: string): readonly string[];
  /** Under `sprockets`: each load path's files that are `path`, or add extensions to it. */
  filesNamed(path: string): readonly LayeredFile[];
  /** The same for those below a folder on disk, unless no load path covers any of it. */
  filesBelow(folder: string): readonly LayeredFile[] | undefined;
  /** What any folder on disk holds. */
  listFolder(folder: string): readonly FolderEntry[] | undefined;
  /** Whether the asset at a logical path is in a public folder. */
  isPublic(path: string): boolean;
  /** Whether it is published for its own sake, unless a plan says not. */
  isEntry(path: string): boolean;
  /** The text of the file at a logical path, as it is; throws if it cannot. */
  read(path: string): Promise<string>;
  /** What a `plan` hook noted under `key` in this run. */
  planned(key: string): string | undefined;
  /** The unversioned URL that a logical path has or would have. */
  urlOf(path: string): string;
  /** Has the asset at a logical path served; gives its unversioned URL. */
  publish(path: string): string;
  /** The same, and has it served without the prefix too; gives that URL. */
  publishUnprefixed(path: string): string;
  /** Builds and publishes the asset at a logical path, or reports why not. */
  build(path: string, place: () => Place): Promise<Loadable | undefined>;
  /** Resolves a URL; `undefined` means that it stays as written. */
  reference(
    url: string,
    place: () => Place,
    options?: ReferenceOptions,
  ): Promise<Reference | undefined>;
  /** Records an error; the asset is then broken. */
  report(error: AssetError): void;
  /** The error of a path that is no asset. */
  explainMissing(path: string, place: Place, fix?: string): AssetError;
  /** The error of an import that names nothing. */
  explainUnresolved(resolution: Unresolved, place: Place): AssetError;
  /** Records a warning. */
  warn(warning: AssetError): void;
}

/** One file, as a `scan` hook sees it. Offsets are into `text`. */
export interface ScanContext extends BuildContext {
  /** The text to scan. */
  readonly text: string;
  /** The same, with its origin. */
  readonly code: Code;
  /** The file as it is written, before any rule or step. */
  readonly written: Code;
  /** The logical paths imported so far, by rules too. */
  readonly imports: readonly string[];
  /** Where the character at `offset` was written. */
  locate(offset: number): Place;
  /** A `locate` that can be kept in facts, as it holds nothing of the build. */
  locator(): (offset: number) => Place;
  /** Replaces a range, once the hook has ended. */
  replace(start: number, end: number, text: string): void;
  /** Removes a range, and its line break if nothing else is on the line. */
  remove(range: Range): void;
  /** Imports the asset at a logical path, or reports at `offset` why not. */
  import(path: string, offset: number, from?: string): AssetKind | undefined;
  /** Makes the replacements so far; `text` and offsets then follow them. */
  apply(): void;
  /** Maps the text through the source map at `url`, if that exists. */
  adoptMap(url: string, offset: number): void;
}

/** One file, scanned and compiled, as a `link` hook sees it. */
export interface Module {
  /** Its logical path. */
  readonly path: string;
  /** Its text, with all replacements made. */
  readonly code: Code;
  /** The logical paths it imports, in order. */
  readonly imports: readonly string[];
  /** What its `scan` hook returned. */
  readonly facts: unknown;
  /** The assets that its steps took in, and that cannot stand on their own. */
  readonly absorbed: readonly string[];
}

/** The result of a `link` hook. */
export interface Bundle extends Partial<Loading> {
  /** The content, in pieces that remember their origin. */
  readonly parts: readonly Part[];
  /** What the steps that follow are told in place of the usual options. */
  readonly options?: Partial<BuildOptions>;
  /** What went into it; by default, the bundle's modules. */
  readonly inputs?: () => readonly BundleInput[];
  /** The files of a group that it imports. */
  readonly companions?: readonly FinishedFile[];
  /** Under `dev`: how open pages take its changes without a reload. */
  readonly hot?: HotBundle | undefined;
  /** For the loader of islands: what renders them on the server. */
  readonly islands?: Islands | undefined;
  /** Tells its source map from that of a version which a page may still run. */
  readonly version?: string;
}

/** The result of a `link` hook whose content a group has finished. */
export interface FinishedBundle extends Partial<Loading>, FinishedFile {
  /** What went into it and its chunks. */
  readonly inputs: readonly BundleInput[];
}

/** One source file within an output. */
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

/** Whether a script is wanted in a scope shared with others, or as a module. */
export type Scope = "shared" | "module";

/** What the `plan` and `link` hooks can ask about other assets. */
export interface GraphContext extends BuildContext {
  /** The asset at a logical path, scanned and compiled, even if it has errors. */
  inspect(path: string, scope?: Scope): Awaitable<Module>;
}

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

/** What linking can ask, for one asset or for a group. */
export interface BaseLinkContext extends GraphContext {
  /** As `inspect`, for a part of the output; gives its errors if it has any. */
  load(path: string, scope?: Scope): Awaitable<Module | AssetError[]>;
  /** Whether the asset is its file's text, changed by no plugin or `transforms`. */
  isUntouched(path: string): Promise<boolean>;
  /** Builds and publishes an asset that only imports `paths`, named `path`. */
  join(path: string, paths: readonly string[]): Promise<Loadable | undefined>;
  /** Imports an optional library. */
  library(name: string, version: string): Promise<unknown>;
}

/** An asset with all that it imports, as a `link` hook sees it. */
export interface LinkContext extends BaseLinkContext {
  /** The asset's own module. */
  readonly entry: Module;
  /** Every module it reaches, by path; imports come before importers. */
  readonly modules: ReadonlyMap<string, Module>;
  /** Scratch space that lasts from one build of this asset to the next. */
  readonly memory: Record<string, unknown>;
  /** Finishes a further file, named after `path`, and gives its URL. */
  emit(path: string, content: Bundle): Promise<string>;
  /** The result of `link`, run once for `members`: by default, all entries of this type. */
  together<T>(
    link: (group: GroupContext) => Promise<T>,
    members?: readonly string[],
  ): Promise<T>;
  /** The result of `link` on scripts as the server runs them, kept under `key`. */
  forServer<T>(
    key: string,
    link: (group: GroupContext) => Promise<T>,
  ): Promise<T>;
}

/** One of the files that a group makes. */
export interface GroupFile {
  /** Tells it from the others. */
  readonly key: string;
  /** The logical path that it is named after. */
  readonly path: string;
  /** The member whose delegate finishes it; for a member's own file, `path`. */
  readonly owner: string;
  /** May hold the placeholders of any of the files. */
  readonly content: Bundle;
}

/** A finished file of a group. */
export interface FinishedFile {
  /** The file itself. */
  readonly body: Body;
  /** The chunks and source maps that it leads to. */
  companions(): (Body | DeferredMap)[];
}

/** An optional library, as a step names it. */
export type LibraryName = Pick<Step, "library" | "version">;

/** Assets that are linked in one go. */
export interface GroupContext extends BaseLinkContext {
  /** Their logical paths. */
  readonly members: readonly string[];
  /** Scratch space of all groups, which lasts from one run to the next. */
  readonly memory: Record<string, unknown>;
  /** As that of any link, but always a promise. */
  load(path: string, scope?: Scope): Promise<Module | AssetError[]>;
  /** The result of `link`, which under its `key` is only redone for what it asked. */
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
