// npm packages. A file in one has the logical path `/node_modules/<name>/…`.
import {
  dirname,
  isFile,
  isWithin,
  join,
  realPath,
  resolve,
} from "../platform/files.ts";
import { readPackageJson } from "../platform/packages.ts";
import { packageOf } from "./paths.ts";

const SPECIFIER = /^((?:@[\w.~-]+\/)?\w[\w.~-]*)(?:@[^/]*)?(\/.*)?$/s;

/** An import of a package, taken apart. */
export interface PackageSpecifier {
  /** The name of the package. */
  readonly name: string;
  /** What follows the name, with its slash; or nothing. */
  readonly subpath: string;
}

/** An installed package. */
export interface Package {
  /** The logical path of its folder. */
  readonly path: string;
  /** The folder whose `node_modules` holds it. */
  readonly home: string;
  /** Its `package.json`. */
  readonly manifest: Readonly<Record<string, unknown>>;
}

/** Reads `name/subpath`, also after `npm:`, `pkg:` or `~`, or with a version. */
export function parsePackageSpecifier(
  specifier: string,
): PackageSpecifier | undefined {
  const [, name, subpath = ""] =
    SPECIFIER.exec(specifier.replace(/^(?:npm:|pkg:|~)/, "")) ?? [];
  return name === undefined ? undefined : { name, subpath };
}

/** Where packages are on disk. Only those that an import named have paths. */
export class Packages {
  readonly #starts: readonly string[];
  /** Real folders, by name; by name and version if not the project's own copy. */
  readonly #folders = new Map<string, string>();

  /** Packages are looked for in and above each of `starts`. */
  constructor(starts: readonly string[]) {
    this.#starts = starts;
  }

  /** The package `name`, as the file `importer` would find it. */
  find(name: string, importer?: string): Package | undefined {
    const near = importer === undefined ? [] : [dirname(realPath(importer))];
    const home = homeOf(name, [...near, ...this.#starts]);
    if (home === undefined) return undefined;
    const folder = realPath(join(home, "node_modules", name));
    const manifest = readPackageJson(folder) ?? {};
    return { path: this.#admit(folder, name, manifest), home, manifest };
  }

  /** The logical path of a file in a package that is installed or was found. */
  pathOf(file: string): string | undefined {
    const slashed = file.replaceAll("\\", "/");
    const [root, name] =
      /^.*\/node_modules\/((?:@[^/]+\/)?[^/.][^/]*)(?=\/)/s.exec(slashed) ?? [];
    if (root !== undefined) {
      const folder = resolve(root);
      return this.#admit(folder, name!, readPackageJson(folder) ?? {}) +
        slashed.slice(root.length);
    }
    // A linked package lies elsewhere.
    for (const [key, folder] of this.#folders) {
      if (!isWithin(file, folder)) continue;
      return `/node_modules/${key}${slashed.slice(folder.length)}`;
    }
    return undefined;
  }

  /** The file at a logical path, if that is in a known package and exists. */
  fileOf(path: string): string | undefined {
    const key = packageOf(path) ?? "";
    const folder = this.#folders.get(key);
    if (folder === undefined) return undefined;
    const file = join(folder, path.slice(`/node_modules/${key}`.length));
    return isWithin(realPath(file), folder) && isFile(file) ? file : undefined;
  }

  #admit(folder: string, name: string, manifest: Package["manifest"]): string {
    const home = homeOf(name, this.#starts);
    const isTop = home !== undefined &&
      realPath(join(home, "node_modules", name)) === folder;
    const key = isTop ? name : `${name}@${manifest.version}`;
    this.#folders.set(key, folder);
    return `/node_modules/${key}`;
  }
}

function homeOf(name: string, starts: readonly string[]): string | undefined {
  for (let folder of starts) {
    do {
      const manifest = join(folder, "node_modules", name, "package.json");
      if (isFile(manifest)) return folder;
    } while (folder !== (folder = dirname(folder)));
  }
  return undefined;
}
