// The order in which an import is tried: pins, the project's config, packages,
// and the load paths.
import { isRecord } from "../arguments.ts";
import { resolve } from "../platform/files.ts";
import { resolveKey } from "../platform/package_exports.ts";
import {
  decodePath,
  encodePath,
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

  /** Throws if a config file is malformed. */
  run(): Resolution {
    // Packages were written for file systems, and some have a "#" in a path.
    const { name, suffix } = splitSuffix(this.#request.specifier, {
      hasFragment: !this.#isInPackage,
    });
    const found = this.#pinned(name) ??
      (isPath(name) ? this.#path(name) : this.#bare(name));

    if (suffix === "") return found;
    if (found.kind === "file") return { ...found, suffix };
    return found.kind === "external"
      ? { ...found, url: found.url + suffix }
      : found;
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
      const file = resolve(this.#importer.folder, decodePath(name));
      return this.#onDisk(file) ?? explainFile(this.#parts, file);
    }

    const { path } = resolveUrl(name, importer)!;
    const found = packageOf(path) === undefined
      ? this.#lookup.path(path)
      : packageOf(path) === packageOf(importer)
      ? this.#lookup.pathInPackage(path)
      : this.#fileOfPackage(path.replace(IN_NODE_MODULES, ""));
    return found ?? { kind: "missing", path };
  }

  #bare(name: string): Resolution {
    if (isRemote(name)) return this.#url(name);
    const { prefersLoadPaths } = this.#request;
    const isOwn = this.#importer.ownFile !== undefined;
    const found = (prefersLoadPaths ? this.#inLoadPaths(name) : undefined) ??
      this.#replaced(name) ??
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

  /** The server's config may use a name for its own files that the assets use too. */
  #configuredOrLocal(name: string): Resolution | undefined {
    const found = this.#configured(name);
    const isAmiss = found?.kind === "missing" && !found.download;
    return isAmiss && this.#inLoadPaths(name) || found;
  }

  /** What `deno.json` or `tsconfig.json` makes of a name. */
  #configured(name: string): Resolution | undefined {
    const mapped = this.#mapped(name);
    const suits = !this.#dialect.isStylesheet || mapped?.kind !== "external" ||
      extensionOf(mapped.url) === ".css";
    if (mapped && suits) return mapped;

    const { folder, ownFile = resolve(folder, "_.ts") } = this.#importer;
    const config = this.#parts.tsconfigs.of(ownFile);
    const aliases = config ? aliasesOf(config, decodePath(name)) : [];
    for (const file of aliases) {
      const found = this.#onDisk(file);
      if (found) return found;
    }
    return undefined;
  }

  #mapped(name: string): Resolution | undefined {
    const mapping = this.#parts.project.mapping(name, this.#importer.folder);
    if (!mapping) return undefined;
    const { target, rest, config } = mapping;
    if (isRemote(target)) return this.#url(target + rest, mapping.name);
    const file = resolve(config.folder, decodePath(target + rest));
    return this.#onDisk(file) ?? explainFile(this.#parts, file);
  }

  /** A package's `browser` field may put another module in the place of one. */
  #replaced(name: string): Resolution | undefined {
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
    const foreign = packageFiles.scopeOf(this.#importer.path);
    const own = foreign
      ? undefined
      : project.packageScope(this.#importer.folder);
    const table = tableOf((foreign?.manifest ?? own?.json)?.imports);

    const found = this.#lookup.withConditions((conditions) => {
      const target = resolveKey(table, name, conditions);
      if (!target) return undefined;
      if (!isPath(target)) {
        return this.#package(target) ?? this.#explain(target);
      }
      if (foreign) return this.#lookup.target(foreign.path, target);
      const file = resolve(own!.folder, decodePath(target));
      return this.#onDisk(file) ?? explainFile(this.#parts, file);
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
  #fileOfPackage(specifier: string): Resolution | undefined {
    const wanted = parsePackageSpecifier(specifier);
    const owner = wanted &&
      this.#parts.finder.find(wanted.name, this.#importer.realFolder);
    const path = owner && joinInside(owner.path, wanted.subpath);
    if (!path) return undefined;

    // An alias for a folder means the package's export, and no second copy.
    const exported = extensionOf(path) === ""
      ? this.#lookup.entry(owner, wanted.subpath.replace(/\/$/, ""))
      : undefined;
    return exported?.kind === "file"
      ? exported
      : this.#lookup.pathInPackage(path);
  }

  #inLoadPaths(name: string): Resolution | undefined {
    const { bareBases, isStylesheet } = this.#dialect;
    if (name.startsWith("#") || this.#isInPackage && !isStylesheet) return;
    for (const base of bareBases) {
      const from = base === "root" ? "/" : this.#importer.path;
      const { path } = resolveUrl(name, from)!;
      const found = packageOf(path) === undefined ||
          packageOf(path) === packageOf(from)
        ? this.#lookup.path(path)
        : this.#fileOfPackage(path.replace(IN_NODE_MODULES, ""));
      // In "chart.js", that name means the package.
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

  #onDisk(file: string): Resolution | undefined {
    const inPackage = IN_NODE_MODULES.test(file) &&
      this.#fileOfPackage(
        file.replace(IN_NODE_MODULES, "").replaceAll("\\", "/"),
      );
    return inPackage || this.#lookup.onDisk(file);
  }

  #outOfPackage(name: string): Resolution {
    const sibling =
      resolveUrl(encodePath(decodePath(name)), this.#importer.path)!
        .path;
    const found = packageOf(sibling) &&
      this.#fileOfPackage(sibling.replace(IN_NODE_MODULES, ""));
    return found || failure(
      `"${name}" leads out of the package`,
      "Move the file into the package, or import it by a package's name",
    );
  }

  /** What is left to say of a name that no file has. */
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

/** A browser would stop at the root, and so find another file than was meant. */
function climbsOut(url: string, importer: string): boolean {
  const steps = /^(?:\.\/)?((?:\.\.\/)+)/.exec(url)?.[1];
  return steps !== undefined &&
    steps.length / "../".length > importer.split("/").length - 2;
}
