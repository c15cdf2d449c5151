import { integrityBy } from "./assets/asset.ts";
import type { IntegrityAlgorithm } from "./assets/fingerprints.ts";
import type { TagOptions } from "./assets/tags.ts";
import type { Awaitable } from "./async.ts";
import { Cache } from "./cache.ts";
import { Deltas } from "./compression/deltas.ts";
import { Variants } from "./compression/variants.ts";
import { BUILT_IN } from "./delegates/mod.ts";
import { Dev } from "./dev/mod.ts";
import { dump, type DumpOptions } from "./dump/dump.ts";
import { loadSnapshot, type OpenDump } from "./dump/load.ts";
import { AssetError, ProcessingError } from "./errors.ts";
import { Server } from "./http/server.ts";
import { type IslandOptions, IslandWriter } from "./islands/html.ts";
import { LOADER_PATH } from "./islands/paths.ts";
import { Libraries } from "./libraries.ts";
import { logWarnings } from "./log.ts";
import { Builder } from "./pipeline/builder.ts";
import type { Delegate } from "./pipeline/interface/mod.ts";
import { Pipeline } from "./pipeline/pipeline.ts";
import { Plugins } from "./pipeline/plugins/mod.ts";
import { Registry } from "./pipeline/registry/registry.ts";
import { closeWhenReplaced } from "./platform/reloads.ts";
import { setBackgroundTimeout } from "./platform/timers.ts";
import type { Settings } from "./settings.ts";
import type { Snapshot } from "./snapshot/snapshot.ts";
import { assetsAt, isGlob, tagsFor } from "./snapshot/tags.ts";

/** Wires the parts of an instance together: building, serving and dumping. */
export class Engine {
  /** What is served; absent until the first run ends. */
  snapshot: Snapshot | undefined;
  /** Present under `dev`. */
  dev: Dev | undefined;
  readonly #settings: Settings;
  readonly #registry: Registry;
  readonly #tools: { libraries: Libraries; cache: Cache | undefined };
  readonly #stores: { variants: Variants; deltas: Deltas };
  readonly #server: Server;
  /** Both are made for the first run, so a loaded dump has neither. */
  #builder: Builder | undefined;
  #plugins: Plugins | undefined;
  /** Present if the snapshot has islands. */
  #islands: IslandWriter | undefined;
  #stopWatchingReloads: (() => void) | undefined;
  #dumping: Promise<unknown> = Promise.resolve();
  #servesDump = false;
  #isClosed = false;

  constructor(settings: Settings) {
    this.#settings = settings;
    this.#registry = new Registry({ mergesExtensions: settings.sprockets });
    for (const [extensions, delegate] of Object.entries(BUILT_IN)) {
      this.#registry.register(extensions.split(" "), delegate);
    }

    const cache = settings.cache ? new Cache(settings.cache) : undefined;
    const libraries = new Libraries(settings.libraries);
    const variants = new Variants(cache);
    const deltas = new Deltas(libraries);
    this.#tools = { libraries, cache };
    this.#stores = { variants, deltas };
    this.#server = new Server(settings, variants, deltas);

    if (settings.dev) this.#startDev();
  }

  /** Serves `dump` from now on, and builds nothing. */
  async serveDump(dump: OpenDump): Promise<void> {
    this.#servesDump = true;
    const snapshot = await loadSnapshot(dump, this.#settings, this.#stores);
    this.#swap(snapshot);
    logWarnings(snapshot.contents.warnings);
  }

  /** Adds or replaces a language; the next run then builds everything anew. */
  register(
    extensions: string | readonly string[],
    delegate: string | Delegate,
  ): void {
    if (this.#servesDump) {
      throw new TypeError("Cannot register a type on a loaded dump");
    }
    this.#registry.register(extensions, delegate);
    this.#builder?.invalidate();
  }

  /** Runs the pipeline if that is due. `willThrow` keeps errors out of the log. */
  async process(options: { willThrow: boolean }): Promise<boolean> {
    if (this.#servesDump) return false;
    if (this.dev && this.snapshot) await this.dev.awaitChanges();
    this.#builder ??= this.#createBuilder();
    return await this.#builder.process(options);
  }

  /** Answers `request` from the snapshot, which must exist. */
  respond(request: Request): Awaitable<Response | undefined> {
    return (this.dev ?? this.#server).respond(request);
  }

  /** Answers a request that `respond` had nothing for. */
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
    for (const asset of assets) dev.noteUse(asset);
    for (const path of paths) if (isGlob(path, snapshot!)) dev.noteGlob(path);
    return [...tags, dev.clientTag(options.nonce)];
  }

  /** The HTML of the island at `path`, from the snapshot. */
  island(path: string, props: unknown, options?: IslandOptions): string {
    const { dev } = this;
    const islands = this.#islands ?? this.#explainNoIslands();
    if (!dev) return islands.write(path, { props, options, extraTags: "" });

    const { asset, body } = islands.find(path);
    dev.noteUse(asset);
    const extraTags = dev.clientTag(options?.nonce);
    // The client shows why it never built, and reloads the page once it does.
    return body
      ? islands.write(path, { props, options, extraTags })
      : extraTags;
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
    this.#stopWatchingReloads?.();
    this.dev?.close();
    await this.#dumping;
    this.#stores.variants.stop();
    await this.#plugins?.lifecycle.close();
  }

  #createBuilder(): Builder {
    const settings = this.#settings;
    if (settings.plugins.length > 0) {
      this.#plugins = new Plugins(settings, this.#tools.libraries);
    }
    const pipeline = new Pipeline(settings, {
      ...this.#tools,
      registry: this.#registry,
      plugins: this.#plugins,
    });
    return new Builder(pipeline, settings, {
      onEdits: (changed) => this.dev?.preview(changed),
      onSnapshot: (snapshot) => this.#swap(snapshot),
    });
  }

  #startDev(): void {
    const builder = this.#createBuilder();
    this.#builder = builder;
    this.dev = new Dev({
      settings: this.#settings,
      builder,
      server: this.#server,
    });
    this.#stopWatchingReloads = closeWhenReplaced(() => this.close());

    // Errors are to show without waiting for a request.
    setBackgroundTimeout(() => {
      if (!this.#isClosed) builder.idle().catch(console.error);
    }, 0);
  }

  async #dump(dir: string | URL, options: DumpOptions): Promise<void> {
    if (!this.snapshot) await this.process({ willThrow: true });
    const { inventory, missingEntries = [] } = this.#builder?.result ?? {};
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
      this.#servesDump
        ? 'The dump has no islands: dump again, with the "islands" option'
        : 'Name the components in the "islands" option: new Darkroom("assets", { islands: "islands" })',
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
