// The options as the rest of Darkroom takes them, with their defaults.
import { checkFolder, listOf } from "./arguments.ts";
import { LOADER_PATH } from "./islands/paths.ts";
import { checkDarkroomOptions } from "./option_checks.ts";
import type {
  BuildOptions,
  DarkroomOptions,
  JsxOptions,
  MinifyOptions,
  PathMatcher,
  ProjectOptions,
} from "./options.ts";
import { absolutePath } from "./platform/paths.ts";
import { reads } from "./platform/reads.ts";
import { encodePath, isRemote, logicalPath } from "./sources/paths.ts";
import { globMatcher } from "./sources/patterns.ts";
import { oldestTargets } from "./targets.ts";

/** The options, checked and with their defaults. Paths are absolute. */
export interface Settings extends BuildOptions, ProjectOptions {
  /** Percent-encoded, with a leading slash and no trailing one; or nothing. */
  readonly prefix: string;
  readonly hosts: readonly string[];
  /** Absent without the `public` option. */
  readonly publicFolders: readonly string[] | undefined;
  /** The `jsx` option, if it was given. */
  readonly chosenJsx: JsxOptions | undefined;
  readonly hasEntries: boolean;
  /** The entries that were given as strings. */
  readonly namedEntries: readonly string[];
  readonly minify: false | MinifyOptions;
  readonly minProcessInterval: number;
  readonly headers: NonNullable<DarkroomOptions["headers"]>;
  readonly plugins: readonly unknown[];
  readonly libraries: ReadonlyMap<string, () => unknown>;
  readonly onError: DarkroomOptions["onError"];
  isPristine(path: string): boolean;
  /** Whether an option makes it an entry. */
  isEntry(path: string): boolean;
  /** Absent without the `islands` option. */
  readonly isIsland: ((path: string) => boolean) | undefined;
  isExcluded(path: string): boolean;
  isMinified(path: string): boolean;
}

const PRISTINE = [
  "/favicon.ico",
  "/mask-icon.svg",
  "/humans.txt",
  "/robots.txt",
  "/.well-known",
];

/** The page that is shown where no other is found. */
export const NOT_FOUND_PAGE = "/404.html";

/** Checks the constructor's arguments and fills in the defaults. */
export function resolveSettings(
  loadPaths: string | URL | readonly (string | URL)[],
  options: DarkroomOptions,
): Settings {
  checkDarkroomOptions(options);
  const { entries, minify = false, cache } = options;
  const build = resolveBuildOptions(options);
  // An import map offers pinned assets to the page, so they must be published.
  const pinned = [...build.importMap?.values() ?? []]
    .filter((target) => !isRemote(target));
  const isPristine = matcher([...PRISTINE, ...listOf(options.pristine)]);
  const { fallback } = build;
  const substitutes = [
    NOT_FOUND_PAGE,
    ...typeof fallback === "string" ? [fallback] : [],
  ];
  const { islands } = options;
  const loader = islands === undefined ? [] : [LOADER_PATH];
  const isListed = matcher([
    ...listOf(entries),
    ...pinned,
    ...substitutes,
    ...loader,
  ]);

  const workingDirectory = reads.cwd();
  const locate = (folder: unknown, subject: string): string =>
    absolutePath(checkFolder(folder, subject), workingDirectory);

  return {
    workingDirectory,
    loadPaths: [
      ...new Set(listLoadPaths(loadPaths).map((p) => locate(p, "A load path"))),
    ],
    prefix: resolveUrlPath(options.prefix ?? ""),
    hosts: resolveHosts(options.hosts),
    publicFolders: options.public === undefined
      ? undefined
      : listOf(options.public).map((f) => locate(f, 'Option "public"')),
    chosenJsx: options.jsx === undefined ? undefined : build.jsx,
    hasEntries: entries !== undefined,
    namedEntries: [...exactPaths(entries), ...loader],
    minify: minify === true ? { javascript: true, css: true } : minify,
    minProcessInterval: options.minProcessInterval ?? 500,
    ...build,
    headers: { ...options.headers },
    cache: cache === undefined ? cache : locate(cache, 'Option "cache"'),
    postcss: options.postcss ?? false,
    plugins: options.plugins ?? [],
    libraries: new Map(Object.entries(options.libraries ?? {})),
    onError: options.onError,
    isPristine,
    isEntry: (path) => isListed(path) || isPristine(path),
    isIsland: islands === undefined ? undefined : matcher(islands),
    isExcluded: matcher(options.exclude),
    isMinified: matcher(options.minified ?? /[.-]min\.\w+$/i),
  };
}

