import { BOOLEAN, checkOptions, listOf } from "./arguments.ts";
import { Deltas } from "./compression/deltas.ts";
import { Variants } from "./compression/variants.ts";
import type { TagOptions } from "./delegates/html/tags.ts";
import { BUILT_IN } from "./delegates/mod.ts";
import type { Dev } from "./dev/mod.ts";
import type { DumpOptions } from "./dump/dump.ts";
import { type AssetError, ProcessingError } from "./errors.ts";
import { Server } from "./http/server.ts";
import type { DarkroomOptions } from "./options.ts";
import type { Asset } from "./pipeline/asset.ts";
import { Cache } from "./pipeline/cache.ts";
import type { Awaitable, Delegate } from "./pipeline/delegate.ts";
import { Libraries } from "./pipeline/libraries.ts";
import { Pipeline } from "./pipeline/pipeline.ts";
import { Registry } from "./pipeline/registry.ts";
import { whenIdle } from "./platform/timers.ts";
import { optionsForDump, resolveSettings, type Settings } from "./settings.ts";
import { tagsFor } from "./snapshot/addresses.ts";
import { Builder } from "./snapshot/builder.ts";
import type { Snapshot } from "./snapshot/snapshot.ts";

/**
 * An asset pipeline: builds the files in its load paths, and serves them from
 * memory.
 *
 * ```ts ignore
 * const darkroom = new Darkroom("assets");
 * Deno.serve(darkroom.handler);
 * ```
 */
export class Darkroom implements AsyncDisposable {
  readonly #settings: Settings;
  readonly #registry = new Registry();
  readonly #variants: Variants;
  readonly #deltas: Deltas;
  readonly #server: Server;
  /** Absent for a loaded dump. */
  #builder: Builder | undefined;
  #snapshot: Snapshot | undefined;
  #dev: Dev | undefined;
  readonly #devLoaded: Promise<void> | undefined;
  #isClosed = false;
  #dumping: Promise<unknown> = Promise.resolve();
  #turn = 0;

