import {
  type AssetError,
  AssetNotFoundError,
  type Place,
  UnrecognizedExtensionError,
} from "../errors.ts";
import { realPath } from "../platform/files.ts";
import { nearest } from "../text/nearest.ts";
import type { Disk } from "./disk.ts";
import { explainErb, isErb, namesOfErb } from "./erb.ts";
import { Layers } from "./layers.ts";
import { type ListedFile, Listing } from "./listing.ts";
import { decodePath, extensionOf, packageOf, splitSection } from "./paths.ts";

/** What decides whether a file is an asset. */
export interface CatalogRules {
  readonly loadPaths: readonly string[];
  /**
   * Whether a file hides those with its path in later load paths. Otherwise
   * they are duplicates.
   */
  readonly isLayered: boolean;
  /** The folders whose files are served as they are. */
  readonly publicFolders: readonly string[];
  /** The `base` and `prefix` options, percent-encoded. */
  readonly base: string;
  readonly prefix: string;
  isExcluded(path: string): boolean;
  isRegistered(path: string): boolean;
  /** Whether the language of a file has steps, which could give it sections. */
  mayHaveSections(path: string): boolean;
  /** The path that an asset is served under: `/app.css` for `/app.scss`. */
  servedPath(path: string): string;
  /** The assets that delegates supply where no load path has them. */
  readonly provided: ReadonlyMap<string, unknown>;
  /** The modules that plugins supply, each with the file that it is made from. */
  readonly virtual: ReadonlyMap<string, { readonly host: string | undefined }>;
  /** The files of the packages that imports have named. */
  readonly packages: {
    fileOf(path: string): string | undefined;
    pathsBelow(folder: string): string[];
  };
}

/** The files in the load paths at one moment. */
export class Catalog {
  /** Logical paths by served path, such as `/app.scss` for `/app.css`. */
  readonly aliases: Map<string, string> = new Map();
  /** The files that are symbolic links. */
  readonly links: Set<string> = new Set();
  /** The logical paths of the files in public folders. */
  readonly publicPaths: Set<string> = new Set();
  /** The files by load path; empty unless the rules say `isLayered`. */
  readonly layers: Layers;
  /** Each asset's file, or its several files if it is a duplicate. */
  readonly #files = new Map<string, string[]>();
  readonly #unregistered = new Map<string, string>();
  /** ERB templates by each path they answer to: `/a.css` gives `/a.css.erb`. */
  readonly #templates = new Map<string, string>();
  readonly #excluded: string[] = [];
  readonly #listing: Listing;
  readonly #rules: CatalogRules;

  /** Scans the load paths and the public folders. */
  constructor(rules: CatalogRules, disk: Disk) {
    this.#rules = rules;
    this.#listing = new Listing(disk);
    this.layers = new Layers(rules.loadPaths);

    const realPublicFolders = rules.publicFolders.map(realPath);
    for (const [rank, folder] of rules.loadPaths.entries()) {
      if (realPublicFolders.includes(realPath(folder))) continue;
      for (const file of this.#listing.filesBelow(folder, realPublicFolders)) {
        this.#addFromLoadPath(file, rank);
      }
    }

    for (const folder of rules.publicFolders) {
      for (const file of this.#listing.filesBelow(folder)) {
        this.#add(file, { isPublic: true });
      }
    }
  }

  /** Folders that could not be read. */
  get errors(): readonly AssetError[] {
    return this.#listing.errors;
  }

  /** Folders that were skipped. */
  get warnings(): readonly AssetError[] {
    return this.#listing.warnings;
  }

  /** Whether scanning again would find the same files. */
  isCurrent(): boolean {
    return this.#listing.isCurrent();
  }

