import { messageOf, MissingLibraryError } from "./errors.ts";
import { npmFolder } from "./platform/deno.ts";
import { readPackageJson } from "./platform/files.ts";
import {
  copiesOf,
  type LibraryCopy,
  packageName,
} from "./platform/library_copies.ts";
import { missingPermission } from "./platform/library_permissions.ts";
import { INSTALL_COMMAND, installAdvice } from "./platform/packages.ts";
import {
  canPrompt,
  isPermissionError,
  refusalOf,
} from "./platform/permissions.ts";

/** An optional library. */
export interface LibraryName {
  /** An npm package, imported when it is first needed. */
  readonly library?: string | undefined;
  /** A range of `library` that Deno may fetch if the project has none. */
  readonly version?: string | undefined;
}

/** A library, and the folder to look for it from before any other. */
export interface WantedLibrary extends LibraryName {
  readonly from?: string | undefined;
}

/** Used where the version cannot be found out, so that it matches no cached result. */
const UNKNOWN_VERSION = Math.random();

/** Loads each optional library once, when a step first needs it. */
export class Libraries {
  readonly #loaders: ReadonlyMap<string, () => unknown>;
  readonly #loaded = new Map<string, unknown>();
  readonly #versions = new Map<string, unknown>();

  /** `loaders` are the user's own, which replace `import()`. */
  constructor(loaders: ReadonlyMap<string, () => unknown>) {
    this.#loaders = loaders;
  }

  /**
   * Imports a library, if one is named. Errors are reported for the asset at
   * `path`.
   */
  async load(
    { library: name, version, from }: WantedLibrary,
    path: string,
  ): Promise<unknown> {
    if (name === undefined) return undefined;
    const key = keyOf(name, from);
    if (this.#loaded.has(key)) return this.#loaded.get(key);

    const loader = this.#loaders.get(name);
    const copies = copiesOf(name, { version, from });
    try {
      const library = await (loader ? loader() : importLibrary(name, copies));
      this.#loaded.set(key, library);
      return library;
    } catch (cause) {
      const advice = adviceOn(name, cause, installedFolder(copies));
      throw new MissingLibraryError(
        `Cannot load the library "${name}": ${messageOf(cause).split("\n")[0]}`,
        {
          path,
          fix: loader ? `Check its loader in "libraries". ${advice}` : advice,
          cause,
        },
      );
    }
  }

  /** Identifies the installed release of a library, for the keys of the cache. */
  async versionOf(step: WantedLibrary, path: string): Promise<unknown> {
    const { library: name } = step;
    if (name === undefined) return undefined;
    const key = keyOf(name, step.from);
    if (!this.#versions.has(key)) {
      this.#versions.set(key, await this.#findVersion(name, step, path));
    }
    return this.#versions.get(key);
  }

  async #findVersion(
    name: string,
    step: WantedLibrary,
    path: string,
  ): Promise<unknown> {
    const loader = this.#loaders.get(name);
    const copies = copiesOf(name, step);
    const known = loader ? undefined : versionIn(installedFolder(copies));
    if (known !== undefined) return known;

    // With no `node_modules`, Deno chooses a release only as it loads one.
    const { version, VERSION, info } = Object(await this.load(step, path));
    const stated = version ?? VERSION ?? info;
    const installed = versionIn(installedFolder(copies));
    if (!loader) return installed ?? stated ?? UNKNOWN_VERSION;
    const inDeno = versionIn(npmFolder(packageName(name), undefined));
    return [installed ?? inDeno, loader, stated];
  }
}

function keyOf(name: string, from = ""): string {
  return `${name}\0${from}`;
}

/** The first of `copies` that loads; otherwise throws the most telling error. */
async function importLibrary(
  name: string,
  copies: readonly LibraryCopy[],
): Promise<unknown> {
  const missing = missingPermission(name, installedFolder(copies));
  // A prompt would stop the server, and a library cannot be kept from one.
  if (missing && canPrompt()) throw refusalOf(missing);

  const failures: { error: unknown; isInstalled: boolean }[] = [];
  for (const copy of copies) {
    try {
      return await copy.load();
    } catch (error) {
      if (isPermissionError(error)) throw missing ? refusalOf(missing) : error;
      failures.push({ error, isInstalled: copy.folder() !== undefined });
    }
  }

  const broken = failures.find(({ isInstalled }) => isInstalled);
  // A native library takes a refusal to mean that its binary is missing.
  throw broken && missing ? refusalOf(missing) : (broken ?? failures[0]!).error;
}

function adviceOn(
  name: string,
  error: unknown,
  folder: string | undefined,
): string {
  return folder === undefined || isPermissionError(error)
    ? installAdvice(name, error)
    : `It is installed in "${folder}". Check that its version suits this runtime, or delete it and run: ${INSTALL_COMMAND}`;
}

function installedFolder(copies: readonly LibraryCopy[]): string | undefined {
  for (const copy of copies) {
    const folder = copy.folder();
    if (folder !== undefined) return folder;
  }
  return undefined;
}

function versionIn(folder: string | undefined): unknown {
  return folder && readPackageJson(folder)?.version;
}
