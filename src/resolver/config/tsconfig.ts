// Finds the compiler options that apply to a file: those of a `tsconfig.json`
// with all it extends, or of `deno.json`.
import { AssetError } from "../../errors.ts";
import {
  InvalidTarget,
  resolveExports,
} from "../../platform/package_exports.ts";
import { dirname, join, resolve } from "../../platform/paths.ts";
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

/** The main config of a folder, and those in its `references`. */
interface FolderConfigs {
  readonly root: Tsconfig;
  readonly references: readonly Tsconfig[];
}

/** A target of `paths` that has no code to run. */
const TYPES_ONLY = /\.d\.[cm]?ts$|(?:^|\/)@types\//;

/** The compiler configs of a project. */
export class Tsconfigs {
  /** Configs that extend one which is not there, by file. */
  readonly warnings: Map<string, AssetError> = new Map();
  readonly #files: Files;
  readonly #finder: PackageFinder;
  /** By folder. */
  readonly #nearest = new Map<string, FolderConfigs | undefined>();
  /** By source file. */
  readonly #chosen = new Map<string, Tsconfig | undefined>();
  readonly #patterns = new Map<string, RegExp>();

  constructor(files: Files, finder: PackageFinder) {
    this.#files = files;
    this.#finder = finder;
  }

  /**
   * The config for `file`: the nearest one above it, or one of its `references`
   * that includes the file.
   */
  of(file: string): Tsconfig | undefined {
    if (!this.#chosen.has(file)) {
      const { root, references } = this.#nearestTo(dirname(file)) ?? {};
      const referenced = references?.find((config) =>
        this.#includes(config, file)
      );
      this.#chosen.set(file, referenced ?? root);
    }
    return this.#chosen.get(file);
  }

  #nearestTo(folder: string): FolderConfigs | undefined {
    if (!this.#nearest.has(folder)) {
      const parent = dirname(folder);
      const configs = this.#configsIn(folder) ??
        (parent === folder ? undefined : this.#nearestTo(parent));
      this.#nearest.set(folder, configs);
    }
    return this.#nearest.get(folder);
  }

  #configsIn(folder: string): FolderConfigs | undefined {
    const [root] = ["tsconfig.json", "jsconfig.json"]
      .filter((name) => this.#files.configIn(folder, name))
      .map((name) => this.#load(join(folder, name)));
    const [deno] = DENO_CONFIGS
      .filter((name) => this.#files.configIn(folder, name)?.compilerOptions)
      .map((name) => this.#load(join(folder, name)));
    if (!root) return deno && { root: deno, references: [] };

    // The options of a `deno.json` beside a tsconfig are its defaults.
    const withDeno = (config: Tsconfig): Tsconfig => (
      { ...config, options: { ...deno?.options, ...config.options } }
    );
    const references = this.#referencesOf(root.file, new Set([root.file]));
    return { root: withDeno(root), references: references.map(withDeno) };
  }

  /** The configs that `file` references at any depth, the deepest first. */
  #referencesOf(file: string, seen: Set<string>): Tsconfig[] {
    const paths = [this.#files.json(file)!.references].flat()
      .flatMap((reference) => stringsOf(tableOf(reference).path))
      .map((path) => resolve(dirname(file), path))
      .map((path) =>
        path.endsWith(".json") ? path : join(path, "tsconfig.json")
      );

    const configs: Tsconfig[] = [];
    for (const path of paths) {
      if (seen.has(path)) continue;
      seen.add(path);
      const config = this.#load(path);
      if (config) configs.push(...this.#referencesOf(path, seen), config);
    }
    return configs;
  }

  #includes(config: Tsconfig, file: string): boolean {
    const { files, exclude = [] } = config;
    if (files?.includes(file)) return true;

    const include = config.include ?? (files ? [] : [dirname(config.file)]);
    const matches = (pattern: string): boolean =>
      this.#matcherOf(pattern).test(withForwardSlashes(file));
    return include.some(matches) && !exclude.some(matches);
  }

  #matcherOf(pattern: string): RegExp {
    if (!this.#patterns.has(pattern)) {
      // A pattern may name a folder, so its final `$` also accepts a slash.
      const { source } = globMatcher(withForwardSlashes(pattern));
      const matcher = new RegExp(`${source.slice(0, -1)}(?:/|$)`, "s");
      this.#patterns.set(pattern, matcher);
    }
    return this.#patterns.get(pattern)!;
  }

  #load(file: string): Tsconfig | undefined {
    return this.#read(file, dirname(file), new Set());
  }

  /**
   * Reads `file` with all that it extends. `configDir` is the value of
   * `${configDir}`: the folder of the config at the start of the chain.
   */
  #read(
    file: string,
    configDir: string,
    seen: ReadonlySet<string>,
  ): Tsconfig | undefined {
    const json = this.#files.json(file);
    if (!json || seen.has(file)) return undefined;

    const parents = stringsOf(json.extends).map((name) => {
      const parent = this.#locate(name, file);
      return parent === undefined
        ? this.#warnOfMissing(name, file)
        : this.#read(parent, configDir, new Set(seen).add(file));
    });
    const layers = [...parents, parseTsconfig(json, file, configDir)];
    return Object.assign({}, ...layers, {
      file,
      options: Object.assign({}, ...layers.map((layer) => layer?.options)),
    });
  }

