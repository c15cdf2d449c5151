// Turns a path, or a subpath of a package, into the file that it means.
import { isRecord } from "../arguments.ts";
import { InvalidTarget, resolveExports } from "../platform/package_exports.ts";
import { isWithin, relative } from "../platform/paths.ts";
import { explainErb, isErb } from "../sources/erb.ts";
import { decodePath, logicalPath, packageOf } from "../sources/paths.ts";
import type { Dialect } from "./dialects.ts";
import { type Json, stringsOf, tableOf, textOf } from "./files.ts";
import type { Installed } from "./packages/package_files.ts";
import type { Parts } from "./parts.ts";
import { failure, fileAt, type Resolution } from "./resolution.ts";

/** The first wildcard of a glob, or else its end. */
const WILDCARD = /[*?[{(]|$/;
/** How many of a package's exports an error message lists. */
const MAX_LISTED = 8;

/** Finds files for one import. `undefined` means that there is none. */
export class Lookup {
  readonly #parts: Parts;
  readonly #dialect: Dialect;
  readonly #importer: string;

  constructor(parts: Parts, dialect: Dialect, importer: string) {
    this.#parts = parts;
    this.#dialect = dialect;
    this.#importer = importer;
  }

  /** The file that a logical path means, perhaps with its extension left out. */
  path(path: string): Resolution | undefined {
    const { catalog } = this.#parts;
    const { isPattern, isStylesheet } = this.#dialect;
    if (isPattern) return this.#glob(path);

    // Most imports name their file exactly.
    const exact = isStylesheet ? undefined : catalog.find(path);
    if (exact) return fileAt(exact);

    const candidate = this.#firstCandidate(path);
    if (candidate) return candidate;

    // Any other file can be imported too, except a template by a stylesheet.
    const isImportable = !isStylesheet || !isErb(path);
    if (isImportable && catalog.isUnregistered(path)) return fileAt(path);
    return this.#erbFailure(path);
  }

  /** A glob is found if the folder before its first wildcard has any file. */
  #glob(glob: string): Resolution | undefined {
    const folder = glob.slice(0, glob.lastIndexOf("/", glob.search(WILDCARD)));
    const hasFiles = this.#parts.catalog.pathsBelow(folder).length > 0;
    return hasFiles ? fileAt(glob) : undefined;
  }

  #firstCandidate(path: string): Resolution | undefined {
    for (const group of this.#dialect.candidates(path)) {
      const [first, second] = group.flatMap((name) => {
        const found = this.#parts.catalog.find(name);
        // In "bootstrap.js", the name "bootstrap" does not mean the file itself.
        const isSelf = found === this.#importer && name !== path &&
          !packageOf(found);
        return found && !isSelf ? found : [];
      });
      if (second) {
        return failure(
          `The import could mean "${first}" or "${second}"`,
          "Rename or remove one of them",
        );
      }
      if (first) return fileAt(first);
    }
    return undefined;
  }

  /** The failure for a path that only an ERB template would produce. */
  #erbFailure(path: string): Resolution | undefined {
    const { catalog } = this.#parts;
    const candidates = catalog.hasErb ? this.#dialect.candidates(path) : [];
    for (const group of [[path], ...candidates]) {
      const template = group.map((name) => catalog.findErb(name)).find(Boolean);
      if (template === undefined) continue;
      const { reason, fix } = explainErb(template);
      return failure(reason, fix);
    }
    return undefined;
  }

  /**
   * The file at a logical path in a package, whose folders may have a `main`.
   */
  pathInPackage(path: string): Resolution | undefined {
    const folder = path.replace(/\/$/, "");
    const file = this.path(path);
    const isIndex = file?.kind === "file" && file.path.startsWith(`${folder}/`);
    if (file && !isIndex) return this.#applyBrowserField(file);

    // A folder's own `package.json` comes before its index.
    const manifest = this.#parts.packageFiles.manifestIn(folder);
    const main = manifest && this.#main(folder, manifest);
    return this.#applyBrowserField(main ?? file);
  }

  /** The file that a package offers under `subpath`: `/a/b`, or empty. */
  entry(owner: Installed, subpath: string): Resolution {
    const { name, exports = null } = owner.manifest;
    if (exports === null) {
      return this.#withoutExports(owner, subpath) ?? failure(
        `The package has no file for "${textOf(name)}${subpath}"`,
        `Name a file that is in ${this.#parts.files.nameOf(owner.folder)}`,
      );
    }

    const exported = this.#exported(owner, subpath);
    if (exported) return exported;

    const isHidden = exported === null;
    const unlisted = this.#dialect.isStylesheet && !isHidden
      ? this.#withoutExports(owner, subpath)
      : undefined;
    return unlisted ?? notExported(owner.manifest, subpath);
  }

  /** The file that an absolute path means, in a load path or a known package. */
  onDisk(file: string): Resolution | undefined {
    for (const loadPath of this.#parts.settings.loadPaths) {
      if (!isWithin(file, loadPath)) continue;
      const path = logicalPath(relative(loadPath, file).replaceAll("\\", "/"));
      const found = this.path(path);
      if (found) return found;
    }

    const inPackage = this.#parts.packageFiles.pathOf(file);
    return inPackage === undefined ? undefined : this.pathInPackage(inPackage);
  }

  /** The file that a target of `exports` or `imports` names in its package. */
  target(folder: string, target: string): Resolution | undefined {
    const found = this.#packageFile(folder, decodePath(target));
    return this.#applyBrowserField(found);
  }

  /**
   * Calls `attempt` with each set of export conditions, and returns its first
   * result. `null` means that the package hides the name.
   */
  withConditions(
    attempt: (conditions: readonly string[]) => Resolution | null | undefined,
  ): Resolution | null | undefined {
    const environment = this.#parts.settings.dev ? "development" : "production";
    let isHidden = false;
    try {
      for (const names of this.#dialect.conditions) {
        const result = attempt([...names, ...this.#svelte, environment]);
        if (result) return result;
        isHidden ||= result === null;
      }
    } catch (error) {
      if (!(error instanceof InvalidTarget)) throw error;
      return failure(
        `The package's map of names is invalid: ${error.message}`,
        "Import another of its names, or install another version of it",
      );
    }
    return isHidden ? null : undefined;
  }

  /**
   * `["svelte"]` if the project has Svelte: the export condition and main field
   * under which packages offer their components as sources.
   */
  get #svelte(): string[] {
    const isUsed = !this.#dialect.isStylesheet &&
      this.#parts.finder.find("svelte", undefined);
    return isUsed ? ["svelte"] : [];
  }

  /** `null` if the package hides `subpath` on purpose. */
  #exported(owner: Installed, subpath: string): Resolution | null | undefined {
    const names = subpath ? this.#dialect.exportNames(`.${subpath}`) : ["."];
    return this.withConditions((conditions) => {
      for (const name of names) {
        const target = resolveExports(owner.manifest.exports, name, conditions);
        if (target === null) return null;
        if (target === undefined) continue;
        const found = this.target(owner.path, target);
        if (found) return found;
      }
      return undefined;
    });
  }

  /** The file at `subpath` of a package, or its main file, ignoring `exports`. */
  #withoutExports(
    { path, manifest }: Installed,
    subpath: string,
  ): Resolution | undefined {
    if (!subpath) return this.#applyBrowserField(this.#main(path, manifest));
    const inner = joinInside(path, decodePath(subpath));
    return inner === undefined ? undefined : this.pathInPackage(inner);
  }

  #main(folder: string, manifest: Json): Resolution | undefined {
    const names = [...this.#svelte, ...this.#dialect.mainFields]
      .flatMap((field) => stringsOf(manifest[field]));
    for (const name of [...names, "index"]) {
      const found = this.#packageFile(folder, name);
      if (found) return found;
    }
    return undefined;
  }

  /** The file `name` in a package's folder, but never a script for a stylesheet. */
  #packageFile(folder: string, name: string): Resolution | undefined {
    const path = joinInside(folder, name);
    if (path === undefined) return undefined;
    if (this.#dialect.isStylesheet && /\.[cm]?[jt]s$/.test(path)) {
      return undefined;
    }
    return this.path(path);
  }

  /** Applies a `browser` field that replaces files of its package. */
  #applyBrowserField(found: Resolution | undefined): Resolution | undefined {
    const { isPattern, isServer } = this.#dialect;
    if (found?.kind !== "file" || isPattern || isServer) return found;

    const owner = this.#parts.packageFiles.packageAt(found.path);
    const table = owner?.manifest.browser;
    if (!isRecord(table)) return found;

    for (const [name, replacement] of Object.entries(table)) {
      const stem = joinInside(owner!.path, name);
      const suffixes = /[/.]/.test(name) ? ["", ".js", "/index.js"] : [];
      if (!suffixes.some((suffix) => stem + suffix === found.path)) continue;
      if (replacement === false) return { kind: "empty" };
      return this.#packageFile(owner!.path, textOf(replacement)) ?? found;
    }
    return found;
  }
}

/** `name` below a logical folder, unless it leads out of that package. */
export function joinInside(folder: string, name: string): string | undefined {
  const segments = folder.split("/");
  for (const step of name.split(/[/\\]/)) {
    if (step === "..") segments.pop();
    else if (step !== "." && step !== "") segments.push(step);
  }

  const path = segments.join("/");
  if (packageOf(`${path}/`) !== packageOf(`${folder}/`)) return undefined;
  const namesFolder = /(?:^|\/)\.{0,2}$/.test(name);
  return namesFolder ? `${path}/` : path;
}

function notExported(manifest: Json, subpath: string): Resolution {
  const name = textOf(manifest.name);
  const names = Object.entries(tableOf(manifest.exports))
    .filter(([key, target]) => key.startsWith(".") && target !== null)
    .map(([key]) => name + key.slice(1));
  const ellipsis = names.length > MAX_LISTED ? ", …" : "";
  const list = names.slice(0, MAX_LISTED).join(", ") + ellipsis;
  return failure(
    `The package does not export "${name}${subpath}" for this kind of import`,
    `Import one of its exports: ${list || name}`,
  );
}