  /** The logical paths of all assets outside packages. */
  paths(): string[] {
    return [...this.#files.keys()];
  }

  /** The logical paths of the files below a logical folder, of any extension. */
  pathsBelow(folder: string): string[] {
    if (packageOf(`${folder}/`)) return this.#rules.packages.pathsBelow(folder);
    return [...this.#files.keys(), ...this.#unregistered.keys()]
      .filter((path) => path.startsWith(`${folder}/`));
  }

  /** The logical path of the asset that has `path`, or is served under it. */
  resolve(path: string): string | undefined {
    if (this.#files.has(path)) return path;
    const exists = this.#rules.provided.has(path) || this.isDerived(path) ||
      this.#isPackageAsset(path);
    return this.aliases.get(path) ?? (exists ? path : undefined);
  }

  /**
   * The logical path of the file that `path` is made from, if `path` is a
   * section or a plugin's module.
   */
  hostOf(path: string): string | undefined {
    const { virtual, packages } = this.#rules;
    if (virtual.has(path)) return virtual.get(path)!.host;

    const host = splitSection(path)?.host;
    if (host === undefined) return undefined;
    const isSection = !this.#files.has(path) &&
      this.#rules.isRegistered(path) && !packages.fileOf(path) &&
      this.#rules.mayHaveSections(host) && this.resolve(host) === host;
    return isSection ? host : undefined;
  }

  /** Whether `path` is made from another file, or by a plugin. */
  isDerived(path: string): boolean {
    const host = this.hostOf(path);
    return host === undefined ? this.#rules.virtual.has(path) : this.has(host);
  }

  /** Whether there is a file to build at exactly `path`, of any extension. */
  has(path: string): boolean {
    return this.resolve(path) === path || this.isUnregistered(path);
  }

  /** Finds the asset for `path`, which may start with the base or the prefix. */
  find(path: string): string | undefined {
    return this.resolve(path) ??
      this.#withoutPrefixes(path)
        .map((shorter) => this.resolve(shorter))
        .find(Boolean);
  }

  /**
   * Finds the file with an unregistered extension for `path`, which may start
   * with the base or the prefix.
   */
  findUnregistered(path: string): string | undefined {
    return [path, ...this.#withoutPrefixes(path)]
      .find((candidate) => this.isUnregistered(candidate));
  }

  /** Whether the load paths have any ERB template. */
  get hasErb(): boolean {
    return this.#templates.size > 0;
  }

  /**
   * The ERB template that would produce `path`, unless an asset has that path.
   */
  findErb(path: string): string | undefined {
    // The files of packages are not listed, so only an exact name matches.
    if (isErb(path) && this.isUnregistered(path)) return path;
    if (!this.hasErb || this.find(path)) return undefined;
    return [path, ...this.#withoutPrefixes(path)]
      .map((candidate) => this.#templates.get(candidate))
      .find(Boolean);
  }

  /** The ERB templates with a name that `isWanted` accepts and no asset has. */
  wantedErb(isWanted: (path: string) => boolean): string[] {
    return [...new Set(this.#templates.values())].filter((path) => {
      const names = namesOfErb(path);
      return names.some(isWanted) && !names.some((name) => this.resolve(name));
    });
  }

  /** The other asset, if any, that is already served where `path` would be. */
  namesakeOf(path: string): string | undefined {
    if (this.publicPaths.has(path)) return undefined;
    const served = this.#rules.servedPath(path);
    const owner = this.#files.has(served) ? served : this.aliases.get(served);
    return owner === path ? undefined : owner;
  }

  /**
   * Whether `path` is a source that a package ships beside its compiled file.
   */
  isShippedSource(path: string): boolean {
    return this.namesakeOf(path) !== undefined &&
      /[/\\]node_modules[/\\]/.test(realPath(this.filesOf(path)[0]!));
  }

  /**
   * The files on disk that have a logical path; none if a delegate supplies it.
   */
  filesOf(path: string): readonly string[] {
    const files = this.#files.get(path);
    if (files) return files;

    const file = this.#unregistered.get(path) ??
      this.#rules.packages.fileOf(path);
    if (file) return [file];

    const host = this.hostOf(path);
    return host === undefined ? [] : this.filesOf(host);
  }

  /** Every file that was seen, asset or not. */
  allFiles(): string[] {
    return [
      ...[...this.#files.values()].flat(),
      ...this.#unregistered.values(),
      ...this.#excluded,
    ];
  }

  /** Whether `path` would be an asset if its extension were registered. */
  isUnregistered(path: string): boolean {
    return packageOf(path) === undefined
      ? this.#unregistered.has(path) && !this.#files.has(path)
      : !this.#rules.isRegistered(path) && this.filesOf(path).length > 0;
  }

  /** The asset, other than `except`, that `path` may be a misspelling of. */
  nearestTo(path: string, except?: string): string | undefined {
    return nearest(path, this.paths().filter((other) => other !== except));
  }

  /** Says why `path`, which is wanted at `place`, is not an asset. */
  explainMissing(path: string, place: Place, fix?: string): AssetError {
    const template = this.findErb(path);
    if (template !== undefined) {
      const { reason, fix } = explainErb(template);
      return new UnrecognizedExtensionError(reason, { ...place, fix });
    }
    if (this.isUnregistered(path)) return unregisteredExtension(path, place);

    const where = packageOf(path)
      ? ""
      : ` in ${this.#rules.loadPaths.join(", ")}`;
    return new AssetNotFoundError(`Cannot find "${path}"${where}`, {
      ...place,
      fix: this.#suggest(path) ?? fix ?? "Add the file, or correct the path",
    });
  }

  #isPackageAsset(path: string): boolean {
    return packageOf(path) !== undefined && this.#rules.isRegistered(path) &&
      this.filesOf(path).length > 0;
  }

  /** `path` without the base or the prefix, which existing sites often write. */
  #withoutPrefixes(path: string): string[] {
    const { base, prefix } = this.#rules;
    return [prefix, base, base + prefix].filter(Boolean).map(decodePath)
      .filter((start) => path.startsWith(`${start}/`))
      .map((start) => path.slice(start.length))
      .filter((rest) => !packageOf(rest));
  }

  #suggest(path: string): string | undefined {
    if (this.#rules.isExcluded(path)) {
      return 'Change the "exclude" option, which matches it';
    }
    const withExtension = this.paths()
      .find((other) => other === path + extensionOf(other));
    const match = withExtension ?? this.nearestTo(path);
    return match && `Did you mean "${match}"?`;
  }

  #addFromLoadPath(listed: ListedFile, rank: number): void {
    const { path, file } = listed;
    if (this.#rules.isLayered && !this.#rules.isExcluded(path)) {
      const isHidden = this.layers.add({ path, file, rank });
      if (isHidden) {
        this.#excluded.push(file);
        return;
      }
    }

    // Programs ask for these by name, and many have no extension.
    const isPublic = path.startsWith("/.well-known/") &&
      !this.#rules.isRegistered(path);
    this.#add(listed, { isPublic });
  }

  #add(
    { path, file, isLink }: ListedFile,
    { isPublic }: { isPublic: boolean },
  ): void {
    if (isLink) this.links.add(file);

    if (this.#rules.isExcluded(path)) {
      this.#excluded.push(file);
    } else if (isPublic) {
      this.#addAsset(path, file);
      this.publicPaths.add(path);
    } else if (this.#rules.isRegistered(path)) {
      this.#addAsset(path, file);
      this.#addAlias(path);
    } else {
      this.#addUnregistered(path, file);
    }
  }

  #addAsset(path: string, file: string): void {
    const duplicates = this.#files.get(path) ?? [];
    this.#files.set(path, [...duplicates, file]);
    // A real `/app.css` wins over an `/app.scss` that is served under that path.
    this.aliases.delete(path);
  }

  /** Of several sources with one served path, the first gets it. */
  #addAlias(path: string): void {
    const served = this.#rules.servedPath(path);
    if (!this.#files.has(served) && !this.aliases.has(served)) {
      this.aliases.set(served, path);
    }
  }

  #addUnregistered(path: string, file: string): void {
    this.#unregistered.set(path, file);
    if (!isErb(path)) return;
    for (const name of namesOfErb(path)) this.#templates.set(name, path);
  }
}

function unregisteredExtension(path: string, place: Place): AssetError {
  const extension = extensionOf(path);
  const fix = extension
    ? `Call darkroom.register("${extension}", "its/content-type")`
    : "Give the file an extension";
  return new UnrecognizedExtensionError(
    `Cannot use "${path}": its extension is not registered`,
    { ...place, fix },
  );
}
