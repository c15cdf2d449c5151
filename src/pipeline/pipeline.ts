import { AssetError } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import { matcher, type Settings } from "../settings.ts";
import { Catalog } from "../sources/catalog.ts";
import { Disk } from "../sources/disk.ts";
import { Packages } from "../sources/packages.ts";
import { formatSize } from "../text/bytes.ts";
import { Memo } from "./memo.ts";
import { buildOutput } from "./output.ts";
import type { Output, Run } from "./run.ts";
import { buildUnit } from "./unit.ts";

/** All that one run produced. */
export interface Build {
  readonly catalog: Catalog;
  /** The entries and what they refer to, by logical path. */
  readonly outputs: ReadonlyMap<string, Output>;
  readonly errors: readonly AssetError[];
  readonly warnings: readonly AssetError[];
  /** Those of the warnings that say an entry is not there. */
  readonly missingEntries: readonly AssetError[];
}

type Tools = Pick<Run, "registry" | "libraries" | "cache">;

/** Turns the load paths into outputs, redoing only what changed. */
export class Pipeline {
  /** What the runs have read. */
  readonly disk: Disk = new Disk();
  readonly #settings: Settings;
  readonly #tools: Tools;
  readonly #packages: Packages;
  #memo = createMemo();
  #registryVersion = 0;
  #sources: Pick<Run, "catalog" | "entries"> | undefined;
  #outputs: ReadonlyMap<string, Output> = new Map();

  constructor(settings: Settings, tools: Tools) {
    this.#settings = settings;
    this.#tools = tools;
    this.#packages = new Packages([...settings.loadPaths, settings.base]);
  }

  /** A pipeline that builds the same sources minified, and without `dev`. */
  forProduction(): Pipeline {
    const settings = this.#settings;
    const build = { ...settings.build, dev: false, sourceMaps: false };
    const minify = settings.minify || { javascript: true, css: true };
    return new Pipeline({ ...settings, ...build, build, minify }, this.#tools);
  }

  /**
   * Builds the entries and all that they refer to, one run at a time. With
   * `suspects`, no other file or folder is looked at again.
   */
  run(suspects?: ReadonlySet<string>): Promise<Build> {
    const { version } = this.#tools.registry;
    if (this.#registryVersion !== version) {
      this.#registryVersion = version;
      this.#memo = createMemo();
      this.#sources = undefined;
    }
    return this.disk.run(suspects, () => this.#build());
  }

  async #build(): Promise<Build> {
    const memo = this.#memo;
    if (!this.#sources?.catalog.isCurrent()) this.#sources = this.#scan();
    const { catalog } = this.#sources;
    const run: Run = {
      settings: this.#settings,
      disk: this.disk,
      ...this.#sources,
      ...this.#tools,
      shared: (name, compute) => memo.get(run, name, compute),
      unit: (path) =>
        memo.get(run, ["unit", path], (trace) => buildUnit(path, trace)),
      output: (path) =>
        memo.get(
          run,
          ["output", path],
          (trace) => buildOutput(path, trace, this.#outputs.get(path)),
        ),
    };

    const { outputs, errors } = await buildReachable(run);
    this.#outputs = outputs;
    memo.finishRun((path) => catalog.resolve(path) === path);

    const all = [
      catalog,
      { errors, warnings: [] },
      ...[...outputs.values()].map((o) => o.findings),
    ];
    const missing = missingEntries(run);
    return {
      missingEntries: missing,
      catalog,
      outputs,
      errors: distinct(all.flatMap(({ errors }) => [...errors])),
      warnings: distinct([
        ...missing,
        ...cacheProblems(run),
        ...all.flatMap(({ warnings }) => [...warnings]),
      ]),
    };
  }

  #scan(): Pick<Run, "catalog" | "entries"> {
    const { isEntry, namedEntries } = this.#settings;
    const { registry } = this.#tools;
    const catalog = new Catalog({
      ...this.#settings,
      isRegistered: (path) => registry.languageOf(path) !== undefined,
      servedPath: (path) => registry.servedPath(path),
      provided: registry.provided,
      packages: this.#packages,
      list: (folder) => this.disk.folders.read(folder),
    });
    const entries = new Set([
      ...catalog.paths().filter((path) =>
        (isEntry(path) || isEntry(registry.servedPath(path))) &&
        !registry.isPartial(path) && !catalog.isShippedSource(path)
      ),
      ...namedEntries.filter((path) => registry.provided.has(path)),
    ]);
    return { catalog, entries };
  }
}

/** A catalog lasts until a file is added, removed or renamed. */
function createMemo(): Memo<Run> {
  return new Memo((run) => run.catalog);
}

async function buildReachable(
  run: Run,
): Promise<Pick<Build, "outputs" | "errors">> {
  const { catalog } = run;
  const outputs = new Map<string, Output>();
  const wanted = new Set(run.entries);
  const bundled = { bytes: 0, modules: 0 };
  for (const path of wanted) {
    // The last good version of a broken asset may name a file that is gone.
    if (catalog.resolve(path) !== path) continue;
    const output = await run.output(path);
    outputs.set(path, output);
    for (const findings of [output.findings, output.content?.findings]) {
      findings?.linked.forEach((linked) => wanted.add(linked));
      findings?.embedded.forEach(({ asset }) => wanted.add(asset.path));
    }
    const modules = output.content?.moduleCount ?? 0;
    bundled.modules += modules;
    bundled.bytes += modules > 1 && output.content?.body.bytes.length || 0;
    if (
      bundled.modules > LIMITS.allModules || bundled.bytes > LIMITS.allBundles
    ) {
      return { outputs, errors: [tooManyBundles(path)] };
    }
  }
  return { outputs, errors: [] };
}

function tooManyBundles(path: string): AssetError {
  return new AssetError(
    `Stopped here, as the bundles together are over the limit of ${LIMITS.allModules} modules or ${
      formatSize(LIMITS.allBundles)
    }`,
    {
      path,
      fix:
        'Name what pages load in the "entries" option, or else every file is a bundle of its own',
    },
  );
}

function missingEntries({ settings, catalog }: Run): AssetError[] {
  const names = (): string[] => [...catalog.paths(), ...catalog.aliases.keys()];
  return settings.namedEntries
    .filter((path) => !catalog.resolve(path) && !names().some(matcher(path)))
    .map((path) =>
      catalog.explainMissing(
        path,
        { path },
        'Correct the "entries" option, or add the file',
      )
    );
}

function cacheProblems({ cache }: Run): AssetError[] {
  if (cache?.failure === undefined) return [];
  const reason = `Cannot write to the cache: ${cache.failure}`;
  const fix = 'Point the "cache" option at a folder that can be written';
  return [new AssetError(reason, { path: "/", fix })];
}

/** Entries that share a module each meet its problems. */
function distinct(problems: readonly AssetError[]): AssetError[] {
  return [...new Map(problems.map((each) => [each.message, each])).values()];
}
