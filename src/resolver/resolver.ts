// The one resolver: it says what an import names, in every language and mode.
import { AssetError } from "../errors.ts";
import { isInDenoCache } from "../platform/deno.ts";
import { dirname, isWithin, join } from "../platform/paths.ts";
import type { Settings } from "../settings.ts";
import type { Catalog } from "../sources/catalog.ts";
import type { Disk } from "../sources/disk.ts";
import {
  classOptionsOf,
  type CompilerOptions,
  jsxOf,
} from "./config/compiler_options.ts";
import { Project } from "./config/project.ts";
import { findConfig, projectFolders } from "./config/project_folders.ts";
import { Tsconfigs } from "./config/tsconfig.ts";
import { Files } from "./files.ts";
import { Downloads } from "./packages/downloads.ts";
import { PackageFinder } from "./packages/finder.ts";
import { Jsr } from "./packages/jsr.ts";
import {
  type EnclosingPackage,
  type Installed,
  type KnownPackages,
  type Package,
  PackageFiles,
} from "./packages/package_files.ts";
import type { Importer, Parts } from "./parts.ts";
import type { ImportRequest, Resolution, Unresolved } from "./resolution.ts";
import { Search } from "./search.ts";
import { isPath } from "./specifiers.ts";

/** The packages found or downloaded so far, which outlive any one resolver. */
export class PackageStore {
  readonly known: KnownPackages = new Map();
  readonly jsr: Jsr = new Jsr();
}

const REACT = { importSource: "react" };

/** Resolves imports against the disk as it was at one moment. */
export class Resolver {
  readonly #parts: Parts;
  /**
   * Results for bare names. A path needs no cache: it is one catalog lookup.
   */
  readonly #resolved = new Map<string, Resolution>();
  readonly #importers = new Map<string, Importer>();

