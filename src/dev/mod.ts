import type { Asset } from "../assets/asset.ts";
import { pageKey } from "../browser_code/mod.ts";
import type { AssetError } from "../errors.ts";
import { findStandIn } from "../http/misses.ts";
import type { Server } from "../http/server.ts";
import { requestedPath } from "../http/urls.ts";
import type { Builder } from "../pipeline/builder.ts";
import type { Pipeline } from "../pipeline/pipeline.ts";
import { dirname, join } from "../platform/files.ts";
import { delay } from "../platform/timers.ts";
import type { Settings } from "../settings.ts";
import type { Route, Snapshot } from "../snapshot/snapshot.ts";
import { decodePath } from "../sources/paths.ts";
import { decodeText } from "../text/bytes.ts";
import { writeAttributes } from "../text/html.ts";
import { Events } from "./events.ts";
import { Hints } from "./hints.ts";
import { inputsOf } from "./inputs.ts";
import { Overview } from "./overview/mod.ts";
import { explainErrors, wantsDocument, withClient } from "./pages.ts";
import { Patches } from "./patches.ts";
import { problemOf } from "./problems.ts";
import { respondOwn, type RouteParts, sendMap } from "./routes.ts";
import { RunningMaps } from "./running_maps.ts";
import { hotEntriesOf, Updates } from "./updates.ts";
import { Watcher } from "./watcher.ts";

/** The parts of an instance that development works with. */
export interface DevParts {
  readonly settings: Settings;
  readonly pipeline: Pipeline;
  readonly builder: Builder;
  readonly server: Server;
}

/** How many inputs a request looks at itself; the rest are left to events. */
const MAX_INPUTS = 200;
const MAX_RECENT = 50;
const MAX_ERRORS = 20;
/** How long a run waits after a preview, to leave pages the time to fetch that. */
const HEAD_START_MS = 40;

/** Rebuilds on every change, and keeps open pages up to date. */
export class Dev {
  readonly #parts: DevParts;
  readonly #routes: RouteParts;
  readonly #updates: Updates;
  readonly #hints = new Hints();
  readonly #watcher: Watcher;
  /** The assets that templates asked for, latest last. */
  readonly #recent = new Set<string>();
  #snapshot: Snapshot | undefined;
  /** The revision of that snapshot. A preview may have been sent since. */
  #revision = 0;

