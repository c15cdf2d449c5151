// What a delegate's `scan` and `link` hooks work with.
import type { AssetError, Place } from "../errors.ts";
import type { BuildOptions } from "../options.ts";
import type { Code, Part, Range } from "../text/code.ts";
import type { Asset } from "./asset.ts";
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
  /** The kind of the asset at a logical path, if there is one. */
  find(path: string): AssetKind | undefined;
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
  /** Records the error of a path that is no asset. */
  reportMissing(path: string, place: Place, fix?: string): void;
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
  /** As `find`, but also with the endings that an import may leave out. */
  findImport(path: string): AssetKind | undefined;
  /** Replaces a range, once the hook has ended. */
  replace(start: number, end: number, text: string): void;
  /** Removes a range, and its line break if nothing else is on the line. */
  remove(range: Range): void;
  /** Imports the asset at a logical path, or reports at `offset` why not. */
  import(path: string, offset: number): AssetKind | undefined;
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

/** An asset with all that it imports, as a `link` hook sees it. */
export interface Bundle extends BuildContext {
  /** The asset's own module. */
  readonly entry: Module;
  /** Every module it reaches, by path; imports come before importers. */
  readonly modules: ReadonlyMap<string, Module>;
  /** Finishes a further file, named after `path`, and gives its URL. */
  emit(path: string, content: Linked): Promise<string>;
}
