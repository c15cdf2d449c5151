import type { BuildOptions } from "../options.ts";
import { PackageStore } from "../resolver/resolver.ts";
import { buildOptionsOf, type Settings } from "../settings.ts";
import { Disk } from "../sources/disk.ts";
import { Inventory } from "./inventory.ts";
import { Memo } from "./memo/memo.ts";
import type { Trace } from "./memo/trace.ts";
import { type Preview, previewEdits } from "./preview.ts";
import { collectProblems, type Problems } from "./problems.ts";
import type { BuiltAsset } from "./results.ts";
import type { Plan, Run } from "./run.ts";
import { buildModule } from "./stages/2_compile/module.ts";
import { makePlan } from "./stages/3_plan/plan.ts";
import { buildAsset } from "./stages/4_link/asset.ts";
import { buildReachable } from "./stages/4_link/reachable.ts";

/** All that one run produced. */
export interface RunResult extends Problems, Pick<Plan, "absorbed"> {
  readonly inventory: Inventory;
  /** The entries and what they refer to, by logical path. */
  readonly assets: ReadonlyMap<string, BuiltAsset>;
}

type Tools = Pick<Run, "registry" | "libraries" | "cache" | "plugins">;

/** Takes the files of the load paths through the stages, and redoes only what changed. */
export class Pipeline {
  /** What the runs have read. */
  readonly disk: Disk = new Disk();
  readonly #settings: Settings;
  readonly #options: BuildOptions;
  readonly #tools: Tools;
  readonly #packages = new PackageStore();
  readonly #planMemory = {};
  readonly #groupMemory = {};
  readonly #stepMemory: Run["stepMemory"] = new Map();
  #memo = createMemo();
  #registryVersion = 0;
  /** Remembered while `index.html` is gone, or the server's code would be published. */
  #projectRoot: string | undefined;

  // What the latest run left.
  #inventory: Inventory | undefined;
  #plan: Plan | undefined;
  #assets: ReadonlyMap<string, BuiltAsset> = new Map();

  constructor(settings: Settings, tools: Tools) {
    this.#settings = settings;
    this.#options = buildOptionsOf(settings);
    this.#tools = tools;
  }

  /** A pipeline that builds the same sources without `dev`. */
  forProduction({ minifies }: { minifies: boolean }): Pipeline {
    const chosen = this.#settings.minify || { javascript: true, css: true };
    const settings: Settings = {
      ...this.#settings,
      dev: false,
      sourceMaps: false,
      minify: minifies ? chosen : false,
    };
    return new Pipeline(settings, this.#tools);
  }

  /**
   * Builds the entries and all that they refer to. Runs must not overlap. With
   * `changed`, every other file and folder is taken to be as it was.
   */
  run(changed?: ReadonlySet<string>): Promise<RunResult> {
    const { version } = this.#tools.registry;
    if (this.#registryVersion !== version) {
      this.#registryVersion = version;
      this.#memo = createMemo();
      this.#inventory = undefined;
    }
    return this.disk.run(changed, () => this.#runStages());
  }

  /**
   * What the `changed` files mean for open pages, if that can be told without a
   * run. It must not overlap with a run, and one must follow it.
   */
  async preview(changed: ReadonlySet<string>): Promise<Preview | undefined> {
    const inventory = this.#inventory;
    const plan = this.#plan;
    this.disk.startRun(changed);
    if (!plan || !inventory?.resolver.isCurrent()) return undefined;

    const files = [...changed].filter((path) => this.disk.files.wasRead(path));
    try {
      const run = this.#createRun(inventory, plan);
      return await previewEdits(run, files, this.#assets);
    } catch {
      // The run that follows hits the same error, and reports it.
      return undefined;
    } finally {
      this.#memo.finishPartialRun();
    }
  }

  /** The stages are pulled, not pushed: asking for an asset asks for its modules. */
  async #runStages(): Promise<RunResult> {
    await this.#tools.plugins?.lifecycle.start();
    const inventory = this.#takeInventory();
    const plan: Plan = { notes: new Map(), absorbed: new Map() };
    const run = this.#createRun(inventory, plan);
    const memo = this.#memo;

    this.#plan = plan;
    await makePlan(run, this.#planMemory);
    const reachable = await buildReachable(run);
    this.#assets = reachable.assets;

    const { catalog } = inventory;
    memo.finishRun((path) => catalog.has(path));
    for (const path of this.#stepMemory.keys()) {
      if (!catalog.has(path)) this.#stepMemory.delete(path);
    }
    for (const code of run.compiledCode.splice(0)) code.releaseText();

    return {
      ...collectProblems(run, reachable),
      inventory,
      assets: reachable.assets,
      absorbed: plan.absorbed,
    };
  }

  /** The last inventory; or a new one if a file came or went, or a config changed. */
  #takeInventory(): Inventory {
    const previous = this.#inventory;
    if (previous?.resolver.isCurrent()) return previous;

    const { registry, plugins } = this.#tools;
    const inventory = new Inventory(this.#settings, {
      registry,
      disk: this.disk,
      store: this.#packages,
      virtual: plugins?.virtual ?? new Map(),
      earlierRoot: this.#projectRoot,
    });
    this.#inventory = inventory;
    this.#projectRoot = inventory.root?.folder;

    // With no public files, jobs did not record whether a file is public.
    const hasFirstPublicFile = previous?.catalog.publicPaths.size === 0 &&
      inventory.catalog.publicPaths.size > 0;
    if (hasFirstPublicFile) this.#memo = createMemo();
    return inventory;
  }

  #createRun(inventory: Inventory, plan: Plan): Run {
    const memo = this.#memo;
    const build = (
      path: string,
      trace: Trace<Run>,
      joined?: readonly string[],
    ) =>
      buildAsset(path, trace, {
        previous: () => this.#assets.get(path),
        joined,
      });

    const run: Run = {
      ...this.#tools,
      settings: this.#settings,
      options: this.#options,
      disk: this.disk,
      jsr: this.#packages.jsr,
      inventory,
      catalog: inventory.catalog,
      plan,
      groupMemory: this.#groupMemory,
      stepMemory: this.#stepMemory,
      compiledCode: [],

      memoized: (name, compute) => memo.get(run, name, compute),
      module: (path) =>
        memo.get(run, ["module", path], (trace) => buildModule(path, trace)),
      readyModule: (path) => memo.peek(run, ["module", path]),
      asset: (path) =>
        memo.get(run, ["asset", path], (trace) => build(path, trace)),
      joinedAsset: (path, paths) =>
        memo.get(
          run,
          ["joined", path, paths.join("\0")],
          (trace) => build(path, trace, paths),
        ),
    };
    return run;
  }
}

/** Which files there are and what imports name only change with the inventory. */
function createMemo(): Memo<Run> {
  return new Memo((run) => run.inventory);
}