  constructor(parts: DevParts) {
    const { settings, pipeline, builder } = this.#parts = parts;
    const root = `${settings.base}${settings.prefix}/`;
    const key = pageKey(root);
    this.#routes = {
      base: `${root}~darkroom/`,
      key,
      events: new Events(),
      patches: new Patches(key, settings),
      maps: new RunningMaps(),
      overview: new Overview(pipeline),
      freshBuild: async () => {
        await this.#freshen(`${settings.base}/`);
        return builder.result!;
      },
      clientTag: () => this.clientTag(undefined),
    };
    this.#updates = new Updates(this.#routes.patches);
    this.#watcher = new Watcher(pipeline.disk, (paths) => {
      builder.invalidate(paths);
      builder.process().catch(console.error);
    });
  }

  /** Sends open pages what edits of `suspects` change, ahead of the run. */
  async preview(suspects: ReadonlySet<string>): Promise<void> {
    const { pipeline, server } = this.#parts;
    const { events } = this.#routes;
    // A broken entry would go on serving the versions from before.
    if (!events.hasListeners || this.#snapshot?.contents.errors.length) return;

    const preview = await pipeline.preview(suspects);
    const change = preview && this.#updates.changeOfPreview(preview);
    if (!change) return;
    for (const { lastGood } of preview.stylesheets) {
      server.offer(lastGood!.body);
    }
    events.publish(change);
    await delay(HEAD_START_MS);
  }

  /** Called when a new snapshot is swapped in. */
  swap(snapshot: Snapshot): void {
    const { base, events } = this.#routes;
    const build = this.#parts.builder.result!;
    const isFirst = !this.#snapshot;
    this.#snapshot = snapshot;

    const { errors } = snapshot.contents;
    events.publish(this.#updates.changeOfSnapshot(snapshot, build), {
      errors: errors.slice(0, MAX_ERRORS)
        .map((error) => problemOf(error, this.#sourceOf(error))),
      errorCount: errors.length,
    });
    this.#revision = events.revision;
    // Pages hear first.
    delay(0).then(() => this.#watcher.update(build.inventory.catalog.links));

    if (isFirst) {
      const text =
        `Darkroom is watching for changes. Its overview is at ${base}`;
      console.info("%s", text);
    }
    for (const { advice } of hotEntriesOf(build).values()) {
      if (advice) this.#hints.advise(advice);
    }
  }

  /** Has the next run know of every change so far. */
  settle(): Promise<void> {
    return this.#watcher.awaitEvents(() => this.#parts.builder.isBusy);
  }

  /** Hears that a template uses an asset, which later pages then need fresh. */
  notice({ path, pathUnversioned }: Asset): void {
    this.#updates.noteUse(pathUnversioned);
    this.#recent.delete(path);
    this.#recent.add(path);
    if (this.#recent.size > MAX_RECENT) {
      this.#recent.delete(this.#recent.values().next().value!);
    }
  }

  /** Called when a template loads all that `glob` matches. */
  noticeGlob(glob: string): void {
    this.#updates.noteGlob(glob);
  }

  /** The tag that loads the client. */
  clientTag(nonce: string | undefined, revision = this.#revision): string {
    const { base, events, maps } = this.#routes;
    maps.keep(this.#snapshot!);
    const all = {
      "src": `${base}client.js`,
      "defer": true,
      nonce,
      "data-revision": `${events.boot}.${revision}`,
    };
    return `<script${writeAttributes(all)}></script>`;
  }

  /** Answers as the server does, once what the request needs is up to date. */
  async respond(request: Request): Promise<Response | undefined> {
    const { server, builder } = this.#parts;
    const path = requestedPath(request, this.#snapshot!);
    const { base, maps } = this.#routes;
    if (path.startsWith(base)) {
      return await respondOwn(request, path.slice(base.length), this.#routes);
    }

    const isVersioned = server.hasVersionAt(path);
    if (!isVersioned) await this.#freshen(path);
    const snapshot = this.#snapshot!;
    const isScript = /\.m?js$/.test(path);
    // A page may be waiting for a script that is not there yet.
    const isOwnUrl = snapshot.route(path)?.published ||
      isScript && !isVersioned;
    if (isOwnUrl) this.#updates.noteUse(path);
    if (isScript && snapshot.route(path)) maps.keep(snapshot);
    const oldMap = path.endsWith(".map") &&
      !snapshot.contents.deferred.has(path) && maps.find(path);
    if (oldMap) return await sendMap(oldMap);

    this.#hints.consider(request, snapshot, builder.result!);
    const revision = this.#revision;
    const response = await server.respond(request);
    const route = isVersioned ? undefined : snapshot.route(path);
    return response && route
      ? this.#asPage(request, response, { route, revision })
      : response;
  }

  /** The same for a request that `respond` passed over. */
  async answerMiss(request: Request): Promise<Response> {
    const pageFor = (): Route | undefined => {
      const standIn = findStandIn(request, this.#snapshot!);
      return standIn && "page" in standIn ? standIn.page : undefined;
    };
    const url = pageFor()?.published?.asset.pathUnversioned;
    if (url !== undefined) {
      this.#updates.noteUse(url);
      await this.#freshen(url);
    }

    const [route, revision] = [pageFor(), this.#revision];
    const response = await this.#parts.server.answerMiss(request);
    return route
      ? this.#asPage(request, response, { route, revision })
      : response;
  }

  /** Stops watching, and lets pages go. */
  close(): void {
    this.#watcher.close();
    this.#routes.events.close();
  }

  /** `response` with the errors of a broken asset, or a page's with the client. */
  #asPage(
    request: Request,
    response: Response,
    { route: { published, body }, revision }: {
      route: Route;
      revision: number;
    },
  ): Response {
    const writeTag = (nonce?: string) => this.clientTag(nonce, revision);
    if (response.status === 500) {
      return explainErrors(request, published!.asset.errors, writeTag);
    }
    const isPage = (response.status === 200 || response.status === 404) &&
      body?.contentType === "text/html" && wantsDocument(request);
    if (!isPage) return response;
    const html = decodeText(body.bytes);
    return withClient(request, response, { html, writeTag });
  }

  /** An event may arrive after a request that followed the save. */
  async #freshen(url: string): Promise<void> {
    const { builder, settings: { base, prefix, loadPaths } } = this.#parts;
    const own = this.#snapshot!.route(url)?.published?.asset.path;
    const limit = this.#watcher.isBlind ? Infinity : MAX_INPUTS;
    const inputs = inputsOf(
      builder.result!,
      own ? [own] : [...this.#recent].reverse(),
      limit,
    );
    const path = url.slice(base.length);
    const name = `${
      decodePath(path.startsWith(prefix) ? path.slice(prefix.length) : path)
    }_`;
    for (const loadPath of own ? [] : loadPaths) {
      // The URL may be that of a new file, in a new folder.
      for (
        let folder = join(loadPath, name);
        folder.length > loadPath.length;
      ) inputs.add(folder = dirname(folder));
    }
    await this.#watcher.settle(inputs);
    // The cure for an error may be out of sight, as an install is.
    const hasErrors = this.#snapshot!.contents.errors.length > 0;
    await (hasErrors ? builder.process() : builder.idle());
  }

  #sourceOf({ path }: AssetError): string | undefined {
    const { builder, pipeline } = this.#parts;
    const [file] = builder.result!.inventory.catalog.filesOf(path);
    const bytes = file && pipeline.disk.files.readIfPresent(file);
    return bytes ? decodeText(bytes) : undefined;
  }
}
