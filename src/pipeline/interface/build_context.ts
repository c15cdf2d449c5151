// What the `scan`, `plan` and `link` hooks have in common.
import type { AssetKind } from "../../assets/content_type.ts";
import type { Loadable } from "../../assets/loading.ts";
import type { ReferenceFormat } from "../../assets/reference_urls.ts";
import type { Awaitable } from "../../async.ts";
import type { AssetError, Place } from "../../errors.ts";
import type { BuildOptions } from "../../options.ts";
import type { FolderEntry } from "../../platform/files.ts";
import type {
  EnclosingPackage,
  Package,
} from "../../resolver/packages/package_files.ts";
import type {
  ImportRequest,
  Resolution,
  Unresolved,
} from "../../resolver/resolution.ts";
import type { LayeredFile } from "../../sources/layers.ts";

/** A URL that has been resolved to an asset. */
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

/**
 * What a hook can ask of the build. Each answer is tracked: the hook runs again
 * when one changes.
 */
export interface BuildContext {
  /** The logical path of the asset. */
  readonly path: string;
  /** The options that affect building. */
  readonly options: BuildOptions;
  /**
   * The asset at a logical path or its alias, if there is one. A package's
   * files are only found `from` a file of that package.
   */
  find(path: string, from?: string): AssetKind | undefined;
  /** The file at a logical path, if it exists but its extension is not registered. */
  findUnregistered(path: string): AssetKind | undefined;
  /**
   * Warns of the ERB templates that a wildcard skips; returns whether there are
   * any.
   */
  warnOfErb(isWanted: (path: string) => boolean, place: () => Place): boolean;
  /** The assets that a pattern of logical paths matches, alphabetically. */
  glob(pattern: string): AssetKind[];
  /** The installed package `name`, as the asset at `from` finds it. */
  findPackage(name: string, from: string): Package | undefined;
  /** The package that holds an asset. */
  packageAround(path: string): EnclosingPackage | undefined;
  /** What an import names. On Deno, this may download its package. */
  resolve(request: ImportRequest): Awaitable<Resolution>;
  /** The files below a logical folder that a wildcard may match, of any extension. */
  pathsBelow(folder: string): readonly string[];
  /** Under `sprockets`: each load path's files that are `path`, or add extensions to it. */
  filesNamed(path: string): readonly LayeredFile[];
  /**
   * Under `sprockets`: the files below a folder on disk, each with its load
   * path. Nothing if no load path covers any of the folder.
   */
  filesBelow(folder: string): readonly LayeredFile[] | undefined;
  /** What any folder on disk holds. */
  listFolder(folder: string): readonly FolderEntry[] | undefined;
  /** Whether the asset at a logical path is in a public folder. */
  isPublic(path: string): boolean;
  /** Whether the asset at a logical path is an entry, before any plan absorbs it. */
  isEntry(path: string): boolean;
  /** The text of the file at a logical path, as it is; throws if it cannot. */
  read(path: string): Promise<string>;
  /** What a `plan` hook noted under `key` in this run. */
  planned(key: string): string | undefined;
  /** The unversioned URL that a logical path has or would have. */
  urlOf(path: string): string;
  /** Publishes the asset at a logical path, and returns its unversioned URL. */
  publish(path: string): string;
  /** Publishes an asset outside the `prefix` too, and returns that URL. */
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
  /** Makes the error for a logical path that has no asset. */
  explainMissing(path: string, place: Place, fix?: string): AssetError;
  /** Makes the error for an import that could not be resolved. */
  explainUnresolved(resolution: Unresolved, place: Place): AssetError;
  /** Records a warning. */
  warn(warning: AssetError): void;
}