  /** The file that `name`, in the `extends` of the config `from`, means. */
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
    try {
      const target = resolveExports(exports, `.${subpath}`, ["require"]) ??
        (subpath || (stringsOf(tsconfig)[0] ?? ""));
      return join(found.folder, target);
    } catch (error) {
      if (!(error instanceof InvalidTarget)) throw error;
      // The file may be there all the same.
      return join(found.folder, subpath);
    }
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

/** What a config sets by itself. A key that it leaves out is inherited. */
function parseTsconfig(
  json: Json,
  file: string,
  configDir: string,
): Partial<Tsconfig> {
  const absolute = (path: string): string =>
    resolve(dirname(file), path.replace("${configDir}", () => configDir));
  const options = tableOf(json.compilerOptions);
  const config: { -readonly [Key in keyof Tsconfig]?: Tsconfig[Key] } = {
    options,
  };

  const [baseUrl] = stringsOf(options.baseUrl);
  if (baseUrl !== undefined) config.baseUrl = absolute(baseUrl);
  if (options.paths !== undefined) config.pathsFolder = dirname(file);
  for (const key of ["files", "include", "exclude"] as const) {
    if (key in json) config[key] = stringsOf(json[key]).map(absolute);
  }
  return config;
}

/** The absolute paths that a config's `paths` gives a specifier, best first. */
export function aliasesOf(config: Tsconfig, specifier: string): string[] {
  const paths = tableOf(config.options.paths);
  const [name] = Object.keys(paths)
    .filter((name) => matchesAlias(name, specifier))
    .sort((a, b) => prefixLength(b) - prefixLength(a));
  if (name === undefined) return [];

  const star = name.indexOf("*");
  const matchLength = specifier.length - name.length + 1;
  const match = specifier.slice(star, star + matchLength);
  const base = config.baseUrl ?? config.pathsFolder!;
  return stringsOf(paths[name])
    .filter((target) => !TYPES_ONLY.test(target))
    .map((target) => {
      const path = target
        .replace("${configDir}", () => dirname(config.file))
        .replace("*", () => match);
      return resolve(base, path);
    });
}

/** Whether a key of `paths`, such as `@/*`, matches `specifier`. */
function matchesAlias(name: string, specifier: string): boolean {
  const [before, after] = name.split("*");
  if (after === undefined) return name === specifier;
  return specifier.length >= name.length - 1 && specifier.startsWith(before!) &&
    specifier.endsWith(after);
}

/** The longest prefix wins, and an exact name wins over any. */
function prefixLength(name: string): number {
  return name.includes("*") ? name.indexOf("*") : Infinity;
}

/** An absolute path in the form of a logical one. */
function withForwardSlashes(path: string): string {
  return path.replaceAll("\\", "/").replace(/^\/?/, "/");
}
