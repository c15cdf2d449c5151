// Wires the parts of an instance together. It is imported when first needed, and
// imports in turn only what the instance will use.
import { Deltas } from "./compression/deltas.ts";
import { Variants } from "./compression/variants.ts";
import type { TagOptions } from "./delegates/html/tags.ts";
import type { Dev } from "./dev/mod.ts";
import type { DumpOptions } from "./dump/dump.ts";
import type { OpenDump } from "./dump/load.ts";
import { AssetError, ProcessingError } from "./errors.ts";
import { Server } from "./http/server.ts";
import { type IslandOptions, IslandWriter } from "./islands/html.ts";
import { LOADER_PATH } from "./islands/paths.ts";
import { integrityBy } from "./pipeline/asset.ts";
import type { IntegrityAlgorithm } from "./pipeline/body.ts";
import { Cache } from "./pipeline/cache.ts";
import type { Awaitable } from "./pipeline/delegate.ts";
import { Libraries } from "./pipeline/libraries.ts";
import type { Plugins } from "./pipeline/plugins/mod.ts";
import type { Registry } from "./pipeline/registry.ts";
import { absolutePath } from "./platform/files.ts";
import { closeWhenReplaced } from "./platform/reloads.ts";
import { whenIdle } from "./platform/timers.ts";
import type { Settings } from "./settings.ts";
import type { Builder } from "./snapshot/builder.ts";
import type { Snapshot } from "./snapshot/snapshot.ts";
import { assetsAt, isGlob, tagsFor } from "./snapshot/tags.ts";
import { logWarnings } from "./snapshot/log.ts";

/** All that an instance has once it is put to work. */
export class Engine {
  /** What is served; absent until the first run ends. */
  snapshot: Snapshot | undefined;
  /** Absent for a loaded dump. */
  builder: Builder | undefined;
  /** Present under `dev`. */
  dev: Dev | undefined;
  readonly #settings: Settings;
  readonly #tools: { libraries: Libraries; cache: Cache | undefined };
  readonly #stores: { variants: Variants; deltas: Deltas };
  readonly #server: Server;
  readonly #unregister: (() => void) | undefined;
  #plugins: Plugins | undefined;
  /** Present if the snapshot has islands. */
  #islands: IslandWriter | undefined;
  #dumping: Promise<unknown> = Promise.resolve();
  #isClosed = false;

  private constructor(given: Settings) {
    const locate = (folder: string): string =>
      absolutePath(folder, given.workingDirectory);
    const loadPaths = [...new Set(given.loadPaths.map(locate))];
    const publicFolders = given.publicFolders?.map(locate);
    const folder = given.cache ? locate(given.cache) : undefined;
    const settings = { ...given, loadPaths, publicFolders, cache: folder };
    const cache = folder ? new Cache(folder) : undefined;
    const libraries = new Libraries(settings.libraries);
    const [variants, deltas] = [new Variants(cache), new Deltas(libraries)];
    this.#settings = settings;
    this.#tools = { libraries, cache };
    this.#stores = { variants, deltas };
    this.#server = new Server(settings, variants, deltas);
    if (settings.dev) this.#unregister = closeWhenReplaced(() => this.close());
  }

