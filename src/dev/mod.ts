import type { Asset } from "../assets/asset.ts";
import { pageKey } from "../browser_code/mod.ts";
import type { AssetError } from "../errors.ts";
import { findSubstitute } from "../http/misses.ts";
import type { Server } from "../http/server.ts";
import { requestedPath } from "../http/urls.ts";
import type { Builder } from "../pipeline/builder.ts";
import { delay } from "../platform/timers.ts";
import type { Settings } from "../settings.ts";
import type { Route, Snapshot } from "../snapshot/snapshot.ts";
import { decodeText } from "../text/bytes.ts";
import { writeAttributes } from "../text/html.ts";
import { Events } from "./events.ts";
import { Hints } from "./hints.ts";
import { foldersLeadingTo, inputsOf } from "./inputs.ts";
import { Overview } from "./overview/mod.ts";
import { explainErrors, wantsDocument, withClient } from "./pages.ts";
import { Patches } from "./patches.ts";
import { problemOf } from "./problems.ts";
import { mapResponse, respondToDevRoute, type RouteParts } from "./routes.ts";
import { RunningMaps } from "./running_maps.ts";
import { hotEntriesOf, Updates } from "./updates.ts";
import { Watcher } from "./watcher.ts";

/** The parts of an instance that development works with. */
export interface DevParts {
  readonly settings: Settings;
  readonly builder: Builder;
  readonly server: Server;
}

/** The route that answered a request, and the revision of its snapshot. */
interface Served {
  readonly route: Route;
  readonly revision: number;
}