  /**
   * `scan` lists the load paths into a catalog that can reach `packageFiles`.
   */
  constructor(
    settings: Settings,
    { disk, store }: { disk: Disk; store: PackageStore },
    scan: (packageFiles: PackageFiles) => Catalog,
  ) {
    const { workingDirectory, loadPaths } = settings;
    const files = new Files(disk, { workingDirectory, listed: loadPaths });
    const packageFiles = new PackageFiles(files, store.known);
    const finder = new PackageFinder(files, store.known, [
      ...loadPaths,
      workingDirectory,
    ]);
    this.#parts = {
      settings,
      catalog: scan(packageFiles),
      files,
      project: new Project(files, workingDirectory),
      tsconfigs: new Tsconfigs(files, finder),
      finder,
      packageFiles,
      downloads: new Downloads(store.jsr),
    };
  }

  /** The files in the load paths. */
  get catalog(): Catalog {
    return this.#parts.catalog;
  }

  /** Warnings about the config files that were read. */
  get warnings(): AssetError[] {
    return [...this.#parts.tsconfigs.warnings.values()];
  }

  /** Whether no file has come or gone, and no config changed. */
  isCurrent(): boolean {
    return this.catalog.isCurrent() && this.#parts.files.isCurrent();
  }

  /** What an import names. */
  resolve(request: ImportRequest): Resolution {
    const { specifier, kind, prefersLoadPaths, isServer } = request;
    const importer = this.#importerAt(request.importer);
    const search = (): Resolution =>
      attempt(() => new Search(this.#parts, request, importer).run());
    if (isPath(specifier)) return search();

    const scope = this.#cacheScopeOf(importer, specifier);
    const flags = `${kind}${!prefersLoadPaths}${!isServer}`;
    const key = `${scope}\0${flags}${specifier}`;
    const resolution = this.#resolved.get(key) ?? search();
    if (!("download" in resolution)) this.#resolved.set(key, resolution);
    return resolution;
  }

  /** Downloads what a failed import asked for, which can then be tried again. */
  download(specifier: string): Promise<void> {
    return this.#parts.downloads.fetch(specifier);
  }

  /** The package `name`, as the asset at `from` finds it. */
  findPackage(name: string, from: string): Package | undefined {
    const { realFolder } = this.#importerAt(from);
    const found = attempt(() => this.#parts.finder.find(name, realFolder));
    if (!found || "kind" in found) return undefined;
    return { path: found.path, home: found.home, manifest: found.manifest };
  }

  /** The package that holds the file at `path`, and the `type` that it has there. */
  packageAround(path: string): EnclosingPackage | undefined {
    const { packageFiles } = this.#parts;
    const owner = packageFiles.packageAt(path);
    if (!owner) return undefined;

    const scope = attempt(() => packageFiles.scopeOf(path));
    const isModule = scope !== undefined && "manifest" in scope &&
      scope.manifest.type === "module";
    return {
      path: owner.path,
      home: owner.home,
      manifest: owner.manifest,
      isModule,
      isLinked: !owner.release && isLinked(owner),
    };
  }

  /** The logical path of a file in a package that an import has named. */
  pathInPackage(file: string): string | undefined {
    return this.#parts.packageFiles.pathOf(file);
  }

  /** The folders of the projects that the load paths belong to. */
  projectFolders(): string[] {
    return projectFolders(this.#parts);
  }

  /** The project's config file that has one of `names`. */
  findConfig(names: readonly string[]): string | undefined {
    return findConfig(this.#parts, names);
  }

  /** How to compile the TypeScript or JSX at `path`. */
  compilerOptions(path: string): CompilerOptions | Unresolved {
    return attempt(() => this.#compilerOptions(path));
  }

  #compilerOptions(path: string): CompilerOptions {
    const { settings, tsconfigs, packageFiles, catalog } = this.#parts;
    const owner = packageFiles.packageAt(path);
    const [file] = catalog.filesOf(path);
    const nearest = file && !owner?.release ? tsconfigs.of(file) : undefined;
    const isPackageConfig = owner && nearest &&
      isWithin(nearest.file, owner.folder);

    // A package that does not configure its JSX uses the app's config.
    const usesNearest = !owner || (isPackageConfig && jsxOf(nearest.options));
    const config = usesNearest
      ? nearest
      : tsconfigs.of(join(settings.loadPaths[0]!, "_.tsx"));
    const configured = config && jsxOf(config.options);

    // A config above the load paths is often for the server's own JSX, so it
    // only counts where React is not installed.
    const isAssetConfig = config && [...settings.loadPaths, owner?.folder]
      .some((folder) => folder && isWithin(config.file, folder));
    const chosen = settings.chosenJsx ??
      (isAssetConfig ? configured : undefined);

    return {
      jsx: chosen ?? (configured && !this.#hasReact(path) ? configured : REACT),
      scriptJsx: chosen ?? REACT,
      ...classOptionsOf(nearest?.options ?? {}),
    };
  }

  #hasReact(importer: string): boolean {
    const specifier = "react/jsx-runtime";
    const resolution = this.resolve({ specifier, importer, kind: "import" });
    return resolution.kind !== "missing" || "download" in resolution;
  }

  /**
   * The part of a cache key that stands for the importer. Files with the same
   * folder and tsconfig share results, unless the specifier could name the
   * importer itself, or the importer is a link.
   */
  #cacheScopeOf(
    { path, folder, ownFile }: Importer,
    specifier: string,
  ): string {
    const slash = path.lastIndexOf("/");
    const stem = path.slice(slash + 1).replace(/^_|\..*/g, "");
    const dependsOnFile = specifier.includes(stem) || stem === "index" ||
      ownFile !== undefined && this.catalog.links.has(ownFile);
    if (dependsOnFile) return path;

    const config = ownFile && attempt(() => this.#parts.tsconfigs.of(ownFile));
    const configFile = config && "file" in config ? config.file : "";
    return `${path.slice(0, slash)}\0${folder}\0${configFile}`;
  }

  #importerAt(path: string): Importer {
    if (this.#importers.has(path)) return this.#importers.get(path)!;

    const { catalog, files, settings, packageFiles } = this.#parts;
    const owner = packageFiles.packageAt(path);
    const [file] = owner?.release ? [] : catalog.filesOf(path);
    // A workspace's package is worked on as the app is, with configs of its own.
    const isOwn = !owner || isLinked(owner);

    const importer: Importer = {
      path,
      folder: isOwn && file ? dirname(file) : settings.loadPaths[0]!,
      ownFile: isOwn ? file : undefined,
      get realFolder() {
        if (file === undefined) return undefined;
        return catalog.links.has(file)
          ? dirname(files.real(file))
          : files.real(dirname(file));
      },
    };
    this.#importers.set(path, importer);
    return importer;
  }
}

/**
 * Whether a package really lies outside `node_modules`, as a workspace's does.
 */
function isLinked({ folder }: Installed): boolean {
  return !/[/\\]node_modules[/\\]/.test(folder) && !isInDenoCache(folder);
}

/**
 * Turns the error for a malformed config into a result, which can be cached and
 * compared.
 */
function attempt<T>(action: () => T): T | Unresolved {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof AssetError)) throw error;
    const { reason, fix, path, line, column, sourceLine } = error;
    const place = { path, line, column, sourceLine };
    return { kind: "missing", reason, fix, place };
  }
}