/** The options for serving a dump: the user's, over those it was made with. */
export function optionsForDump(
  options: DarkroomOptions,
  dumped: Pick<Settings, "prefix" | "hosts" | "headers"> & {
    readonly base?: string | undefined;
    readonly fallback?: string | undefined;
  },
): DarkroomOptions {
  checkDarkroomOptions(options);
  for (const name of ["prefix", "base"] as const) {
    const [given, own] = [options[name], dumped[name] ?? ""];
    if (given === undefined || resolveUrlPath(given) === own) continue;
    throw new TypeError(
      `Option "${name}" must be the dump's own, "${own}", which its files hold`,
    );
  }
  if (options.dev) {
    throw new TypeError('Option "dev" needs sources: use new Darkroom(…)');
  }

  const { hosts = dumped.hosts, headers = dumped.headers } = options;
  const isDumps = options.fallback === undefined || options.fallback === true;
  const fallback = isDumps ? dumped.fallback : options.fallback;
  return { ...options, hosts, headers, fallback };
}

/** The part of `settings` that delegates are given, and that keys the cache. */
export function buildOptionsOf(settings: Settings): BuildOptions {
  return {
    javascript: settings.javascript,
    sharesScope: settings.sharesScope,
    isServer: settings.isServer,
    imports: settings.imports,
    importMap: settings.importMap,
    base: settings.base,
    fallback: settings.fallback,
    assetHost: settings.assetHost,
    usesPostcss: settings.usesPostcss,
    sprockets: settings.sprockets,
    sourceMaps: settings.sourceMaps,
    dev: settings.dev,
    jsx: settings.jsx,
    targets: settings.targets,
    define: settings.define,
  };
}

/**
 * The first of `hosts` if any of them has a path, which a URL such as `/a.png`
 * in a stylesheet would lose. Otherwise an empty string.
 */
export function assetHostOf(hosts: readonly string[]): string {
  return hosts.some((host) => /\/\/[^/]*\//.test(host)) ? hosts[0]! : "";
}

function resolveBuildOptions(options: DarkroomOptions): BuildOptions {
  const { javascript = "auto", dev = false, jsx = "react" } = options;
  const imports = new Map(Object.entries(options.imports ?? {}));
  return {
    javascript,
    sharesScope: javascript === "concat",
    isServer: false,
    imports,
    importMap: javascript === "importmap" ? imports : undefined,
    base: resolveUrlPath(options.base ?? ""),
    fallback: typeof options.fallback === "string"
      ? logicalPath(options.fallback)
      : options.fallback || undefined,
    assetHost: assetHostOf(resolveHosts(options.hosts)),
    usesPostcss: Boolean(options.postcss),
    sprockets: options.sprockets ?? false,
    sourceMaps: options.sourceMaps ?? dev,
    dev,
    jsx: typeof jsx === "string" ? { importSource: jsx } : { ...jsx },
    targets: oldestTargets(listOf(options.targets)),
    define: Object.fromEntries(
      Object.entries(options.define ?? {}).map(resolveConstant),
    ),
  };
}

function resolveConstant([name, value]: [string, unknown]): [string, string] {
  if (!/^(?:[\p{ID_Start}_$][\p{ID_Continue}$]*(?:\.(?!$)|$))+$/u.test(name)) {
    throw new TypeError(
      `Option "define": ${
        JSON.stringify(name)
      } is no name, nor names joined by dots`,
    );
  }
  const isCode = typeof value === "string" || value === undefined;
  return [name, isCode ? String(value) : JSON.stringify(value)];
}

function resolveHosts(hosts: DarkroomOptions["hosts"]): string[] {
  return listOf(hosts).map((host) => host.replace(/\/+$/, ""));
}

function resolveUrlPath(given: string): string {
  const path = given.split("/").filter(Boolean).join("/");
  return path && encodePath(logicalPath(path));
}

function listLoadPaths(loadPaths: unknown): readonly unknown[] {
  const folders = listOf(loadPaths);
  if (folders.length === 0) {
    throw new TypeError('Darkroom needs a load path: new Darkroom("assets")');
  }
  return folders;
}

/** Tests logical paths. A string stands for a file, a folder or a glob. */
export function matcher(
  given: PathMatcher | undefined,
): (path: string) => boolean {
  const paths = new Set(exactPaths(given));
  const folders = [...paths].map((path) => path.replace(/\/?$/, "/"));
  const patterns = [
    ...listOf(given).filter((item) => item instanceof RegExp),
    ...[...paths].filter((path) => path.includes("*")).map(globMatcher),
  ];
  // Unlike `test`, `search` keeps no state in a pattern with the `g` flag.
  return (path) =>
    paths.has(path) || folders.some((folder) => path.startsWith(folder)) ||
    patterns.some((pattern) => path.search(pattern) >= 0);
}

function exactPaths(given: PathMatcher | undefined): string[] {
  return listOf(given).filter((item) => typeof item === "string")
    .map(logicalPath);
}
