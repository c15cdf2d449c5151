import { messageOf, MissingLibraryError } from "../errors.ts";
import {
  importPackage,
  installAdvice,
  installedVersion,
} from "../platform/packages.ts";
import type { Step } from "./delegate.ts";

/** Loads each optional library once, when a step first needs it. */
export class Libraries {
  readonly #loaders: ReadonlyMap<string, () => unknown>;
  readonly #loaded = new Map<string, unknown>();
  readonly #versions = new Map<string, string | undefined>();

  /** `loaders` are the user's own, which replace `import()`. */
  constructor(loaders: ReadonlyMap<string, () => unknown>) {
    this.#loaders = loaders;
  }

  /** The library that `step` names, if any, for the asset at `path`. */
  async load(
    { library: name, version }: Pick<Step, "library" | "version">,
    path: string,
  ): Promise<unknown> {
    if (name === undefined) return undefined;
    if (this.#loaded.has(name)) return this.#loaded.get(name);
    const loader = this.#loaders.get(name);
    try {
      const library = await (loader ? loader() : importPackage(name, version));
      this.#loaded.set(name, library);
      return library;
    } catch (cause) {
      const advice = installAdvice(name, cause);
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

  /** The version of the library that `step` would get. */
  async versionOf(
    step: Pick<Step, "library" | "version">,
    path: string,
  ): Promise<unknown> {
    const { library: name } = step;
    if (name === undefined) return undefined;
    if (!this.#versions.has(name)) {
      this.#versions.set(name, installedVersion(name));
    }
    const installed = this.#versions.get(name);
    if (installed !== undefined && !this.#loaders.has(name)) return installed;
    const { version, VERSION, info } = Object(await this.load(step, path));
    return [installed, this.#loaders.get(name), version ?? VERSION ?? info];
  }
}
