import { messageOf, MissingLibraryError } from "../errors.ts";
import { importPackage, installAdvice } from "../platform/packages.ts";
import type { Step } from "./delegate.ts";

/** Loads each optional library once, when a step first needs it. */
export class Libraries {
  readonly #loaders: ReadonlyMap<string, () => unknown>;
  readonly #loaded = new Map<string, unknown>();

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
}
