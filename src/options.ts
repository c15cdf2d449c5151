// The options as users and delegates see them.
import type { ProcessingError } from "./errors.ts";

/** Logical paths: a file, a folder or a glob; a pattern; or a list of those. */
export type PathMatcher = string | RegExp | readonly (string | RegExp)[];

/** How JavaScript files that import each other reach the browser. */
export type JavaScriptMode =
  | "auto"
  | "concat"
  | "iife"
  | "importmap"
  | "bundle";

/** Which languages to minify: `true`, or the options for that minifier. */
export interface MinifyOptions {
  /** Options go to Rolldown's `minify`. */
  readonly javascript?: boolean | object | undefined;
  /** With options, Lightning CSS's `transform` does it and not Darkroom. */
  readonly css?: boolean | object | undefined;
  /** With options, SVGO's `optimize` does it. */
  readonly svg?: boolean | object | undefined;
  /** With options, `html-minifier-next` does it. */
  readonly html?: boolean | object | undefined;
}

/** What JSX turns into: imports from a package, or calls of a function. */
export interface JsxOptions {
  /** The package whose `jsx-runtime` is imported. */
  readonly importSource?: string | undefined;
  /** The function to call instead, such as `"h"`. */
  readonly pragma?: string | undefined;
  /** What stands for `<>` in those calls, such as `"Fragment"`. */
  readonly pragmaFrag?: string | undefined;
}

/** The options of a {@linkcode Darkroom}. */
export interface DarkroomOptions {
  /** Stands before every URL but the pristine ones, such as `"/static"`. */
  readonly prefix?: string | undefined;
  /** A path that a proxy strips, such as `"/app"`. It leads every URL written. */
  readonly base?: string | undefined;
  /**
   * The page that `handler` gives for a navigation that matches nothing. `true`
   * means `index.html`, for as long as there is no other page.
   */
  readonly fallback?: string | boolean | undefined;
  /** The URLs of CDNs, which `assetPath` puts before its own, in turn. */
  readonly hosts?: string | readonly string[] | undefined;
  /** More assets that get no prefix and no fingerprint. */
  readonly pristine?: PathMatcher | undefined;
  /** The assets to publish, with all they refer to. Default: the sources decide. */
  readonly entries?: PathMatcher | undefined;
  /** Folders whose files are served as they are, from the root. */
  readonly public?: string | URL | readonly (string | URL)[] | undefined;
  /** Files that are never assets. */
  readonly exclude?: PathMatcher | undefined;
  /** `true` minifies JavaScript and CSS. Default: `false`. */
  readonly minify?: boolean | MinifyOptions | undefined;
  /** Assets not to minify again. Default: `x.min.js`, `x-min.js` and so on. */
  readonly minified?: PathMatcher | undefined;
  /** Milliseconds after a run in which `process` skips. Default: 500. */
  readonly minProcessInterval?: number | undefined;
  /** Forces one way of linking scripts. Default: `"auto"`. */
  readonly javascript?: JavaScriptMode | undefined;
  /** Bare import names, each pinned to an asset's path or a remote URL. */
  readonly imports?: Readonly<Record<string, string>> | undefined;
  /** The JSX library, by name or in detail. Default: the config's, or React. */
  readonly jsx?: string | JsxOptions | undefined;
  /** The oldest browsers to support, such as `["chrome90", "safari15.4"]`. */
  readonly targets?: string | readonly string[] | undefined;
  /** Constants to substitute in scripts. A string is taken as an expression. */
  readonly define?: Readonly<Record<string, unknown>> | undefined;
  /** PostCSS plugins to run on stylesheets, or `true` for the project's config. */
  readonly postcss?: boolean | readonly unknown[] | undefined;
  /** Rollup-style plugins. Lists and promises among them are unwrapped. */
  readonly plugins?: readonly unknown[] | undefined;
  /** The components that templates may render with `island`. */
  readonly islands?: PathMatcher | undefined;
  /** Whether to follow Sprockets' directives, and its asset helpers in Sass. */
  readonly sprockets?: boolean | undefined;
  /** Whether scripts and stylesheets get source maps. Default: as `dev`. */
  readonly sourceMaps?: boolean | undefined;
  /** Whether to watch, reload pages and show errors. Default: `false`. */
  readonly dev?: boolean | undefined;
  /** More response headers; `null` takes away one of Darkroom's. */
  readonly headers?: Readonly<Record<string, string | null>> | undefined;
  /** A folder that keeps the results of slow steps across restarts. */
  readonly cache?: string | URL | undefined;
  /** Loaders to use instead of `import()`, by library name. */
  readonly libraries?: Readonly<Record<string, () => unknown>> | undefined;
  /** Gets the errors of each failed run. Default: logs them. */
  readonly onError?: ((error: ProcessingError) => void) | undefined;
}

/** The options that affect how a language is built. */
export interface BuildOptions {
  /** The `javascript` option; `"concat"` for any script in a shared scope. */
  readonly javascript: JavaScriptMode;
  /**
   * Whether a script is wanted for a scope that it shares with others, and not
   * as a module. A file whose hooks ask is compiled for each that is wanted.
   */
  readonly sharesScope: boolean;
  /** Whether a script is wanted for rendering islands on the server. */
  readonly isServer: boolean;
  /** The names in a page's import map, where modules load through one. */
  readonly importMap: ReadonlyMap<string, string> | undefined;
  /** The `imports` option. */
  readonly imports: ReadonlyMap<string, string>;
  /** The `base` option, with no slash at its end. */
  readonly base: string;
  /** The `fallback` option: a logical path, or `true` for a site's only page. */
  readonly fallback: string | true | undefined;
  /**
   * The host to put before a URL that the browser resolves against an asset,
   * not a page. It is empty unless the `hosts` have a path, which would be
   * lost.
   */
  readonly assetHost: string;
  /** Whether stylesheets go through PostCSS. */
  readonly usesPostcss: boolean;
  /** The `sprockets` option. */
  readonly sprockets: boolean;
  /** The `sourceMaps` option. */
  readonly sourceMaps: boolean;
  /** The `dev` option. */
  readonly dev: boolean;
  /** The `jsx` option. */
  readonly jsx: JsxOptions;
  /** The `targets` option. */
  readonly targets: readonly string[];
  /** The `define` option, with each value as an expression. */
  readonly define: Readonly<Record<string, string>>;
}

/** The options that describe the project around the assets. Paths are absolute. */
export interface ProjectOptions {
  /** The working directory when the instance was made. */
  readonly workingDirectory: string;
  /** The load paths. */
  readonly loadPaths: readonly string[];
  /** The folder of the `cache` option. */
  readonly cache: string | undefined;
  /** The `postcss` option. */
  readonly postcss: boolean | readonly unknown[];
}
