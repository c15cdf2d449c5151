// What a delegate's `scan` and `link` hooks work with.
import type { AssetError, Place } from "../errors.ts";
import type { BuildOptions } from "../options.ts";
import type { Package } from "../sources/packages.ts";
import type { Code, Part, Range } from "../text/code.ts";
import type { Asset } from "./asset.ts";
import type { Body, Deferred } from "./body.ts";
import type { AssetKind } from "./content_type.ts";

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

/** What both hooks can ask of the build. Each answer is tracked. */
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
  /** The assets that a pattern of logical paths matches, alphabetically. */
  glob(pattern: string): AssetKind[];
  /** The installed package `name`, as the asset at `from` finds it. */
  findPackage(name: string, from: string): Package | undefined;
  /** The unversioned URL that a logical path has or would have. */
  urlOf(path: string): string;
  /** Has the asset at a logical path served; gives its unversioned URL. */
  publish(path: string): string;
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
  /** Records a warning. */
  warn(warning: AssetError): void;
}

/** One file, as a `scan` hook sees it. Offsets are into `text`. */
export interface Source extends BuildContext {
  /** The text to scan. */
  readonly text: string;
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
}

/** The result of a `link` hook. */
export interface Linked extends Partial<Loading> {
  /** The content, in pieces that remember their origin. */
  readonly parts: readonly Part[];
}

/** The result of a `link` hook whose content a group has finished. */
export interface Sealed extends Partial<Loading>, Prebuilt {
  /** What went into it and its chunks. */
  readonly ingredients: readonly Ingredient[];
}

/** One source file within an output. */
export interface Ingredient {
  /** Its logical path. */
  readonly path: string;
  /** How many characters it adds, before minifying. */
  readonly size: number;
  /** The logical paths it imports. */
  readonly imports: readonly string[];
  /** Whether the entries that need it share one copy. */
  readonly isShared?: boolean;
}

/** An asset with all that it imports, as a `link` hook sees it. */
export interface Bundle extends BuildContext {
  /** The asset's own module. */
  readonly entry: Module;
  /** Every module it reaches, by path; imports come before importers. */
  readonly modules: ReadonlyMap<string, Module>;
  /** Scratch space that lasts from one build of this asset to the next. */
  readonly memory: Record<string, unknown>;
  /** Finishes a further file, named after `path`, and gives its URL. */
  emit(path: string, content: Linked): Promise<string>;
  /** The result of `link`, which runs once for all entries of this type. */
  together<T>(link: (group: Group) => Promise<T>): Promise<T>;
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
  readonly content: Linked;
}

/** A finished file of a group. */
export interface Prebuilt {
  /** The file itself. */
  readonly body: Body;
  /** The chunks and source maps that it leads to. */
  companions(): (Body | Deferred)[];
}

/** Entries that are linked in one go; or one asset that is no entry. */
export interface Group extends BuildContext {
  /** Their logical paths. */
  readonly members: readonly string[];
  /** The asset at a logical path, scanned and compiled; or its errors. */
  load(path: string): Promise<Module | AssetError[]>;
  /** Imports an optional library. */
  library(name: string, version: string): Promise<unknown>;
  /** Tracks a file on disk; gives its logical path if it is in a package. */
  adopt(file: string): string | undefined;
  /** What stands for the URL of `file` until it is finished. */
  placeholder(file: Omit<GroupFile, "content">): Promise<string>;
  /** Finishes and fingerprints `files`, and gives them by key. */
  finish(files: readonly GroupFile[]): Promise<Map<string, Prebuilt>>;
}
