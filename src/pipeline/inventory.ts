import { groupBy } from "../collections.ts";
import type { AssetError } from "../errors.ts";
import { isWithin, join } from "../platform/paths.ts";
import { type PackageStore, Resolver } from "../resolver/resolver.ts";
import type { Settings } from "../settings.ts";
import { Catalog, type CatalogRules } from "../sources/catalog.ts";
import type { Disk } from "../sources/disk.ts";
import { passedOver, withoutErb } from "../sources/erb.ts";
import { alphabetically, logicalPath } from "../sources/paths.ts";
import { globMatcher } from "../sources/patterns.ts";
import {
  findProjectRoot,
  GENERATED_FOLDERS,
  isConfigFile,
  type ProjectRoot,
} from "../sources/project_root.ts";
import type { Language } from "./registry/language.ts";
import type { Registry } from "./registry/registry.ts";
import { publicLanguage, verbatimLanguage } from "./registry/verbatim.ts";

/**
 * What there is to build: the files, the resolver, and which files are entries.
 * It lasts until a file is added, removed or renamed, or a config changes.
 */
export class Inventory {
  readonly resolver: Resolver;
  readonly catalog: Catalog;
  /** The assets that are published for their own sake, unless a plan says not. */
  readonly entries: ReadonlySet<string>;
  /** The scripts that the `islands` option matches, alphabetically. */
  readonly islandScripts: readonly string[];
  readonly root: ProjectRoot | undefined;
  readonly #settings: Settings;
  readonly #registry: Registry;
  readonly #warnings: readonly AssetError[];
  #entriesByType: Map<string, string[]> | undefined;

