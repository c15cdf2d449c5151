// Finds the compiler options that hold for a file: those of a `tsconfig.json`
// with all it extends, or of `deno.json`.
import { AssetError } from "../../errors.ts";
import { dirname, join, resolve } from "../../platform/files.ts";
import { resolveExports } from "../../platform/package_exports.ts";
import { globMatcher } from "../../sources/patterns.ts";
import { type Files, type Json, stringsOf, tableOf } from "../files.ts";
import type { PackageFinder } from "../packages/finder.ts";
import { isPath, parsePackageSpecifier } from "../specifiers.ts";
import { DENO_CONFIGS } from "./project.ts";

/** A config with what it extends folded in, and its paths made absolute. */
export interface Tsconfig {
  readonly file: string;
  readonly options: Json;
  readonly baseUrl?: string;
  /** The folder of the config that gave `options.paths`. */
  readonly pathsFolder?: string;
  readonly files?: readonly string[];
  readonly include?: readonly string[];
  readonly exclude?: readonly string[];
}

/** The config of a folder, and those that it refers to for some of its files. */
interface Family {
  readonly root: Tsconfig;
  readonly references: readonly Tsconfig[];
}

/** The compiler configs of a project. */
export class Tsconfigs {
  /** Configs that extend one which is not there, by file. */
  readonly warnings: Map<string, AssetError> = new Map();
  readonly #files: Files;
  readonly #finder: PackageFinder;
  /** By folder. */
  readonly #nearest = new Map<string, Family | undefined>();
  /** By source file. */
  readonly #chosen = new Map<string, Tsconfig | undefined>();
  readonly #patterns = new Map<string, RegExp>();

  constructor(files: Files, finder: PackageFinder) {
    this.#files = files;
    this.#finder = finder;
  }

  /** The nearest config above `file` that has any say in it. */
  of(file: string): Tsconfig | undefined {
    if (!this.#chosen.has(file)) {
      const { root, references } = this.#nearestTo(dirname(file)) ?? {};
      const referred = references?.find((each) => this.#includes(each, file));
      this.#chosen.set(file, referred ?? root);
    }
    return this.#chosen.get(file);
  }

  #nearestTo(folder: string): Family | undefined {
    if (!this.#nearest.has(folder)) {
      const parent = dirname(folder);
      const family = this.#familyIn(folder) ??
        (parent === folder ? undefined : this.#nearestTo(parent));
      this.#nearest.set(folder, family);
    }
    return this.#nearest.get(folder);
  }

  #familyIn(folder: string): Family | undefined {
    const named = (names: readonly string[], test: (json: Json) => unknown) =>
      names.filter((name) => {
        const json = this.#files.configIn(folder, name);
        return json && test(json);
      }).map((name) => this.#load(join(folder, name))!)[0];
    const root = named(["tsconfig.json", "jsconfig.json"], () => true);
    const deno = named(DENO_CONFIGS, (json) => json.compilerOptions);
    if (!root) return deno && { root: deno, references: [] };

    const withDeno = (config: Tsconfig): Tsconfig => (
      { ...config, options: { ...deno?.options, ...config.options } }
    );
    const references = this.#referencesOf(root.file, new Set([root.file]));
    return { root: withDeno(root), references: references.map(withDeno) };
  }

  /** The configs that the one in `file` refers to, each after its own. */
  #referencesOf(file: string, seen: Set<string>): Tsconfig[] {
    return [this.#files.json(file)!.references].flat()
      .flatMap((each) => stringsOf(tableOf(each).path))
      .map((path) => resolve(dirname(file), path))
      .map((path) => /\.json$/.test(path) ? path : join(path, "tsconfig.json"))
      .flatMap((path) => {
        const config = !seen.has(path) && this.#load(path);
        seen.add(path);
        return config ? [...this.#referencesOf(path, seen), config] : [];
      });
  }

  #includes(config: Tsconfig, file: string): boolean {
    const { files, exclude = [] } = config;
    const { include = files ? [] : [dirname(config.file)] } = config;
    const matches = (pattern: string): boolean => {
      if (!this.#patterns.has(pattern)) {
        // A pattern may name a folder.
        const { source } = globMatcher(slashed(pattern));
        this.#patterns.set(
          pattern,
          new RegExp(`${source.slice(0, -1)}(?:/|$)`, "s"),
        );
      }
      return this.#patterns.get(pattern)!.test(slashed(file));
    };
    return files?.includes(file) ||
      include.some(matches) && !exclude.some(matches);
  }

