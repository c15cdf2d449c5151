// Turns a path, or a subpath of a package, into the file that it means.
import { isRecord } from "../arguments.ts";
import { isWithin, relative } from "../platform/files.ts";
import { InvalidTarget, resolveExports } from "../platform/package_exports.ts";
import { explainErb, isErb } from "../sources/erb.ts";
import { decodePath, logicalPath, packageOf } from "../sources/paths.ts";
import type { Dialect } from "./dialects.ts";
import { type Json, stringsOf, tableOf } from "./files.ts";
import type { Installed } from "./packages/package_files.ts";
import type { Parts } from "./parts.ts";
import { failure, fileAt, type Resolution } from "./resolution.ts";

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

  /** The file that a logical path means, perhaps with its ending left out. */
  path(path: string): Resolution | undefined {
    const { catalog } = this.#parts;
    if (this.#dialect.isPattern) {
      const folder = path.slice(
        0,
        path.lastIndexOf("/", path.search(WILDCARD)),
      );
      return catalog.pathsBelow(folder).length > 0 ? fileAt(path) : undefined;
    }

    // Most imports spell out their file.
    const exact = !this.#dialect.isStylesheet && catalog.find(path);
    if (exact) return fileAt(exact);

    for (const group of this.#dialect.candidates(path)) {
      // In "bootstrap.js", the name "bootstrap" does not mean the file itself.
      const [found, rival] = group.flatMap((name) => {
        const own = catalog.find(name);
        const isSelf = own === this.#importer && name !== path &&
          !packageOf(own);
        return own && !isSelf ? own : [];
      });
      if (rival) {
        return failure(
          `The import could mean "${found}" or "${rival}"`,
          "Rename or remove one of them",
        );
      }
      if (found) return fileAt(found);
    }
    const isAsText = !this.#dialect.isStylesheet || !isErb(path);
    return isAsText && catalog.isUnregistered(path)
      ? fileAt(path)
      : this.#erb(path);
  }

  /** The failure of a path that only an ERB template answers to. */
  #erb(path: string): Resolution | undefined {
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

  /** The same in a package, where a folder may have a main file. */
  pathInPackage(path: string): Resolution | undefined {
    const folder = path.replace(/\/$/, "");
    const file = this.path(path);
    const isIndex = file?.kind === "file" && file.path.startsWith(`${folder}/`);
    const manifest = (!file || isIndex) &&
      this.#parts.packageFiles.manifestIn(folder);
    return this.#forBrowser(manifest && this.#main(folder, manifest) || file);
  }

  /** What a package offers under `subpath`, which has its slash or is empty. */
  entry(owner: Installed, subpath: string): Resolution {
    const { path, manifest } = owner;
    const wanted = `"${manifest.name}${subpath}"`;
    const hasExports = (manifest.exports ?? null) !== null;

    const exported = hasExports ? this.#exported(owner, subpath) : undefined;
    if (exported) return exported;

    const isOpen = !hasExports ||
      exported === undefined && this.#dialect.isStylesheet;
    const inner = isOpen && joinInside(path, decodePath(subpath));
    const found = inner &&
      (subpath
        ? this.pathInPackage(inner)
        : this.#forBrowser(this.#main(path, manifest)));
    if (found) return found;

    if (hasExports) {
      const names = Object.entries(tableOf(manifest.exports))
        .filter(([key, target]) => key.startsWith(".") && target !== null)
        .map(([key]) => manifest.name + key.slice(1));
      return failure(
        `The package does not export ${wanted} for this kind of import`,
        `Import one of its exports: ${listed(names) || manifest.name}`,
      );
    }
    return failure(
      `The package has no file for ${wanted}`,
      `Name a file that is in ${this.#parts.files.nameOf(owner.folder)}`,
    );
  }

  /** The file that an absolute path means, in a load path or a known package. */
  onDisk(file: string): Resolution | undefined {
    for (const loadPath of this.#parts.settings.loadPaths) {
      const found = isWithin(file, loadPath) &&
        this.path(logicalPath(relative(loadPath, file).replaceAll("\\", "/")));
      if (found) return found;
    }
    const inPackage = this.#parts.packageFiles.pathOf(file);
    return inPackage === undefined ? undefined : this.pathInPackage(inPackage);
  }

  /** The file that a target of `exports` or `imports` names in its package. */
  target(folder: string, target: string): Resolution | undefined {
    return this.#forBrowser(
      this.#ofKind(joinInside(folder, decodePath(target))),
    );
  }

  /** The first result of `attempt` with each set of conditions. */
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

  /** The condition and field under which packages offer their components as sources. */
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
        const found = target && this.target(owner.path, target);
        if (found || target === null) return found || null;
      }
      return undefined;
    });
  }

  #main(folder: string, manifest: Json): Resolution | undefined {
    const names = [...this.#svelte, ...this.#dialect.mainFields]
      .flatMap((field) => stringsOf(manifest[field]));
    for (const name of [...names, "index"]) {
      const found = this.#ofKind(joinInside(folder, name));
      if (found) return found;
    }
    return undefined;
  }

  /** A package's script is never what a stylesheet imports. */
  #ofKind(path: string | undefined): Resolution | undefined {
    const isAmiss = path === undefined ||
      this.#dialect.isStylesheet && /\.[cm]?[jt]s$/.test(path);
    return isAmiss ? undefined : this.path(path);
  }

  /** Applies a `browser` field that replaces files of its package. */
  #forBrowser(found: Resolution | undefined): Resolution | undefined {
    const { isPattern, isServer } = this.#dialect;
    if (found?.kind !== "file" || isPattern || isServer) return found;
    const owner = this.#parts.packageFiles.packageAt(found.path);
    const table = owner?.manifest.browser;
    if (!isRecord(table)) return found;

    for (const [name, replacement] of Object.entries(table)) {
      const stem = joinInside(owner!.path, name);
      const endings = /[/.]/.test(name) ? ["", ".js", "/index.js"] : [];
      if (!endings.some((ending) => stem + ending === found.path)) continue;
      if (replacement === false) return { kind: "empty" };
      return this.#ofKind(joinInside(owner!.path, String(replacement))) ??
        found;
    }
    return found;
  }
}

const WILDCARD = /[*?[{(]|$/;
const MAX_LISTED = 8;

/** `name` below a logical folder, unless it leads out of that package. */
export function joinInside(folder: string, name: string): string | undefined {
  const segments = folder.split("/");
  for (const step of name.split(/[/\\]/)) {
    if (step === "..") segments.pop();
    else if (step !== "." && step !== "") segments.push(step);
  }
  const path = segments.join("/");
  const isInside = packageOf(`${path}/`) === packageOf(`${folder}/`);
  return isInside
    ? path + (/(?:^|\/)\.{0,2}$/.test(name) ? "/" : "")
    : undefined;
}

function listed(names: readonly string[]): string {
  const rest = names.length > MAX_LISTED ? ", …" : "";
  return names.slice(0, MAX_LISTED).join(", ") + rest;
}
