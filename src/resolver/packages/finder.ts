// Finds where a package is installed, and gives it its logical name.
import { dependencyFolder, npmFolder } from "../../platform/deno.ts";
import { dirname, foldersAbove, join } from "../../platform/paths.ts";
import { type Files, type Json, textOf } from "../files.ts";
import type { Release } from "./jsr.ts";
import type { Installed, KnownPackages } from "./package_files.ts";

/** A package on disk that has no logical name yet. */
export type Located = Pick<Installed, "folder" | "home" | "manifest">;

/** Looks in `node_modules` folders, then in Deno's own cache. */
export class PackageFinder {
  readonly #files: Files;
  readonly #known: KnownPackages;
  /** The folders from which the project finds its own packages. */
  readonly #starts: readonly string[];
  readonly #manifests = new Map<string, Json | undefined>();
  readonly #registered = new Map<string, Installed>();
  readonly #names = new Set<string>();

  constructor(files: Files, known: KnownPackages, starts: readonly string[]) {
    this.#files = files;
    this.#known = known;
    this.#starts = starts;
  }

  /** The package `name`, as a file in the real folder `from` would find it. */
  find(name: string, from: string | undefined): Installed | undefined {
    const nearby = from === undefined ? undefined : this.#near(name, from);
    const located = nearby ?? this.#inProject(name);
    return located && this.register(name, located);
  }

  /** The version of `name` that Deno has installed for `range`, if any. */
  findInDeno(name: string, range: string | undefined): Installed | undefined {
    const located = this.#packageAt(npmFolder(name, range));
    return located && this.register(name, located);
  }

  /** Gives a package its logical path, which makes its files reachable. */
  register(name: string, located: Located): Installed {
    const { folder, manifest } = located;
    if (this.#registered.has(folder)) return this.#registered.get(folder)!;

    // The project's own copy needs no version in its URLs.
    const isProjectCopy = (this.#inProject(name) ?? located).folder === folder;
    const version = textOf(manifest.version, "0.0.0");
    const wanted = isProjectCopy ? name : `${name}@${version}`;
    return this.#assignName(wanted, located);
  }

  /**
   * Gives a JSR release its logical path, under the name that npm clients use.
   */
  registerRelease(release: Release): Installed {
    const { name, version, url, exports } = release;
    if (this.#registered.has(url)) return this.#registered.get(url)!;

    return this.#assignName(`${npmNameOf(name)}@${version}`, {
      folder: url,
      home: url,
      manifest: { name, version, exports, type: "module" },
      release,
    });
  }

  #assignName(wanted: string, located: Omit<Installed, "path">): Installed {
    let name = wanted;
    // Copies of one version may have different peers.
    for (let copy = 2; this.#names.has(name); copy++) {
      name = `${wanted}_${copy}`;
    }

    const installed = { ...located, path: `/node_modules/${name}` };
    this.#names.add(name);
    this.#known.set(name, installed);
    this.#registered.set(located.folder, installed);
    return installed;
  }

  #near(name: string, from: string): Located | undefined {
    return this.#inNodeModules(name, [from]) ??
      this.#packageAt(dependencyFolder(name, from));
  }

  #inProject(name: string): Located | undefined {
    return this.#inNodeModules(name, this.#starts) ??
      this.#packageAt(npmFolder(name, undefined));
  }

  #inNodeModules(name: string, starts: readonly string[]): Located | undefined {
    for (const home of starts.flatMap(foldersAbove)) {
      if (!this.#files.mayHold(home, "node_modules")) continue;
      const located = this.#packageAt(join(home, "node_modules", name));
      if (located) return { ...located, home };
    }
    return undefined;
  }

  #packageAt(link: string | undefined): Located | undefined {
    if (link === undefined) return undefined;
    const folder = this.#files.real(link);
    if (!this.#manifests.has(folder)) {
      // Read through the link, so that the watcher notices if it is retargeted.
      this.#manifests.set(folder, this.#files.json(join(link, "package.json")));
    }
    const manifest = this.#manifests.get(folder);
    return manifest && { folder, home: dirname(folder), manifest };
  }
}

/** The name under which npm clients install the JSR package `@scope/name`. */
export function npmNameOf(name: string): string {
  return `@jsr/${name.slice(1).replace("/", "__")}`;
}
