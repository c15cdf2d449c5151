import {
  BOOLEAN,
  type Check,
  checkOptions,
  FUNCTION,
  isRecord,
  listOf,
  RECORD,
  recordOf,
  resolveFolder,
  STRING,
} from "./arguments.ts";
import type { ProcessingError } from "./errors.ts";
import { encodePath, isRemote, logicalPath } from "./sources/paths.ts";

/** Logical paths: one exact path, a pattern, or a list of either. */
export type PathMatcher = string | RegExp | readonly (string | RegExp)[];

/** How JavaScript files that import each other reach the browser. */
export type JavaScriptMode = "concat" | "iife" | "importmap";

/** Which languages to minify: `true`, or the options for that minifier. */
export interface MinifyOptions {
  /** Options go to Rolldown's `minify`. */
  readonly javascript?: boolean | object | undefined;
  /** Options go to Lightning CSS's `transform`. */
  readonly css?: boolean | object | undefined;
}

/** The options of a {@linkcode Darkroom}. */
export interface DarkroomOptions {
  /** Stands before every URL but the pristine ones, such as `"/static"`. */
  readonly prefix?: string | undefined;
  /** Origins that `assetPath` puts before its URLs, in turn. */
  readonly hosts?: string | readonly string[] | undefined;
  /** More assets that get no prefix and no fingerprint. */
  readonly pristine?: PathMatcher | undefined;
  /** The assets to publish, with all they refer to. Default: everything. */
  readonly entries?: PathMatcher | undefined;
  /** Files that are never assets. */
  readonly exclude?: PathMatcher | undefined;
  /** `true` minifies JavaScript and CSS. Default: `false`. */
  readonly minify?: boolean | MinifyOptions | undefined;
  /** Assets not to minify again. Default: `x.min.js`, `x-min.js` and so on. */
  readonly minified?: PathMatcher | undefined;
  /** Milliseconds after a run in which `process` skips. Default: 500. */
  readonly minProcessInterval?: number | undefined;
  /** Default: `"concat"`. */
  readonly javascript?: JavaScriptMode | undefined;
  /** Bare import names, each pinned to an asset's path or a remote URL. */
  readonly imports?: Readonly<Record<string, string>> | undefined;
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

/** The options that bear on how a language is built. */
export interface BuildOptions {
  /** The `javascript` option. */
  readonly javascript: JavaScriptMode;
  /** The `imports` option. */
  readonly imports: ReadonlyMap<string, string>;
  /** The `sourceMaps` option. */
  readonly sourceMaps: boolean;
}

/** The options, checked and with their defaults. */
export interface Settings extends BuildOptions {
  readonly loadPaths: readonly string[];
  /** Percent-encoded, with a leading slash and no trailing one; or nothing. */
  readonly prefix: string;
  readonly hosts: readonly string[];
  /** The entries that were named by exact path. */
  readonly namedEntries: readonly string[];
  readonly minify: false | MinifyOptions;
  readonly minProcessInterval: number;
  readonly dev: boolean;
  readonly headers: NonNullable<DarkroomOptions["headers"]>;
  readonly cache: string | undefined;
  readonly libraries: ReadonlyMap<string, () => unknown>;
  readonly onError: DarkroomOptions["onError"];
  isPristine(path: string): boolean;
  isEntry(path: string): boolean;
  isExcluded(path: string): boolean;
  isMinified(path: string): boolean;
}

const MATCHER: Check = [
  "a string, a RegExp or an array of them",
  (value) =>
    listOf(value).every((v) => typeof v === "string" || v instanceof RegExp),
];
const SWITCH: Check = [
  "a boolean or an object",
  (value) => typeof value === "boolean" || isRecord(value),
];
const MODES: readonly unknown[] = ["concat", "iife", "importmap"];

const CHECKS: Record<keyof DarkroomOptions, Check> = {
  prefix: [
    'a URL path such as "/static" (an origin belongs in "hosts")',
    (v) => typeof v === "string" && !/:\/\/|(^|\/)\.\.?(\/|$)/.test(v),
  ],
  hosts: [
    'a URL such as "https://cdn.example.com", or an array of them',
    (value) => listOf(value).every(isHost),
  ],
  pristine: MATCHER,
  entries: MATCHER,
  exclude: MATCHER,
  minify: SWITCH,
  minified: MATCHER,
  minProcessInterval: [
    "a number of milliseconds, zero or more",
    (value) => typeof value === "number" && value >= 0,
  ],
  javascript: [
    `one of ${MODES.map((mode) => `"${mode}"`).join(", ")}`,
    (value) => MODES.includes(value),
  ],
  imports: ["an object of paths or URLs", recordOf(STRING)],
  sourceMaps: BOOLEAN,
  dev: BOOLEAN,
  headers: RECORD,
  cache: [
    "a path or a file: URL",
    (value) => typeof value === "string" || value instanceof URL,
  ],
  libraries: ["an object of functions", recordOf(FUNCTION)],
  onError: FUNCTION,
};

const PRISTINE = [
  "/favicon.ico",
  "/mask-icon.svg",
  "/humans.txt",
  "/robots.txt",
];

/** Checks the constructor's arguments and fills in the defaults. */
export function resolveSettings(
  loadPaths: string | URL | readonly (string | URL)[],
  options: DarkroomOptions,
): Settings {
  checkOptions(options, CHECKS);
  const { entries, minify = false, javascript = "concat" } = options;
  const { cache, dev = false } = options;
  if (typeof minify === "object") {
    checkOptions(minify, { javascript: SWITCH, css: SWITCH }, "minify.");
  }
  const imports = new Map(Object.entries(options.imports ?? {}));
  // An import map offers pinned assets to the page, so they must be published.
  const pinned = javascript === "importmap"
    ? [...imports.values()].filter((target) => !isRemote(target))
    : [];
  const isPristine = matcher([...PRISTINE, ...listOf(options.pristine)]);
  const isListed = matcher([...listOf(entries ?? /^/), ...pinned]);

  return {
    loadPaths: resolveLoadPaths(loadPaths),
    prefix: resolvePrefix(options.prefix ?? ""),
    hosts: listOf(options.hosts).map((host) => host.replace(/\/+$/, "")),
    namedEntries: exactPaths(entries),
    minify: minify === true ? { javascript: true, css: true } : minify,
    minProcessInterval: options.minProcessInterval ?? 500,
    javascript,
    imports,
    sourceMaps: options.sourceMaps ?? dev,
    dev,
    headers: checkHeaders(options.headers ?? {}),
    cache: cache === undefined ? cache : resolveFolder(cache, 'Option "cache"'),
    libraries: new Map(Object.entries(options.libraries ?? {})),
    onError: options.onError,
    isPristine,
    isEntry: (path) => isListed(path) || isPristine(path),
    isExcluded: matcher(options.exclude),
    isMinified: matcher(options.minified ?? /[.-]min\.\w+$/i),
  };
}

/** The options for serving a dump: the user's, over those it was made with. */
export function optionsForDump(
  options: DarkroomOptions,
  dumped: Pick<Settings, "prefix" | "hosts" | "headers">,
): DarkroomOptions {
  checkOptions(options, CHECKS);
  const { prefix, hosts = dumped.hosts, headers = dumped.headers } = options;
  if (prefix !== undefined && resolvePrefix(prefix) !== dumped.prefix) {
    throw new TypeError(
      `Option "prefix" must be the dump's own, "${dumped.prefix}", which its files hold`,
    );
  }
  if (options.dev) {
    throw new TypeError('Option "dev" needs sources: use new Darkroom(…)');
  }
  return { ...options, hosts, headers };
}

function resolvePrefix(prefix: string): string {
  const path = prefix.split("/").filter(Boolean).join("/");
  return path && encodePath(logicalPath(path));
}

function checkHeaders(headers: Settings["headers"]): Settings["headers"] {
  for (const [name, value] of Object.entries(headers)) {
    const problem = !/^[\w!#$%&'*+.^`|~-]+$/.test(name)
      ? "is no header's name"
      : /^(?:etag|content-(?:length|encoding|range))$/i.test(name)
      ? "depends on the body, and cannot be set"
      : value !== null && !(typeof value === "string" && /^[ -~]*$/.test(value))
      ? "must be one line of ASCII text, or null"
      : undefined;
    if (problem) {
      throw new TypeError(
        `Option "headers": ${JSON.stringify(name)} ${problem}`,
      );
    }
  }
  return { ...headers };
}

function resolveLoadPaths(loadPaths: unknown): string[] {
  const folders = listOf(loadPaths).map((p) => resolveFolder(p, "A load path"));
  if (folders.length === 0) {
    throw new TypeError('Darkroom needs a load path: new Darkroom("assets")');
  }
  return [...new Set(folders)];
}

function matcher(given: PathMatcher | undefined): (path: string) => boolean {
  const paths = new Set(exactPaths(given));
  const patterns = listOf(given).filter((item) => item instanceof RegExp);
  // Unlike `test`, `search` keeps no state in a pattern with the `g` flag.
  return (path) =>
    paths.has(path) || patterns.some((pattern) => path.search(pattern) >= 0);
}

function exactPaths(given: PathMatcher | undefined): string[] {
  return listOf(given).filter((item) => typeof item === "string")
    .map(logicalPath);
}

function isHost(value: unknown): boolean {
  return typeof value === "string" &&
    /^(?:https?:)?\/\/[\w.:[\]-]+(?:\/[\w./~%-]*)?$/i.test(value);
}
