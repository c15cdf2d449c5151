// The order in which an import is tried: pins, the project's config, packages,
// and the load paths.
import { isRecord } from "../arguments.ts";
import { resolveKey } from "../platform/package_exports.ts";
import { resolve } from "../platform/paths.ts";
import {
  canonicalPath,
  decodePath,
  extensionOf,
  isRemote,
  logicalPath,
  packageOf,
  resolveUrl,
} from "../sources/paths.ts";
import { findMapping } from "./config/import_map.ts";
import { aliasesOf } from "./config/tsconfig.ts";
import { type Dialect, dialectOf } from "./dialects.ts";
import { explainFile, explainName } from "./explain.ts";
import { tableOf } from "./files.ts";
import { joinInside, Lookup } from "./lookup.ts";
import { locatePackage } from "./packages/locate.ts";
import type { Importer, Parts } from "./parts.ts";
import { failure, type ImportRequest, type Resolution } from "./resolution.ts";
import {
  hasPackageScheme,
  isBuiltIn,
  isPath,
  parsePackageSpecifier,
  splitSuffix,
} from "./specifiers.ts";

/** The start of a path, up to the end of its last `node_modules/`. */
const IN_NODE_MODULES = /^.*[/\\]node_modules[/\\]/s;

/** The search for what one import names. */
export class Search {
  readonly #parts: Parts;
  readonly #request: ImportRequest;
  readonly #importer: Importer;
  readonly #dialect: Dialect;
  readonly #lookup: Lookup;
  readonly #isInPackage: boolean;

  constructor(parts: Parts, request: ImportRequest, importer: Importer) {
    this.#parts = parts;
    this.#request = request;
    this.#importer = importer;
    this.#dialect = dialectOf(request);
    this.#lookup = new Lookup(parts, this.#dialect, importer.path);
    this.#isInPackage = packageOf(importer.path) !== undefined;
  }

  /** Resolves the import. Throws if a config file is malformed. */
  run(): Resolution {
    // Packages were written for file systems, and some have a "#" in a path.
    const { name, suffix } = splitSuffix(this.#request.specifier, {
      hasFragment: !this.#isInPackage,
    });
    const found = this.#pinned(name) ??
      (isPath(name) ? this.#path(name) : this.#bare(name));

    if (suffix === "") return found;
    if (found.kind === "file") return { ...found, suffix };
    if (found.kind === "external") return { ...found, url: found.url + suffix };
    return found;
  }

  #pinned(name: string): Resolution | undefined {
    const pin = findMapping(this.#parts.settings.imports, name);
    if (!pin || this.#dialect.isStylesheet) return undefined;
    const target = pin.target + pin.rest;
    if (isRemote(target)) return this.#url(target);

    // A pin that names no asset may name another package.
    const path = logicalPath(pin.target) + decodePath(pin.rest);
    return this.#lookup.path(path) ?? this.#package(path.slice(1)) ?? failure(
      `Cannot find "${path}"`,
      `Correct the pin of "${name}" in the "imports" option`,
    );
  }

  /** In an import map, a pinned folder's own name stands for its index. */
  #indexOfPinned(name: string): Resolution | undefined {
    const folder = this.#parts.settings.importMap?.get(`${name}/`);
    if (folder === undefined || this.#dialect.isStylesheet) return undefined;
    return this.#lookup.path(logicalPath(folder).replace(/\/?$/, "/index"));
  }

  #path(name: string): Resolution {
    const { path: importer } = this.#importer;
    if (this.#isInPackage && name.startsWith(".")) {
      const folder = importer.slice(0, importer.lastIndexOf("/"));
      const path = joinInside(folder, decodePath(name));
      if (path === undefined) return this.#outOfPackage(name);
      return this.#lookup.pathInPackage(path) ?? { kind: "missing", path };
    }
    if (climbsOut(name, importer)) {
      return this.#relativeTo(this.#importer.folder, name);
    }

