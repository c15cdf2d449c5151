// The files of packages. Each has the logical path `/node_modules/<name>/…`.
import { basename, dirname, isWithin, join } from "../../platform/paths.ts";
import { encodePath, packageOf } from "../../sources/paths.ts";
import type { Files, Json } from "../files.ts";
import type { Release } from "./jsr.ts";

/** An installed package. */
export interface Package {
  /** The logical path of its folder. */
  readonly path: string;
  /** The folder whose `node_modules` holds it; else the one above its own. */
  readonly home: string;
  /** Its `package.json`. */
  readonly manifest: Readonly<Record<string, unknown>>;
}

/** The package that holds a file. */
export interface EnclosingPackage extends Package {
  /** Whether `.js` means a module where the file is. */
  readonly isModule: boolean;
  /** Whether it is only linked into `node_modules`, as a workspace's is. */
  readonly isLinked: boolean;
}

/** A package, and where its files are. */
export interface Installed extends Package {
  /** Its real folder; for a release on JSR, its URL. */
  readonly folder: string;
  readonly release?: Release;
}

/** The packages that imports have named, by logical name. Outlives a run. */
export type KnownPackages = Map<string, Installed>;

/** Maps logical paths to the files of known packages, and back. */
export class PackageFiles {
  readonly #files: Files;
  readonly #known: KnownPackages;
  readonly #found = new Map<string, string | undefined>();

  constructor(files: Files, known: KnownPackages) {
    this.#files = files;
    this.#known = known;
  }

  /** The package that a logical path lies in. */
  packageAt(path: string): Installed | undefined {
    return this.#known.get(packageOf(path) ?? "");
  }

  /** The file at a logical path, if that is in a known package and exists. */
  fileOf(path: string): string | undefined {
    const owner = this.packageAt(path);
    if (!owner) return undefined;
    const inner = path.slice(owner.path.length);
    if (owner.release) {
      return owner.release.files.has(inner)
        ? owner.folder + encodePath(inner)
        : undefined;
    }

    const file = join(owner.folder, inner);
    if (!this.#found.has(file)) {
      this.#found.set(file, this.#isFileIn(owner, file) ? file : undefined);
    }
    return this.#found.get(file);
  }

  /** The logical path of a file, if it is in a known package. */
  pathOf(file: string): string | undefined {
    // Packages can nest, so the innermost one is taken.
    const [owner] = [...this.#known.values()]
      .filter(({ folder }) => isWithin(file, folder))
      .sort((a, b) => b.folder.length - a.folder.length);
    if (!owner) return undefined;
    return owner.path + file.slice(owner.folder.length).replaceAll("\\", "/");
  }

  /** The logical paths of the files below a logical folder, at any depth. */
  pathsBelow(folder: string): string[] {
    const owner = this.packageAt(`${folder}/`);
    if (!owner) return [];
    if (owner.release) {
      return [...owner.release.files].map((file) => owner.path + file)
        .filter((path) => path.startsWith(`${folder}/`));
    }

    const real = join(owner.folder, folder.slice(owner.path.length));
    return [...this.#files.list(real).values()]
      .filter(({ name, isLink }) => !isLink && name !== "node_modules")
      .flatMap(({ name, isFolder }) =>
        isFolder ? this.pathsBelow(`${folder}/${name}`) : `${folder}/${name}`
      );
  }

  /** The `package.json` in a logical folder of a package, if it has one. */
  manifestIn(folder: string): Json | undefined {
    const owner = this.packageAt(`${folder}/`);
    if (owner?.path === folder) return owner.manifest;
    const file = this.fileOf(`${folder}/package.json`);
    return file && !owner!.release ? this.#files.json(file) : undefined;
  }

  /** The nearest `package.json` above a file of a package, and its folder. */
  scopeOf(path: string): { path: string; manifest: Json } | undefined {
    let folder = path.slice(0, path.lastIndexOf("/"));
    while (packageOf(`${folder}/`)) {
      const manifest = this.manifestIn(folder);
      if (manifest) return { path: folder, manifest };
      folder = folder.slice(0, folder.lastIndexOf("/"));
    }
    return undefined;
  }

  /** Whether `file` exists, and no link takes it out of its package. */
  #isFileIn(owner: Installed, file: string): boolean {
    const entry = this.#files.list(dirname(file)).get(basename(file));
    if (!entry || entry.isFolder) return false;
    const real = this.#files.real(entry.isLink ? file : dirname(file));
    return isWithin(real, owner.folder);
  }
}