/** How many inputs a request checks on disk. The rest are left to the watcher. */
const MAX_INPUTS = 200;
/** How many of the assets that templates asked for are remembered. */
const MAX_RECENT = 50;
/** How many errors the overlay shows. */
const MAX_ERRORS = 20;
/** How long a run waits after a preview, so that pages can fetch the patch. */
const HEAD_START_MS = 40;
const SCRIPT_URL = /\.m?js$/;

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
  /** The revision of `#snapshot`. A preview may have been sent since. */
  #revision = 0;

  constructor(parts: DevParts) {
    this.#parts = parts;
    const { settings, builder } = parts;
    const root = `${settings.base}${settings.prefix}/`;
    const key = pageKey(root);
    this.#routes = {
      base: `${root}~darkroom/`,
      key,
      events: new Events(),
      patches: new Patches(key, settings),
      maps: new RunningMaps(),
      overview: new Overview(builder.pipeline),
      freshResult: async () => {
        await this.#catchUp(`${settings.base}/`);
        return builder.result!;
      },
      clientTag: () => this.clientTag(undefined),
    };
    this.#updates = new Updates(this.#routes.patches);
    this.#watcher = new Watcher(builder.pipeline.disk, (paths) => {
      builder.invalidate(paths);
      builder.process().catch(console.error);
    });
  }

  /** Sends open pages the edits to the `changed` files, ahead of the full run. */
  async preview(changed: ReadonlySet<string>): Promise<void> {
    const { builder, server } = this.#parts;
    const { events } = this.#routes;
    // A broken entry would go on serving the versions from before.
    if (!events.hasListeners || this.#snapshot?.contents.errors.length) return;

    const preview = await builder.pipeline.preview(changed);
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
    const result = this.#parts.builder.result!;
    const isFirst = !this.#snapshot;
    this.#snapshot = snapshot;

    const { errors } = snapshot.contents;
    events.publish(this.#updates.changeOfSnapshot(snapshot, result), {
      errors: errors.slice(0, MAX_ERRORS)
        .map((error) => problemOf(error, this.#sourceOf(error))),
      errorCount: errors.length,
    });
    this.#revision = events.revision;
    // Deferred, so that the message goes out to pages first.
    delay(0).then(() => this.#watcher.update(result.inventory.catalog.links));

    if (isFirst) {
      const text =
        `Darkroom is watching for changes. Its overview is at ${base}`;
      console.info("%s", text);
    }
    for (const { advice } of hotEntriesOf(result).values()) {
      if (advice) this.#hints.advise(advice);
    }
  }

  /**
   * Waits for file system events, so that the next run sees every change so
   * far.
   */
  awaitChanges(): Promise<void> {
    return this.#watcher.awaitEvents(() => this.#parts.builder.isBusy);
  }

  /**
   * Called when a template uses an asset, which later requests then check on
   * disk.
   */
  noteUse({ path, pathUnversioned }: Asset): void {
    this.#updates.noteUse(pathUnversioned);

    this.#recent.delete(path);
    this.#recent.add(path);
    if (this.#recent.size > MAX_RECENT) {
      const [oldest] = this.#recent;
      this.#recent.delete(oldest!);
    }
  }

  /** Called when a template loads all that `glob` matches. */
  noteGlob(glob: string): void {
    this.#updates.noteGlob(glob);
  }

  /** The tag that loads the client. */
  clientTag(nonce: string | undefined, revision = this.#revision): string {
    const { base, events, maps } = this.#routes;
    maps.keep(this.#snapshot!);
    const attributes = {
      "src": `${base}client.js`,
      "defer": true,
      nonce,
      "data-revision": `${events.boot}.${revision}`,
    };
    return `<script${writeAttributes(attributes)}></script>`;
  }

  /** Answers as the server does, once what the request needs is up to date. */
  async respond(request: Request): Promise<Response | undefined> {
    const { server, builder } = this.#parts;
    const path = requestedPath(request, this.#snapshot!);
    const { base, maps } = this.#routes;
    if (path.startsWith(base)) {
      return await respondToDevRoute(
        request,
        path.slice(base.length),
        this.#routes,
      );
    }

    const isVersioned = server.hasVersionAt(path);
    if (!isVersioned) await this.#catchUp(path);
    const snapshot = this.#snapshot!;
    this.#trackRequest(path, isVersioned);

    if (path.endsWith(".map") && !snapshot.contents.deferred.has(path)) {
      const oldMap = maps.find(path);
      if (oldMap) return await mapResponse(oldMap);
    }

    this.#hints.checkRequest(request, { snapshot, result: builder.result! });
    const revision = this.#revision;
    const response = await server.respond(request);
    const route = isVersioned ? undefined : snapshot.route(path);
    if (!response || !route) return response;
    return this.#decorate(request, response, { route, revision });
  }

  /** Answers a request that `respond` passed over, once its page is up to date. */
  async answerMiss(request: Request): Promise<Response> {
    const url = this.#pageForMiss(request)?.published?.asset.pathUnversioned;
    if (url !== undefined) {
      this.#updates.noteUse(url);
      await this.#catchUp(url);
    }

    // Looked up again, as catching up may have swapped in another snapshot.
    const route = this.#pageForMiss(request);
    const revision = this.#revision;
    const response = await this.#parts.server.answerMiss(request);
    if (!route) return response;
    return this.#decorate(request, response, { route, revision });
  }

  /** Stops watching, and ends the event streams of open pages. */
  close(): void {
    this.#watcher.close();
    this.#routes.events.close();
  }

  /** Records that a page loads the URL `path`, for later updates and stack traces. */
  #trackRequest(path: string, isVersioned: boolean): void {
    const snapshot = this.#snapshot!;
    const route = snapshot.route(path);
    const isScript = SCRIPT_URL.test(path);
    // A page may be waiting for a script that does not exist yet.
    const isPlainScript = isScript && !isVersioned;
    if (route?.published || isPlainScript) this.#updates.noteUse(path);
    if (isScript && route) this.#routes.maps.keep(snapshot);
  }

  /** The fallback or 404 page that answers `request`, if there is one. */
  #pageForMiss(request: Request): Route | undefined {
    const substitute = findSubstitute(request, this.#snapshot!);
    return substitute && "page" in substitute ? substitute.page : undefined;
  }

  /** Adds the client to a page, and the errors to a broken asset's response. */
  #decorate(
    request: Request,
    response: Response,
    { route: { published, body }, revision }: Served,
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

  /**
   * Rebuilds if the files behind `url` have changed. They are checked on disk,
   * as the event of a save may arrive after a request that followed the save.
   */
  async #catchUp(url: string): Promise<void> {
    const { builder } = this.#parts;
    await this.#watcher.settle(this.#inputsBehind(url));

    // An error may have been fixed outside the watched files, as by an install.
    const hasErrors = this.#snapshot!.contents.errors.length > 0;
    await (hasErrors ? builder.process() : builder.idle());
  }

  #inputsBehind(url: string): Set<string> {
    const { builder, settings } = this.#parts;
    const limit = this.#watcher.isPollingOnly ? Infinity : MAX_INPUTS;
    const path = this.#snapshot!.route(url)?.published?.asset.path;
    if (path) return inputsOf(builder.result!, [path], limit);

    // The URL may be that of a page that a template renders, or of a new file.
    const recent = [...this.#recent].reverse();
    const inputs = inputsOf(builder.result!, recent, limit);
    for (const folder of foldersLeadingTo(url, settings)) inputs.add(folder);
    return inputs;
  }

  #sourceOf({ path }: AssetError): string | undefined {
    const { result, pipeline } = this.#parts.builder;
    const [file] = result!.inventory.catalog.filesOf(path);
    const bytes = file && pipeline.disk.files.readIfPresent(file);
    return bytes ? decodeText(bytes) : undefined;
  }
}