  #load(file: string): Tsconfig | undefined {
    return this.#read(file, dirname(file), new Set());
  }

  /** `configDir` is the folder of the config that all the extending began in. */
  #read(
    file: string,
    configDir: string,
    seen: ReadonlySet<string>,
  ): Tsconfig | undefined {
    const json = this.#files.json(file);
    if (!json || seen.has(file)) return undefined;

    const absolute = (path: string): string =>
      resolve(dirname(file), path.replace("${configDir}", () => configDir));
    const options = tableOf(json.compilerOptions);
    const [baseUrl] = stringsOf(options.baseUrl);
    const own: Partial<Tsconfig> = {
      options,
      ...baseUrl !== undefined && { baseUrl: absolute(baseUrl) },
      ...options.paths !== undefined && { pathsFolder: dirname(file) },
      ...Object.fromEntries(
        ["files", "include", "exclude"].filter((key) => key in json)
          .map((key) => [key, stringsOf(json[key]).map(absolute)]),
      ),
    };

    const parents = stringsOf(json.extends).map((name) => {
      const parent = this.#locate(name, file);
      return parent === undefined
        ? this.#warnOfMissing(name, file)
        : this.#read(parent, configDir, new Set(seen).add(file));
    });
    const layers = [...parents, own];
    return Object.assign({}, ...layers, {
      file,
      options: Object.assign({}, ...layers.map((layer) => layer?.options)),
    });
  }

  #locate(name: string, from: string): string | undefined {
    const stem = isPath(name)
      ? resolve(dirname(from), name)
      : this.#inPackage(name, from);
    if (stem === undefined) return undefined;
    return [stem, `${stem}.json`, join(stem, "tsconfig.json")]
      .find((file) => file.endsWith(".json") && this.#files.json(file));
  }

  #inPackage(name: string, from: string): string | undefined {
    const specifier = parsePackageSpecifier(name);
    const found = specifier && this.#finder.find(specifier.name, dirname(from));
    if (!found) return undefined;

    const { exports = null, tsconfig } = found.manifest;
    const { subpath } = specifier;
    const target = resolveExports(exports, `.${subpath}`, ["require"]) ??
      (subpath || (stringsOf(tsconfig)[0] ?? ""));
    return join(found.folder, target);
  }

  #warnOfMissing(name: string, file: string): undefined {
    const path = this.#files.nameOf(file);
    const fix = isPath(name)
      ? 'Add that file, or take it out of "extends"'
      : 'Install its package, or take it out of "extends"';
    const reason =
      `Cannot find the config "${name}", so its options are unused`;
    this.warnings.set(file, new AssetError(reason, { path, fix }));
  }
}

/** The absolute paths that a config's `paths` gives a specifier, best first. */
export function aliasesOf(config: Tsconfig, specifier: string): string[] {
  const paths = tableOf(config.options.paths);
  const [name] = Object.keys(paths).filter((name) => {
    const [before, after] = name.split("*");
    return after === undefined
      ? name === specifier
      : specifier.length >= name.length - 1 && specifier.startsWith(before!) &&
        specifier.endsWith(after);
  }).sort((a, b) => prefixLength(b) - prefixLength(a));
  if (name === undefined) return [];

  const star = name.indexOf("*");
  const match = specifier.slice(
    star,
    star + specifier.length - name.length + 1,
  );
  return stringsOf(paths[name])
    .filter((target) => !/\.d\.[cm]?ts$|(?:^|\/)@types\//.test(target))
    .map((target) =>
      resolve(
        config.baseUrl ?? config.pathsFolder!,
        target.replace("${configDir}", () => dirname(config.file))
          .replace("*", () => match),
      )
    );
}

function prefixLength(name: string): number {
  return name.includes("*") ? name.indexOf("*") : Infinity;
}

/** An absolute path in the form of a logical one. */
function slashed(path: string): string {
  return path.replaceAll("\\", "/").replace(/^\/?/, "/");
}
