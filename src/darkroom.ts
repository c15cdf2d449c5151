import { BOOLEAN, checkOptions, listOf } from "./arguments.ts";
import type { Asset } from "./assets/asset.ts";
import type { TagOptions } from "./assets/tags.ts";
import type { Awaitable } from "./async.ts";
import type { DumpOptions } from "./dump/dump.ts";
import { openDump } from "./dump/load.ts";
import { Engine } from "./engine.ts";
import { type AssetError, ProcessingError } from "./errors.ts";
import type { IslandOptions } from "./islands/html.ts";
import type { DarkroomOptions } from "./options.ts";
import type { Delegate } from "./pipeline/interface/mod.ts";
import { liftTimeout } from "./platform/serving.ts";
import { optionsForDump, resolveSettings, type Settings } from "./settings.ts";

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
  readonly #engine: Engine;
  /** Counts calls of `assetPath`, which takes the hosts in turn. */
  #turn = 0;

  /**
   * Takes folders as paths or `file:` URLs. Nothing is built until it is
   * needed, except under `dev`.
   */
  constructor(
    loadPaths: string | URL | readonly (string | URL)[],
    options: DarkroomOptions = {},
  ) {
    this.#settings = resolveSettings(loadPaths, options);
    this.#engine = new Engine(this.#settings);
  }

  /**
   * Serves the dump in `dir`, with no sources and no optional library. The
   * options that affect building are ignored.
   */
  static async load(
    dir: string | URL,
    options: DarkroomOptions = {},
  ): Promise<Darkroom> {
    const dump = openDump(dir);
    const darkroom = new Darkroom(dir, optionsForDump(options, dump.manifest));
    await darkroom.#engine.serveDump(dump);
    return darkroom;
  }

  /** The errors of the latest run. */
  get errors(): readonly AssetError[] {
    return this.#engine.snapshot?.contents.errors ?? [];
  }

  /** The warnings of the latest run. */
  get warnings(): readonly AssetError[] {
    return this.#engine.snapshot?.contents.warnings ?? [];
  }

  /** Answers any request. Hand it to `Deno.serve` or `Bun.serve` as it is. */
  readonly handler = (
    request: Request,
    server?: unknown,
  ): Response | Promise<Response> => {
    // The first build may take longer than Bun lets a request wait.
    if (!this.#engine.snapshot) liftTimeout(server, request);

    const answer = this.#answer(request);
    return answer instanceof Promise
      ? answer.then((response) => response ?? this.#engine.answerMiss(request))
      : answer ?? this.#engine.answerMiss(request);
  };

  /** As `handler`, but gives `undefined` for a URL that is not Darkroom's. */
  readonly respond = async (request: Request): Promise<Response | undefined> =>
    await this.#answer(request);

  /** Rebuilds what changed; `false` if the last run ended too recently. */
  async process(): Promise<boolean> {
    return await this.#engine.process({ willThrow: false });
  }

  /** As `process`, but rejects with a `ProcessingError` while there are errors. */
  async processOrThrow(): Promise<boolean> {
    const hasRun = await this.#engine.process({ willThrow: true });
    if (this.errors.length > 0) throw new ProcessingError(this.errors);
    return hasRun;
  }

  /** The URL of the asset at a logical path; throws if there is none. */
  assetPath(path: string, options?: { versioned?: boolean }): string {
    if (options !== undefined) checkOptions(options, { versioned: BOOLEAN });
    const { asset } = this.#built().snapshot!.get(path);
    this.#engine.dev?.noteUse(asset);
    const { hosts } = this.#settings;
    const host = hosts[this.#turn++ % hosts.length] ?? "";
    return host +
      (options?.versioned ?? true
        ? asset.pathVersioned
        : asset.pathUnversioned);
  }

  /** The Subresource Integrity string of the asset at a logical path. */
  assetIntegrity(
    path: string,
    algorithm: "sha256" | "sha384" | "sha512" = "sha384",
  ): string {
    return this.#built().integrity(path, algorithm);
  }

  /** The asset published at a versioned or unversioned URL path. */
  asset(url: string): Asset | undefined {
    const path = String(url).replace(/^(?:\w+:)?\/\/[^/]*|[?#].*$/g, "");
    const snapshot = this.#engine.snapshot;
    const route = snapshot?.route(path) ??
      snapshot?.route(snapshot.publicPath(path));
    const asset = route?.published?.asset;
    if (asset) this.#engine.dev?.noteUse(asset);
    return asset;
  }

  /** The HTML that loads the scripts and stylesheets at these logical paths or globs. */
  tags(paths: string | readonly string[], options: TagOptions = {}): string {
    return this.#built().tags(listOf(paths ?? [paths]), options).join("\n");
  }

  /** The HTML of a live component, with all that a page needs to run it. */
  island(path: string, props: object = {}, options?: IslandOptions): string {
    return this.#built().island(path, props, options);
  }

  /** Adds or replaces a kind of file, given its content type or a delegate. */
  register<Data = Record<string, unknown>>(
    extensions: string | readonly string[],
    contentTypeOrDelegate: string | Delegate<Data>,
  ): void {
    this.#engine.register(extensions, contentTypeOrDelegate as Delegate);
  }

  /** Writes the latest build and its manifest; rejects while it has errors. */
  async dump(dir: string | URL, options: DumpOptions = {}): Promise<void> {
    await this.#engine.dump(dir, options);
  }

  /** Stops all work in the background. What is built can still be served. */
  async close(): Promise<void> {
    await this.#engine.close();
  }

  /** Calls `close` at the end of an `await using` block. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #answer(request: Request): Awaitable<Response | undefined> {
    if (typeof request?.url !== "string") {
      throw new TypeError("Expected a Request; in Hono, that is c.req.raw");
    }
    return this.#engine.snapshot
      ? this.#engine.respond(request)
      : this.process().then(() => this.#answer(request));
  }

  #built(): Engine {
    if (this.#engine.snapshot) return this.#engine;
    throw new Error(
      "Nothing is built yet: await darkroom.process() before asking for URLs",
    );
  }
}
