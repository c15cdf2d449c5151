// What a page must know to load an asset, beside its URL.
import type { Asset } from "./asset.ts";

/** An import that is left for the browser to follow. */
export interface BrowserImport {
  /** The logical path imported. */
  readonly path: string;
  /** Whether to fetch it along with the importer. */
  readonly preload: boolean;
}

/** A further file that a page loads along with a script. */
export interface Companion {
  /** Its versioned URL path. */
  readonly url: string;
  /** Its Subresource Integrity string. */
  readonly integrity: string;
}

/** What a page must know to load an asset. */
export interface Loading {
  /** Whether it only runs as an ES module. */
  readonly isModule: boolean;
  /** Whether it only runs as a classic script, even where others load as modules. */
  readonly isClassic?: boolean | undefined;
  /** The assets that the browser will import for it, through an import map. */
  readonly imports: readonly BrowserImport[];
  /** The chunks that it imports at once. */
  readonly preloads: readonly Companion[];
  /** The stylesheets that it needs. */
  readonly stylesheets: readonly Companion[];
}

/** A finished asset, and how to load it. */
export interface Loadable extends Loading {
  /** The asset. */
  readonly asset: Asset;
}

/** What a page needs to load `asset` along with a script. */
export function companionOf({ pathVersioned, integrity }: Asset): Companion {
  return { url: pathVersioned, integrity };
}

/** How to load an asset that needs nothing beside itself. */
export const PLAIN_LOADING: Loading = {
  isModule: false,
  isClassic: undefined,
  imports: [],
  preloads: [],
  stylesheets: [],
};

/** The `Loading` fields of `partial`, with the defaults for those that it lacks. */
export function loadingOf(partial: Partial<Loading>): Loading {
  const { isModule, isClassic, imports, preloads, stylesheets } = {
    ...PLAIN_LOADING,
    ...partial,
  };
  return { isModule, isClassic, imports, preloads, stylesheets };
}
