import { AssetError } from "../errors.ts";
import type { Settings } from "../settings.ts";
import { Catalog } from "../sources/catalog.ts";
import { Packages } from "../sources/packages.ts";
import { Reader } from "../sources/reader.ts";
import { Memo } from "./memo.ts";
import { buildOutput } from "./output.ts";
import { Registry } from "./registry.ts";
import type { Output, Run } from "./run.ts";
import { buildUnit } from "./unit.ts";

/** All that one run produced. */
export interface Build {
  readonly catalog: Catalog;
  /** The entries and what they refer to, by logical path. */
  readonly outputs: ReadonlyMap<string, Output>;
  readonly errors: readonly AssetError[];
  readonly warnings: readonly AssetError[];
}

/** Turns the load paths into outputs, redoing only what changed. */
export class Pipeline {
  readonly #settings: Settings;
  readonly #tools: Pick<Run, "libraries" | "cache">;
  readonly #registry = new Registry();
  readonly #reader = new Reader();
  readonly #packages: Packages;
  #memo = new Memo<Run>();
  #outputs: ReadonlyMap<string, Output> = new Map();

  constructor(settings: Settings, tools: Pick<Run, "libraries" | "cache">) {
    this.#settings = settings;
    this.#tools = tools;
    this.#packages = new Packages(settings.loadPaths);
  }

  /** Adds or replaces a language; the next run builds everything afresh. */
  register(...args: Parameters<Registry["register"]>): void {
    this.#registry.register(...args);
    this.#memo = new Memo();
  }

  /** Builds the entries and all that they refer to. One run at a time. */
  async run(): Promise<Build> {
    const settings = this.#settings;
    const memo = this.#memo;
    const registry = this.#registry;
    const catalog = new Catalog({
      ...settings,
      isRegistered: (path) => registry.languageOf(path) !== undefined,
      servedPath: (path) => registry.servedPath(path),
      provided: registry.provided,
      packages: this.#packages,
    });
    const run: Run = {
      settings,
      catalog,
      registry,
      ...this.#tools,
      reader: this.#reader,
      entries: this.#entriesIn(catalog),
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

    const outputs = await buildReachable(run);
    this.#outputs = outputs;
    memo.finishRun((path) => catalog.resolve(path) === path);
    this.#reader.finishRun(new Set(catalog.allFiles()));

    const all = [catalog, ...[...outputs.values()].map((o) => o.findings)];
    return {
      catalog,
      outputs,
      errors: distinct(all.flatMap(({ errors }) => [...errors])),
      warnings: distinct([
        ...missingEntries(run),
        ...cacheProblems(run),
        ...all.flatMap(({ warnings }) => [...warnings]),
      ]),
    };
  }

  #entriesIn(catalog: Catalog): Set<string> {
    const { isEntry, namedEntries } = this.#settings;
    const registry = this.#registry;
    return new Set([
      ...catalog.paths().filter((path) =>
        (isEntry(path) || isEntry(registry.servedPath(path))) &&
        !registry.isPartial(path)
      ),
      ...namedEntries.filter((path) => registry.provided.has(path)),
    ]);
  }
}

async function buildReachable(run: Run): Promise<Map<string, Output>> {
  const { catalog } = run;
  const outputs = new Map<string, Output>();
  const wanted = new Set(run.entries);
  for (const path of wanted) {
    // The last good version of a broken asset may name a file that is gone.
    if (catalog.resolve(path) !== path) continue;
    const output = await run.output(path);
    outputs.set(path, output);
    for (const findings of [output.findings, output.content?.findings]) {
      findings?.linked.forEach((linked) => wanted.add(linked));
      findings?.embedded.forEach(({ asset }) => wanted.add(asset.path));
    }
  }
  return outputs;
}

function missingEntries({ settings, catalog }: Run): AssetError[] {
  return settings.namedEntries.filter((path) => !catalog.resolve(path))
    .map((path) => catalog.explainMissing(path, { path }));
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