    const { path } = resolveUrl(name, importer)!;
    const isInOwnPackage = this.#isInPackage &&
      packageOf(path) === packageOf(importer);
    const found = isInOwnPackage
      ? this.#lookup.pathInPackage(path)
      : this.#atLogicalPath(path, importer);
    return found ?? { kind: "missing", path };
  }

  /** The file at `path`, which may be in a different package from `from`. */
  #atLogicalPath(path: string, from: string): Resolution | undefined {
    const owner = packageOf(path);
    return owner === undefined || owner === packageOf(from)
      ? this.#lookup.path(path)
      : this.#inNodeModules(path);
  }

  #bare(name: string): Resolution {
    if (isRemote(name)) return this.#url(name);
    const { prefersLoadPaths } = this.#request;
    const isOwn = this.#importer.ownFile !== undefined;
    const found = (prefersLoadPaths ? this.#inLoadPaths(name) : undefined) ??
      this.#inBrowserField(name) ??
      (isOwn ? this.#configuredOrLocal(name) : undefined) ??
      this.#subpathImport(name) ??
      this.#package(name) ??
      // A package may rely on the app's alias, as React's do on Preact's.
      (isOwn ? undefined : this.#configured(name)) ??
      this.#inLoadPaths(name) ??
      this.#indexOfPinned(name);
    return found ?? this.#explain(name);
  }

  /** A specifier with a scheme. */
  #url(url: string, alias?: string): Resolution {
    if (isBuiltIn(url)) return this.#explain(url);
    if (!hasPackageScheme(url)) return { kind: "external", url };
    return this.#package(url, alias) ?? this.#explain(url);
  }

  /**
   * Tries the configs, and the load paths if a config leads to no file: the
   * server's config may map a name that the assets use for a file of their own.
   */
  #configuredOrLocal(name: string): Resolution | undefined {
    const found = this.#configured(name);
    if (found?.kind !== "missing" || found.download) return found;
    return this.#inLoadPaths(name) ?? found;
  }

  /**
   * Resolves `name` by the `imports` of `deno.json`, or a tsconfig's `paths`.
   */
  #configured(name: string): Resolution | undefined {
    const mapped = this.#inDenoImportMap(name);
    // A name that is mapped to a remote script is not meant for stylesheets.
    const isUnusable = this.#dialect.isStylesheet &&
      mapped?.kind === "external" && extensionOf(mapped.url) !== ".css";
    if (mapped && !isUnusable) return mapped;

    const { folder, ownFile = resolve(folder, "_.ts") } = this.#importer;
    const config = this.#parts.tsconfigs.of(ownFile);
    const aliases = config ? aliasesOf(config, decodePath(name)) : [];
    for (const file of aliases) {
      const found = this.#onDisk(file);
      if (found) return found;
    }
    return undefined;
  }

  #inDenoImportMap(name: string): Resolution | undefined {
    const mapping = this.#parts.project.mapping(name, this.#importer.folder);
    if (!mapping) return undefined;
    const { target, rest, config } = mapping;
    if (isRemote(target)) return this.#url(target + rest, mapping.name);
    return this.#relativeTo(config.folder, target + rest);
  }

  /**
   * A package's `browser` field may replace a module that the package imports.
   */
  #inBrowserField(name: string): Resolution | undefined {
    const owner = this.#parts.packageFiles.packageAt(this.#importer.path);
    if (!owner || this.#dialect.isServer) return undefined;
    const { browser } = owner.manifest;
    const replacement = isRecord(browser) && Object.hasOwn(browser, name)
      ? browser[name]
      : undefined;
    if (replacement === false) return { kind: "empty" };
    if (typeof replacement !== "string") return undefined;
    return this.#lookup.target(owner.path, replacement) ??
      this.#package(replacement);
  }

  /** A name that starts with `#`, by the `imports` of the nearest `package.json`. */
  #subpathImport(name: string): Resolution | undefined {
    if (!name.startsWith("#")) return undefined;
    const { packageFiles, project } = this.#parts;
    const packageScope = packageFiles.scopeOf(this.#importer.path);
    const appScope = packageScope
      ? undefined
      : project.packageScope(this.#importer.folder);
    const table = tableOf((packageScope?.manifest ?? appScope?.json)?.imports);

    const found = this.#lookup.withConditions((conditions) => {
      const target = resolveKey(table, name, conditions);
      if (!target) return undefined;
      if (!isPath(target)) {
        return this.#package(target) ?? this.#explain(target);
      }
      if (packageScope) return this.#lookup.target(packageScope.path, target);
      return this.#relativeTo(appScope!.folder, target);
    });
    return found ?? failure(
      `Cannot find "${name}": no config maps that name`,
      'Add it to "imports" in package.json or deno.json',
    );
  }

  #package(specifier: string, alias?: string): Resolution | undefined {
    const wanted = parsePackageSpecifier(specifier);
    if (!wanted) return undefined;

    // A package may import itself by name.
    const self = this.#parts.packageFiles.packageAt(this.#importer.path);
    const isSelf = !wanted.registry && self?.manifest.name === wanted.name &&
      self.manifest.exports !== undefined;
    const found = isSelf
      ? self
      : locatePackage(this.#parts, { ...wanted, alias }, this.#importer);
    if (!found || "kind" in found) return found;
    return this.#lookup.entry(found, wanted.subpath);
  }

  /** A path into `node_modules` names a file, whatever its package exports. */
  #inNodeModules(location: string): Resolution | undefined {
    const wanted = parsePackageSpecifier(location.replace(IN_NODE_MODULES, ""));
    if (!wanted) return undefined;
    const owner = this.#parts.finder.find(
      wanted.name,
      this.#importer.realFolder,
    );
    if (!owner) return undefined;
    const path = joinInside(owner.path, wanted.subpath);
    if (!path) return undefined;

    // An alias to a folder takes what the package exports there, or the app
    // could get a second copy of the module.
    const exported = extensionOf(path) === ""
      ? this.#lookup.entry(owner, wanted.subpath.replace(/\/$/, ""))
      : undefined;
    return exported?.kind === "file"
      ? exported
      : this.#lookup.pathInPackage(path);
  }

  #inLoadPaths(name: string): Resolution | undefined {
    const { bareBases, isStylesheet } = this.#dialect;
    if (name.startsWith("#")) return undefined;
    if (this.#isInPackage && !isStylesheet) return undefined;

    for (const base of bareBases) {
      const from = base === "root" ? "/" : this.#importer.path;
      const { path } = resolveUrl(name, from)!;
      const found = this.#atLogicalPath(path, from);
      // In a file called "chart.js", the name "chart.js" means the package.
      const isSelf = found?.kind === "file" &&
        found.path === this.#importer.path;
      if (found && !isSelf) return found;
    }

    if (this.#request.prefersLoadPaths || this.#isInPackage) return undefined;
    const { ownFile } = this.#importer;
    const baseUrl = ownFile && this.#parts.tsconfigs.of(ownFile)?.baseUrl;
    return baseUrl
      ? this.#onDisk(resolve(baseUrl, decodePath(name)))
      : undefined;
  }

  /** The file at the URL `path` from a folder on disk, or why there is none. */
  #relativeTo(folder: string, path: string): Resolution {
    const file = resolve(folder, decodePath(path));
    return this.#onDisk(file) ?? explainFile(this.#parts, file);
  }

  #onDisk(file: string): Resolution | undefined {
    const inPackage = IN_NODE_MODULES.test(file)
      ? this.#inNodeModules(file.replaceAll("\\", "/"))
      : undefined;
    return inPackage ?? this.#lookup.onDisk(file);
  }

  /** A relative path that leaves its package may lead into a sibling package. */
  #outOfPackage(name: string): Resolution {
    const { path } = resolveUrl(canonicalPath(name), this.#importer.path)!;
    const found = packageOf(path) ? this.#inNodeModules(path) : undefined;
    return found ?? failure(
      `"${name}" leads out of the package`,
      "Move the file into the package, or import it by a package's name",
    );
  }

  /** The result for a name with no file: a failure, or a server's built-in. */
  #explain(name: string): Resolution {
    if (this.#dialect.isServer && isBuiltIn(name)) {
      return { kind: "external", url: name };
    }
    return explainName(this.#parts, name, {
      importer: this.#importer,
      dialect: this.#dialect,
    });
  }
}

/**
 * Whether `url` has more `../` than `importer` has folders. A browser would
 * stop at the root, and so find another file than was meant.
 */
function climbsOut(url: string, importer: string): boolean {
  const steps = /^(?:\.\/)?((?:\.\.\/)+)/.exec(url)?.[1];
  if (steps === undefined) return false;
  const depth = importer.split("/").length - 2;
  return steps.length / "../".length > depth;
}
