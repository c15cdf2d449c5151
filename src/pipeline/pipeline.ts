import { AssetError } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import { PackageStore } from "../resolver/resolver.ts";
import { buildOptionsOf, matcher, type Settings } from "../settings.ts";
import { Disk } from "../sources/disk.ts";
import { keptPrivate } from "../sources/project_root.ts";
import { formatSize } from "../text/bytes.ts";
import { Inventory } from "./inventory.ts";
import { Memo } from "./memo/memo.ts";
import { type Preview, previewEdits } from "./preview.ts";
import type { BuiltAsset } from "./results.ts";
import { isEntry, type Plan, type Run } from "./run.ts";
import { buildModule } from "./stages/2_compile/module.ts";
import { makePlan } from "./stages/3_plan/plan.ts";
import { buildAsset } from "./stages/4_link/asset.ts";

/** All that one run produced. */
export interface RunResult extends Pick<Plan, "absorbed"> {
  readonly inventory: Inventory;
  /** The entries and what they refer to, by logical path. */
  readonly assets: ReadonlyMap<string, BuiltAsset>;
  readonly errors: readonly AssetError[];
  readonly warnings: readonly AssetError[];
  /** Those of the warnings that say an entry is not there. */
  readonly missingEntries: readonly AssetError[];
}

type Tools = Pick<Run, "registry" | "libraries" | "cache" | "plugins">;

/** Turns the load paths into assets, redoing only what changed. */
export class Pipeline {
  /** What the runs have read. */
  readonly disk: Disk = new Disk();
  readonly #settings: Settings;
  readonly #tools: Tools;
  readonly #store = new PackageStore();
  readonly #planMemory = {};
  readonly #groupMemory = {};
  readonly #stepMemory: Run["stepMemory"] = new Map();
  #memo = createMemo();
  #registryVersion = 0;
  #inventory: Inventory | undefined;
  /** A project's root stays one while its page is gone, or its server would leak. */
  #root: string | undefined;
  #assets: ReadonlyMap<string, BuiltAsset> = new Map();
  /** That of the latest run. */
  #plan: Plan | undefined;

  constructor(settings: Settings, tools: Tools) {
    this.#settings = settings;
    this.#tools = tools;
  }

  /** A pipeline that builds the same sources without `dev`. */
  forProduction({ minifies }: { minifies: boolean }): Pipeline {
    const settings = this.#settings;
    const minify = minifies &&
      (settings.minify || { javascript: true, css: true });
    return new Pipeline(
      { ...settings, dev: false, sourceMaps: false, minify },
      this.#tools,
    );
  }

  /**
   * Builds the entries and all that they refer to, one run at a time. With
   * `suspects`, no other file or folder is looked at again.
   */
  run(suspects?: ReadonlySet<string>): Promise<RunResult> {
    const { version } = this.#tools.registry;
    if (this.#registryVersion !== version) {
      this.#registryVersion = version;
      this.#memo = createMemo();
      this.#inventory = undefined;
    }
    return this.disk.run(suspects, () => this.#build());
  }

  /**
   * What edits of `suspects` change for open pages, if that can be told without
   * a run. It must not overlap with one, and one must follow it.
   */
  async preview(suspects: ReadonlySet<string>): Promise<Preview | undefined> {
    const [inventory, plan] = [this.#inventory, this.#plan];
    this.disk.startRun(suspects);
    if (!plan || !inventory?.resolver.isCurrent()) return undefined;

    const files = [...suspects].filter((path) => this.disk.files.knows(path));
    try {
      const run = this.#createRun(inventory, plan);
      return await previewEdits(run, files, this.#assets);
    } catch {
      // The run meets the same problem, and can say where it is.
      return undefined;
    } finally {
      this.#memo.nextRun();
    }
  }

  async #build(): Promise<RunResult> {
    const plugins = this.#tools.plugins?.lifecycle;
    await plugins?.start();
    const inventory = this.#currentInventory();
    const { catalog } = inventory;
    const memo = this.#memo;
    this.#plan = { notes: new Map(), absorbed: new Map() };
    const run = this.#createRun(inventory, this.#plan);

    await run.memoized(
      ["plan", "/"],
      (trace) => makePlan(trace, this.#planMemory),
    );
    const { assets, ...reachable } = await buildReachable(run);
    this.#assets = assets;
    memo.finishRun((path) => catalog.has(path));
    for (const path of this.#stepMemory.keys()) {
      if (!catalog.has(path)) this.#stepMemory.delete(path);
    }

    const missing = missingEntries(run);
    const all = [reachable, ...[...assets.values()].map((o) => o.findings)];
    return {
      missingEntries: missing,
      inventory,
      absorbed: run.plan.absorbed,
      assets,
      errors: distinct([
        ...catalog.errors,
        ...inventory.errors,
        ...plugins?.errors ?? [],
        ...all.flatMap(({ errors }) => [...errors]),
      ]),
      warnings: distinct([
        ...missing,
        ...cacheProblems(run),
        ...inventory.warnings,
        ...plugins?.warnings ?? [],
        ...all.flatMap(({ warnings }) => [...warnings]),
      ]),
    };
  }

  #currentInventory(): Inventory {
    const before = this.#inventory;
    if (before?.resolver.isCurrent()) return before;

    const { registry, plugins } = this.#tools;
    const inventory = this.#inventory = new Inventory(this.#settings, {
      registry,
      disk: this.disk,
      store: this.#store,
      virtual: plugins?.virtual ?? new Map(),
      earlierRoot: this.#root,
    });
    this.#root = inventory.root?.folder;
    // Where there were no public files, nothing asked about them.
    const hasFirstPublic = before?.catalog.publicPaths.size === 0 &&
      inventory.catalog.publicPaths.size > 0;
    if (hasFirstPublic) this.#memo = createMemo();
    return inventory;
  }