  constructor(
    settings: Settings,
    tools: {
      registry: Registry;
      disk: Disk;
      store: PackageStore;
      virtual: CatalogRules["virtual"];
      earlierRoot: string | undefined;
    },
  ) {
    const { registry, disk } = tools;
    const { root, warnings } = findProjectRoot(
      settings,
      disk,
      tools.earlierRoot,
    );
    this.#settings = settings;
    this.#registry = registry;
    this.root = root;
    this.#warnings = warnings;

    this.resolver = new Resolver(settings, tools, (packages) =>
      new Catalog({
        ...settings,
        isLayered: settings.sprockets,
        publicFolders: settings.publicFolders ?? root?.publicFolders ?? [],
        isRegistered: (path) => registry.languageOf(path) !== undefined,
        mayHaveSections(path) {
          const { compile, transforms } = registry.languageOf(path) ?? {};
          return Boolean(compile ?? transforms);
        },
        servedPath: (path) => registry.servedPath(path),
        provided: registry.provided,
        virtual: tools.virtual,
        packages,
      }, disk));
    this.catalog = this.resolver.catalog;
    this.entries = new Set([
      ...this.catalog.paths().filter((path) => this.#isEntry(path)),
      ...settings.namedEntries.filter((path) => registry.provided.has(path)),
    ]);
    this.islandScripts = settings.isIsland
      ? this.catalog.paths().filter((path) => this.#isIslandScript(path))
        .sort(alphabetically)
      : [];
  }

  /** The warnings about the folders and the configs. */
  get warnings(): AssetError[] {
    const { catalog, resolver } = this;
    return [
      ...this.#warnings,
      ...catalog.warnings,
      ...resolver.warnings,
      ...this.#coveredTemplates().map((path) => passedOver(path, { path })),
    ];
  }

  /** The errors of the ERB templates that the `entries` option names. */
  get errors(): AssetError[] {
    return this.#namedTemplates()
      .map((path) => this.catalog.explainMissing(path, { path }));
  }

  /** The language of the file at a logical path. */
  languageOf(path: string): Language {
    const language = this.#registry.languageOf(path);
    return this.catalog.publicPaths.has(path)
      ? publicLanguage(path, language)
      : language ?? verbatimLanguage(path);
  }

  /** The logical path of a file on disk, if it is an asset. */
  pathOf(file: string): string | undefined {
    const inLoadPaths = this.#settings.loadPaths
      .filter((folder) => isWithin(file, folder))
      .map((folder) =>
        logicalPath(file.slice(folder.length).replaceAll("\\", "/"))
      );
    return inLoadPaths.find((path) => this.catalog.filesOf(path)[0] === file) ??
      this.resolver.pathInPackage(file);
  }

  /** The entries of a content type, except public files. */
  entriesOf(contentType: string): readonly string[] {
    this.#entriesByType ??= groupBy(
      [...this.entries].filter((path) => !this.catalog.publicPaths.has(path)),
      (path) => this.#registry.languageOf(path)!.contentType,
    );
    return this.#entriesByType.get(contentType) ?? [];
  }

  /** Whether `path` is an entry only because the `entries` option is not set. */
  isDefaultEntry(path: string): boolean {
    return !this.#settings.hasEntries && this.entries.has(path) &&
      !this.#isEntryByOption(path);
  }

  /** Whether `path` is a config of the project, which no link may publish. */
  isPrivate(path: string): boolean {
    return this.#isInRoot(path) && isConfigFile(path) &&
      !this.entries.has(path);
  }

  /**
   * Whether a wildcard may stand for `path`. At the top of a project's root, all
   * but images are taken to be the server's files.
   */
  isMatchable(path: string): boolean {
    if (this.catalog.publicPaths.has(path)) return false;
    if (!this.#isInRoot(path)) return true;
    return path.lastIndexOf("/") === 0
      ? this.languageOf(path).contentType.startsWith("image/")
      : !this.isPrivate(path);
  }

  /** The logical paths below a logical folder that a wildcard may stand for. */
  matchableBelow(folder: string): string[] {
    return this.catalog.pathsBelow(folder).filter((p) => this.isMatchable(p));
  }

  /** The logical paths of the assets that a glob matches, alphabetically. */
  glob(pattern: string): string[] {
    const registry = this.#registry;
    const matcher = globMatcher(pattern);
    return this.catalog.paths()
      .filter((p) => matcher.test(p) || matcher.test(registry.servedPath(p)))
      .filter((path) => !registry.isPartial(path) && this.isMatchable(path))
      .sort(alphabetically);
  }

  /** The files that a dump must not overwrite. */
  sourceFiles(): string[] {
    return this.catalog.allFiles().filter((file) => !this.#isGenerated(file));
  }

  #namedTemplates(): string[] {
    const { namedEntries } = this.#settings;
    return this.catalog.wantedErb((path) => namedEntries.includes(path));
  }

  /** The ERB scripts and stylesheets that `entries` covers by a glob or a folder. */
  #coveredTemplates(): string[] {
    const { hasEntries, isEntry } = this.#settings;
    if (!hasEntries) return [];

    const named = this.#namedTemplates();
    return this.catalog
      .wantedErb((path) => /\.(?:js|css)$/.test(path) && isEntry(path))
      .filter((path) => !named.includes(path))
      .filter((path) => !this.#registry.isPartial(withoutErb(path)));
  }

  #isEntry(path: string): boolean {
    const { catalog } = this;
    if (catalog.publicPaths.has(path)) return true;
    if (this.#registry.isPartial(path) || catalog.isShippedSource(path)) {
      return false;
    }
    if (this.#isEntryByOption(path)) return true;
    if (!this.#isInRoot(path)) return !this.#settings.hasEntries;

    // A project's root also holds its server, so only the pages are entries.
    return this.#registry.languageOf(path)!.contentType === "text/html" &&
      !this.#isGenerated(catalog.filesOf(path)[0]!);
  }

  #isIslandScript(path: string): boolean {
    const names = [path, this.#registry.servedPath(path)];
    return names.some(this.#settings.isIsland!) && this.isMatchable(path) &&
      this.languageOf(path).contentType === "text/javascript" &&
      !this.#registry.isPartial(path);
  }

  #isEntryByOption(path: string): boolean {
    const { isEntry } = this.#settings;
    return isEntry(path) || isEntry(this.#registry.servedPath(path));
  }

  #isInRoot(path: string): boolean {
    const root = this.root?.folder;
    return root !== undefined &&
      this.catalog.filesOf(path).some((file) => isWithin(file, root));
  }

  #isGenerated(file: string): boolean {
    const root = this.root?.folder;
    return root !== undefined &&
      GENERATED_FOLDERS.some((name) => isWithin(file, join(root, name)));
  }
}