  /** An engine that builds the load paths. */
  static async forSources(
    given: Settings,
    registry: Registry,
  ): Promise<Engine> {
    const engine = new Engine(given);
    const settings = engine.#settings;
    const { Pipeline } = await import("./pipeline/pipeline.ts");
    const { Builder } = await import("./snapshot/builder.ts");
    if (settings.plugins.length > 0) {
      const { Plugins } = await import("./pipeline/plugins/mod.ts");
      engine.#plugins = new Plugins(settings, engine.#tools.libraries);
    }
    const pipeline = new Pipeline(settings, {
      ...engine.#tools,
      registry,
      plugins: engine.#plugins,
    });
    const builder = new Builder(
      pipeline,
      settings,
      {
        onEdits: (suspects) => engine.dev?.preview(suspects),
        onSnapshot: (next) => engine.#swap(next),
      },
    );
    engine.builder = builder;
    if (!settings.dev) return engine;

    const { Dev } = await import("./dev/mod.ts");
    // A hot reload of the server may have replaced it during the imports.
    if (engine.#isClosed) return engine;

    engine.dev = new Dev({
      settings,
      pipeline,
      builder,
      server: engine.#server,
    });
    // Errors are to show without waiting for a request.
    whenIdle(() => engine.#isClosed || builder.idle().catch(console.error), 0);
    return engine;
  }

  /** An engine that serves a dump. */
  static async forDump(settings: Settings, dump: OpenDump): Promise<Engine> {
    const engine = new Engine(settings);
    const { loadSnapshot } = await import("./dump/load.ts");
    engine.#swap(await loadSnapshot(dump, settings, engine.#stores));
    logWarnings(engine.snapshot!.contents.warnings);
    return engine;
  }

  /** Runs the pipeline if that is due. `willThrow` keeps errors out of the log. */
  async process(options: { willThrow: boolean }): Promise<boolean> {
    if (this.dev && this.snapshot) await this.dev.settle();
    return await this.builder?.process(options) ?? false;
  }

  /** Answers `request` from the snapshot, which must exist. */
  respond(request: Request): Awaitable<Response | undefined> {
    return (this.dev ?? this.#server).respond(request);
  }

  /** Answers a request that `respond` passed over. */
  answerMiss(request: Request): Awaitable<Response> {
    return (this.dev ?? this.#server).answerMiss(request);
  }

  /** The integrity string of the asset at `path`, from the snapshot. */
  integrity(path: string, algorithm: IntegrityAlgorithm): string {
    const { asset, body } = this.snapshot!.get(path);
    const isLeftOut = !body && asset.errors.length === 0;
    if (isLeftOut && algorithm !== "sha384") {
      throw new AssetError("The dump has only its SHA-384, not the file", {
        path: asset.path,
        fix: 'Ask for "sha384", or dump with includePristine',
      });
    }
    return integrityBy(asset, algorithm);
  }

  /** The tags that load the assets at `paths`, from the snapshot. */
  tags(paths: readonly string[], options: TagOptions): string[] {
    const { dev, snapshot } = this;
    const entries = assetsAt(snapshot!, paths);
    const tags = tagsFor(snapshot!, entries, {
      hosts: this.#settings.hosts,
      options,
    });
    const assets = entries.map(({ asset }) => asset);
    // A script may add the page's first island, and `innerHTML` runs no loader.
    const hasScript = assets.some((a) => a.contentType === "text/javascript");
    if (hasScript && this.#islands) {
      tags.push(this.#islands.loaderTag(options.nonce));
    }
    if (!dev) return tags;
    for (const asset of assets) dev.notice(asset);
    for (const path of paths) if (isGlob(path, snapshot!)) dev.noticeGlob(path);
    return [...tags, dev.clientTag(options.nonce)];
  }

  /** The HTML of the island at `path`, from the snapshot. */
  island(path: string, props: unknown, options?: IslandOptions): string {
    const { dev } = this;
    const islands = this.#islands ?? this.#explainNoIslands();
    if (!dev) return islands.write(path, { props, options, more: "" });

    const { asset, body } = islands.find(path);
    dev.notice(asset);
    const more = dev.clientTag(options?.nonce);
    // The client shows why it never built, and reloads the page once it does.
    return body ? islands.write(path, { props, options, more }) : more;
  }

  /** Writes the latest build, after any dump that is under way. */
  dump(dir: string | URL, options: DumpOptions): Promise<void> {
    // Compressing for requests would only compete, and may never be needed.
    const dumped = this.#stores.variants.holdUntil(
      this.#dumping.then(() => this.#dump(dir, options)),
    );
    this.#dumping = dumped.catch(() => {});
    return dumped;
  }

  /** Stops all work in the background. */
  async close(): Promise<void> {
    this.#isClosed = true;
    this.#unregister?.();
    this.dev?.close();
    await this.#dumping;
    this.#stores.variants.stop();
    await this.#plugins?.lifecycle.close();
  }

  async #dump(dir: string | URL, options: DumpOptions): Promise<void> {
    const { dump } = await import("./dump/dump.ts");
    if (!this.snapshot) await this.process({ willThrow: true });
    const { inventory, missingEntries = [] } = this.builder?.result ?? {};
    // A release without an entry would replace, and prune, one that has it.
    if (missingEntries.length > 0) throw new ProcessingError(missingEntries);

    const settings = this.#settings;
    const { loadPaths, publicFolders = [] } = settings;
    const inputs = {
      loadPaths: [...loadPaths, ...publicFolders],
      files: inventory?.sourceFiles() ?? [],
      links: inventory?.catalog.links ?? new Set<string>(),
    };
    const snapshot = await this.snapshot!.completed();
    await dump({ ...this.#stores, snapshot, settings, inputs }, dir, options);
  }

  #explainNoIslands(): never {
    throw this.snapshot!.find(LOADER_PATH)?.asset.errors[0] ?? new TypeError(
      this.builder
        ? 'Name the components in the "islands" option: new Darkroom("assets", { islands: "islands" })'
        : 'The dump has no islands: dump again, with the "islands" option',
    );
  }

  #swap(snapshot: Snapshot): void {
    const { islands } = snapshot.contents;
    this.snapshot = snapshot;
    this.#islands = islands &&
      new IslandWriter(snapshot, islands, this.#settings.hosts[0] ?? "");
    this.#server.swap(snapshot);
    this.dev?.swap(snapshot);
  }
}
