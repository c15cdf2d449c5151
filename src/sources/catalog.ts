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
  /** Whether a file hides those of later load paths, and is no duplicate of them. */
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
  /** The path under which an asset is served: its own, or its output's. */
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
  /** The path under which an asset is served, where that is not its own. */
  readonly aliases: Map<string, string> = new Map();
  /** The files that are links. */
  readonly links: Set<string> = new Set();
  /** The logical paths of the files in public folders. */
  readonly publicPaths: Set<string> = new Set();
  /** The files by load path; empty unless the rules say `isLayered`. */
  readonly layers: Layers;
  /** Each asset's file, or its several files if it is a duplicate. */
  readonly #files = new Map<string, string[]>();
  readonly #unregistered = new Map<string, string>();
  /** The ERB templates, by each path that asks for one. */
  readonly #templates = new Map<string, string>();
  readonly #excluded: string[] = [];
  readonly #listing: Listing;
  readonly #rules: CatalogRules;

  /** Scans the load paths and the public folders. */
  constructor(rules: CatalogRules, disk: Disk) {
    this.#rules = rules;
    this.#listing = new Listing(disk);
    this.layers = new Layers(rules.loadPaths);

    const except = rules.publicFolders.map(realPath);
    for (const [rank, folder] of rules.loadPaths.entries()) {
      if (except.includes(realPath(folder))) continue;
      for (const file of this.#listing.filesBelow(folder, except)) {
        const isHidden = rules.isLayered && !rules.isExcluded(file.path) &&
          this.layers.add({ ...file, rank });
        if (isHidden) {
          this.#excluded.push(file.file);
          continue;
        }
        // Programs ask for these by name, and many have no extension.
        const isPublic = file.path.startsWith("/.well-known/") &&
          !rules.isRegistered(file.path);
        this.#add(file, { isPublic });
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

  /** Folders that were passed over. */
  get warnings(): readonly AssetError[] {
    return this.#listing.warnings;
  }

  /** Whether scanning again would give the same. */
  isCurrent(): boolean {
    return this.#listing.isCurrent();
  }

  /** The logical paths of the assets, but for those of packages. */
  paths(): string[] {
    return [...this.#files.keys()];
  }

  /** The logical paths of the files below a logical folder, of any extension. */
  pathsBelow(folder: string): string[] {
    if (packageOf(`${folder}/`)) return this.#rules.packages.pathsBelow(folder);
    return [...this.#files.keys(), ...this.#unregistered.keys()]
      .filter((path) => path.startsWith(`${folder}/`));
  }

  /** The logical path of the asset that answers to `path`, if one does. */
  resolve(path: string): string | undefined {
    if (this.#files.has(path)) return path;
    const exists = this.#rules.provided.has(path) || this.isDerived(path) ||
      packageOf(path) !== undefined && this.#rules.isRegistered(path) &&
        this.filesOf(path).length > 0;
    return this.aliases.get(path) ?? (exists ? path : undefined);
  }

  /** The logical path of the file that holds a section, or that a plugin compiles. */
  hostOf(path: string): string | undefined {
    const { virtual, packages } = this.#rules;
    if (virtual.has(path)) return virtual.get(path)!.host;
    const host = splitSection(path)?.host;
    const isSection = host !== undefined && !this.#files.has(path) &&
      this.#rules.isRegistered(path) && !packages.fileOf(path) &&
      this.#rules.mayHaveSections(host) && this.resolve(host) === host;
    return isSection ? host : undefined;
  }

  /** Whether `path` is made from another file, or by a plugin. */
  isDerived(path: string): boolean {
    const host = this.hostOf(path);
    return host === undefined ? this.#rules.virtual.has(path) : this.has(host);
  }

  /** Whether there is a file to build under that very path, of any extension. */
  has(path: string): boolean {
    return this.resolve(path) === path || this.isUnregistered(path);
  }

  /** As `resolve`, for a path that may spell out the base or the prefix. */
  find(path: string): string | undefined {
    return this.resolve(path) ??
      this.#shortenings(path).map((each) => this.resolve(each)).find(Boolean);
  }

  /** The same for a file whose extension is not registered. */
  findUnregistered(path: string): string | undefined {
    return [path, ...this.#shortenings(path)]
      .find((each) => this.isUnregistered(each));
  }

  /** Whether the load paths have any ERB template. */
  get hasErb(): boolean {
    return this.#templates.size > 0;
  }

  /** The ERB template that `path` asks for, if no asset answers to that. */
  findErb(path: string): string | undefined {
    // The files of packages are not listed, so only their own names tell.
    if (isErb(path) && this.isUnregistered(path)) return path;
    if (!this.hasErb || this.find(path)) return undefined;
    return [path, ...this.#shortenings(path)]
      .map((each) => this.#templates.get(each)).find(Boolean);
  }

  /** The ERB templates that `isWanted` asks for, and that no asset replaces. */
  wantedErb(isWanted: (path: string) => boolean): string[] {
    return [...new Set(this.#templates.values())].filter((path) => {
      const names = namesOfErb(path);
      return names.some(isWanted) && !names.some((name) => this.resolve(name));
    });
  }

  /** The other asset that has the name which `path` would be served under. */
  rivalOf(path: string): string | undefined {
    if (this.publicPaths.has(path)) return undefined;
    const served = this.#rules.servedPath(path);
    const owner = this.#files.has(served) ? served : this.aliases.get(served);
    return owner === path ? undefined : owner;
  }

  /** Whether `path` is a source that a package ships beside its output. */
  isShippedSource(path: string): boolean {
    return this.rivalOf(path) !== undefined &&
      /[/\\]node_modules[/\\]/.test(realPath(this.filesOf(path)[0]!));
  }

  /** The files that claim a logical path; none if a delegate supplies it. */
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

  /** The asset that `path` may be a slip for, if any but `except` is close. */
  nearestTo(path: string, except?: string): string | undefined {
    return nearest(path, this.paths().filter((each) => each !== except));
  }

  /** Says why `path`, which is wanted at `place`, is not an asset. */
  explainMissing(path: string, place: Place, fix?: string): AssetError {
    const template = this.findErb(path);
    if (template !== undefined) {
      const { reason, fix } = explainErb(template);
      return new UnrecognizedExtensionError(reason, { ...place, fix });
    }
    if (this.isUnregistered(path)) {
      const extension = extensionOf(path);
      return new UnrecognizedExtensionError(
        `Cannot use "${path}": its extension is not registered`,
        {
          ...place,
          fix: extension
            ? `Call darkroom.register("${extension}", "its/content-type")`
            : "Give the file an extension",
        },
      );
    }
    const where = packageOf(path)
      ? ""
      : ` in ${this.#rules.loadPaths.join(", ")}`;
    return new AssetNotFoundError(`Cannot find "${path}"${where}`, {
      ...place,
      fix: this.#suggest(path) ?? fix ?? "Add the file, or correct the path",
    });
  }

  /** `path` without the base or the prefix, which existing sites often write. */
  #shortenings(path: string): string[] {
    const { base, prefix } = this.#rules;
    return [prefix, base, base + prefix].filter(Boolean).map(decodePath)
      .filter((lead) => path.startsWith(`${lead}/`))
      .map((lead) => path.slice(lead.length))
      .filter((rest) => !packageOf(rest));
  }

  #suggest(path: string): string | undefined {
    if (this.#rules.isExcluded(path)) {
      return 'Change the "exclude" option, which matches it';
    }
    const withExtension = this.paths()
      .find((each) => each === path + extensionOf(each));
    const match = withExtension ?? this.nearestTo(path);
    return match && `Did you mean "${match}"?`;
  }

  #add(
    { path, file, isLink }: ListedFile,
    { isPublic }: { isPublic: boolean },
  ): void {
    if (isLink) this.links.add(file);
    if (this.#rules.isExcluded(path)) return void this.#excluded.push(file);
    if (!isPublic && !this.#rules.isRegistered(path)) {
      for (const name of isErb(path) ? namesOfErb(path) : []) {
        this.#templates.set(name, path);
      }
      return void this.#unregistered.set(path, file);
    }

    this.#files.set(path, [...this.#files.get(path) ?? [], file]);
    // A file that really has the name comes first, then the first source.
    this.aliases.delete(path);
    if (isPublic) return void this.publicPaths.add(path);
    const served = this.#rules.servedPath(path);
    if (!this.#files.has(served) && !this.aliases.has(served)) {
      this.aliases.set(served, path);
    }
  }
}