  #createRun(inventory: Inventory, plan: Plan): Run {
    const memo = this.#memo;
    const output = (path: string, joined?: readonly string[]) =>
      memo.get(
        run,
        joined ? ["joined", path, joined.join("\0")] : ["output", path],
        (trace) =>
          buildAsset(path, trace, {
            previous: () => this.#assets.get(path),
            joined,
          }),
      );
    const run: Run = {
      settings: this.#settings,
      options: buildOptionsOf(this.#settings),
      disk: this.disk,
      jsr: this.#store.jsr,
      inventory,
      catalog: inventory.catalog,
      plan,
      groupMemory: this.#groupMemory,
      stepMemory: this.#stepMemory,
      ...this.#tools,
      memoized: (name, compute) => memo.get(run, name, compute),
      module: (path) =>
        memo.get(run, ["unit", path], (trace) => buildModule(path, trace)),
      compiledModule: (path) =>
        memo.get(
          run,
          ["compiled", path],
          (trace) => buildModule(path, trace, { onlyCompiles: true }),
        ),
      readyModule: (path) => memo.peek(run, ["unit", path]),
      asset: output,
      joinedAsset: output,
    };
    return run;
  }
}

function createMemo(): Memo<Run> {
  return new Memo((run) => run.inventory);
}

async function buildReachable(
  run: Run,
): Promise<Pick<RunResult, "assets" | "errors" | "warnings">> {
  const { catalog, inventory } = run;
  const assets = new Map<string, BuiltAsset>();
  const warnings: AssetError[] = [];
  const bundled = { bytes: 0, modules: 0 };
  /** Logical paths; and joined assets, which no path leads to. */
  const wanted = new Set<string | BuiltAsset>(
    [...inventory.entries].filter((path) => isEntry(run, path)),
  );

  for (const each of wanted) {
    if (typeof each === "string") {
      // The last good version of a broken asset may name a file that is gone.
      if (!catalog.has(each)) continue;
      if (inventory.isPrivate(each)) {
        warnings.push(keptPrivate(each, { path: each }));
        continue;
      }
    }
    const output = typeof each === "string" ? await run.asset(each) : each;
    const { path } = output.asset;
    if (!assets.has(path)) assets.set(path, output);

    for (const findings of [output.findings, output.lastGood?.findings]) {
      findings?.linked.forEach((linked) => wanted.add(linked));
      findings?.embedded.forEach((other) =>
        wanted.add(other.joined ? other : other.asset.path)
      );
    }

    const modules = output.lastGood?.moduleCount ?? 0;
    bundled.modules += modules;
    bundled.bytes += modules > 1 && output.lastGood?.body.size || 0;
    if (
      bundled.modules > LIMITS.allModules || bundled.bytes > LIMITS.allBundles
    ) {
      return { assets, errors: [tooManyBundles(path)], warnings };
    }
  }
  return { assets, errors: [], warnings };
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
  const { namedEntries, fallback } = settings;
  const names = (): string[] => [...catalog.paths(), ...catalog.aliases.keys()];
  const explain = (path: string, option: string): AssetError =>
    catalog.explainMissing(
      path,
      { path },
      `Correct the "${option}" option, or add the file`,
    );

  const missing = namedEntries
    .filter((path) => !catalog.resolve(path) && !names().some(matcher(path)))
    // One that names an ERB template has an error of its own.
    .filter((path) => catalog.findErb(path) === undefined)
    .map((path) => explain(path, "entries"));
  return typeof fallback === "string" && !catalog.resolve(fallback)
    ? [...missing, explain(fallback, "fallback")]
    : missing;
}

function cacheProblems({ cache }: Run): AssetError[] {
  if (cache?.failure === undefined) return [];
  const reason = `Cannot write to the cache: ${cache.failure}`;
  const fix =
    'Point the "cache" option at a folder that this process may write';
  return [new AssetError(reason, { path: "/", fix })];
}

/** Entries that share a module each meet its problems. */
function distinct(problems: readonly AssetError[]): AssetError[] {
  return [...new Map(problems.map((each) => [each.message, each])).values()];
}