  /** Takes folders as paths or `file:` URLs. Without `dev`, nothing is read until needed. */
  constructor(
    loadPaths: string | URL | readonly (string | URL)[],
    options: DarkroomOptions = {},
  ) {
    const settings = this.#settings = resolveSettings(loadPaths, options);
    const cache = settings.cache ? new Cache(settings.cache) : undefined;
    const libraries = new Libraries(settings.libraries);
    this.#variants = new Variants(cache);
    this.#deltas = new Deltas(libraries);
    this.#server = new Server(settings, this.#variants, this.#deltas);
    const tools = { registry: this.#registry, libraries, cache };
    const pipeline = new Pipeline(settings, tools);
    const builder = new Builder(pipeline, settings, (s) => this.#swap(s));
    this.#builder = builder;
    for (const [extensions, delegate] of Object.entries(BUILT_IN)) {
      this.register(extensions.split(" "), delegate);
    }
    if (!settings.dev) return;
    this.#devLoaded = import("./dev/mod.ts").then(({ Dev }) => {
      this.#dev = new Dev({
        settings,
        pipeline,
        builder,
        server: this.#server,
      });
      // Errors are to show without waiting for a request.
      whenIdle(() => this.#isClosed || builder.idle().catch(console.error), 0);
    });
  }

  /**
   * Serves the dump in `dir`, with no sources and no optional library. Of the
   * options, those that bear on building have no effect.
   */
  static async load(
    dir: string | URL,
    options: DarkroomOptions = {},
  ): Promise<Darkroom> {
    const { loadSnapshot, openDump } = await import("./dump/load.ts");
    const { folder, manifest } = openDump(dir);
    const darkroom = new Darkroom(dir, optionsForDump(options, manifest));
    darkroom.#builder = undefined;
    const stores = { variants: darkroom.#variants, deltas: darkroom.#deltas };
    darkroom.#swap(await loadSnapshot(folder, manifest, stores));
    return darkroom;
  }

  /** The errors of the latest run. */
  get errors(): readonly AssetError[] {
    return this.#snapshot?.contents.errors ?? [];
  }

  /** The warnings of the latest run. */
  get warnings(): readonly AssetError[] {
    return this.#snapshot?.contents.warnings ?? [];
  }

  /** Answers any request. Hand it to `Deno.serve` or `Bun.serve` as it is. */
  readonly handler = (request: Request): Response | Promise<Response> => {
    const answer = this.#answer(request);
    return answer instanceof Promise
      ? answer.then((response) => response ?? this.#server.fallBack(request))
      : answer ?? this.#server.fallBack(request);
  };

  /** As `handler`, but gives `undefined` for a URL that is not Darkroom's. */
  readonly respond = async (request: Request): Promise<Response | undefined> =>
    await this.#answer(request);

  /** Rebuilds what changed; `false` if the last run ended too recently. */
  async process(): Promise<boolean> {
    return await this.#process({ willThrow: false });
  }

  /** As `process`, but rejects with a `ProcessingError` while there are errors. */
  async processOrThrow(): Promise<boolean> {
    const hasRun = await this.#process({ willThrow: true });
    if (this.errors.length > 0) throw new ProcessingError(this.errors);
    return hasRun;
  }

  /** The URL of the asset at a logical path; throws if there is none. */
  assetPath(path: string, options?: { versioned?: boolean }): string {
    if (options !== undefined) checkOptions(options, { versioned: BOOLEAN });
    const { asset } = this.#built().get(path);
    this.#dev?.notice(asset.path);
    const { hosts } = this.#settings;
    const host = hosts[this.#turn++ % hosts.length] ?? "";
    return host +
      (options?.versioned ?? true
        ? asset.pathVersioned
        : asset.pathUnversioned);
  }

  /** The SHA-384 Subresource Integrity string of the asset at a logical path. */
  assetIntegrity(path: string): string {
    return this.#built().get(path).asset.integrity;
  }

  /** The asset published at a versioned or unversioned URL path. */
  asset(url: string): Asset | undefined {
    const path = String(url).replace(/^(?:\w+:)?\/\/[^/]*|[?#].*$/g, "");
    return this.#snapshot?.route(path)?.published?.asset;
  }

  /** The HTML that loads the scripts and stylesheets at these logical paths. */
  tags(paths: string | readonly string[], options: TagOptions = {}): string {
    const { hosts } = this.#settings;
    const snapshot = this.#built();
    const tags = tagsFor(snapshot, paths, { hosts, options });
    if (this.#dev) {
      for (const path of listOf(paths)) {
        this.#dev.notice(snapshot.get(path).asset.path);
      }
      tags.push(this.#dev.clientTag(options.nonce));
    }
    return tags.join("\n");
  }

  /** Teaches this instance a kind of file, by a content type or a delegate. */
  register<Data = Record<string, unknown>>(
    extensions: string | readonly string[],
    contentTypeOrDelegate: string | Delegate<Data>,
  ): void {
    if (!this.#builder) {
      throw new TypeError("Cannot register a type on a loaded dump");
    }
    this.#registry.register(extensions, contentTypeOrDelegate as Delegate);
    this.#builder.invalidate();
  }

  /** Writes the latest build and its manifest; rejects while it has errors. */
  dump(dir: string | URL, options: DumpOptions = {}): Promise<void> {
    const dumped = this.#dumping.then(async () => {
      if (!this.#snapshot) await this.#process({ willThrow: true });
      const files = this.#builder?.build?.catalog.allFiles() ?? [];
      const source = {
        snapshot: await this.#built().completed(),
        settings: this.#settings,
        variants: this.#variants,
        deltas: this.#deltas,
        inputs: { loadPaths: this.#settings.loadPaths, files },
      };
      const { dump } = await import("./dump/dump.ts");
      await dump(source, dir, options);
    });
    this.#dumping = dumped.catch(() => {});
    return dumped;
  }

  /** Stops all work in the background. What is built can still be served. */
  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#devLoaded;
    this.#dev?.close();
    await this.#dumping;
    this.#variants.stop();
  }

  /** Calls `close` at the end of an `await using` block. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  async #process(options: { willThrow: boolean }): Promise<boolean> {
    if (this.#devLoaded) {
      await this.#devLoaded;
      if (this.#snapshot) await this.#dev!.settle();
    }
    return await this.#builder?.process(options) ?? false;
  }

  #answer(request: Request): Awaitable<Response | undefined> {
    return this.#snapshot
      ? (this.#dev ?? this.#server).respond(request)
      : this.process().then(() => this.#answer(request));
  }

  #swap(snapshot: Snapshot): void {
    this.#snapshot = snapshot;
    this.#server.swap(snapshot);
    this.#dev?.swap(snapshot);
  }

  #built(): Snapshot {
    if (this.#snapshot) return this.#snapshot;
    throw new Error(
      "Nothing is built yet: await darkroom.process() before asking for URLs",
    );
  }
}
