// `dev: true`. Nothing in this folder is imported without it.
import { findStandIn } from "../http/misses.ts";
import { refuse } from "../http/responses.ts";
import type { Server } from "../http/server.ts";
import { hostOf, requestedPath } from "../http/urls.ts";
import type { Pipeline } from "../pipeline/pipeline.ts";
import { dirname, join } from "../platform/files.ts";
import { delay } from "../platform/timers.ts";
import type { Settings } from "../settings.ts";
import type { Builder } from "../snapshot/builder.ts";
import type { Route, Snapshot } from "../snapshot/snapshot.ts";
import { decodePath } from "../sources/paths.ts";
import { decodeText } from "../text/bytes.ts";
import { writeAttributes } from "../text/html.ts";
import { changeBetween } from "./changes.ts";
import { CLIENT } from "./client.ts";
import { Events } from "./events.ts";
import { Hints } from "./hints.ts";
import { inputsOf } from "./inputs.ts";
import { Overview } from "./overview/mod.ts";
import { explainErrors, wantsDocument, withClient } from "./pages.ts";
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
const PRIVATE_HOST =
  /^(?:[^.]+|[\d.]+|\[.*\]|.*\.(?:localhost|local|test|internal))$/;

/** Rebuilds on every change, and keeps open pages up to date. */
export class Dev {
  readonly #parts: DevParts;
  /** The URL path of the overview, below which the other routes lie. */
  readonly #base: string;
  readonly #events = new Events();
  readonly #hints = new Hints();
  readonly #watcher: Watcher;
  readonly #overview: Overview;
  /** The assets that templates asked for, latest last. */
  readonly #recent = new Set<string>();
  #snapshot: Snapshot | undefined;

  constructor(parts: DevParts) {
    const { settings, pipeline, builder } = this.#parts = parts;
    this.#base = `${settings.base}${settings.prefix}/~darkroom/`;
    this.#overview = new Overview(pipeline);
    this.#watcher = new Watcher(pipeline.disk, (paths) => {
      builder.invalidate(paths);
      builder.process().catch(console.error);
    });
  }

  /** Hears of each new snapshot. */
  swap(snapshot: Snapshot): void {
    const before = this.#snapshot;
    const { catalog } = this.#parts.builder.build!.sources;
    this.#snapshot = snapshot;
    this.#events.publish(
      before && changeBetween(before, snapshot),
      snapshot.contents.errors,
      (path) => {
        const [file] = catalog.filesOf(path);
        const bytes = file &&
          this.#parts.pipeline.disk.files.readIfPresent(file);
        return bytes ? decodeText(bytes) : undefined;
      },
    );
    // Pages hear first.
    delay(0).then(() => this.#watcher.update(catalog.links));
    if (before) return;
    console.info(
      "%s",
      `Darkroom is watching for changes. Its overview is at ${this.#base}`,
    );
  }

  /** Has the next run know of every change so far. */
  settle(): Promise<void> {
    return this.#watcher.awaitEvents(() => this.#parts.builder.isBusy);
  }

  /** Hears that a template uses an asset, which later pages then need fresh. */
  notice(path: string): void {
    this.#recent.delete(path);
    this.#recent.add(path);
    if (this.#recent.size > MAX_RECENT) {
      this.#recent.delete(this.#recent.values().next().value!);
    }
  }

  /** The tag that loads the client. */
  readonly clientTag = (nonce: string | undefined): string => {
    const { boot, revision } = this.#events;
    const all = {
      "src": `${this.#base}client.js`,
      "defer": true,
      nonce,
      "data-revision": `${boot}.${revision}`,
    };
    return `<script${writeAttributes(all)}></script>`;
  };

  /** Answers as the server does, once what the request needs is up to date. */
  async respond(request: Request): Promise<Response | undefined> {
    const { server, builder } = this.#parts;
    const path = requestedPath(request, this.#snapshot!);
    if (path.startsWith(this.#base)) {
      return await this.#respondOwn(request, path.slice(this.#base.length));
    }

    const isVersioned = this.#snapshot!.route(path)?.isVersioned;
    if (!isVersioned) await this.#freshen(path);
    const snapshot = this.#snapshot!;
    this.#hints.consider(request, snapshot, builder.build!);

    const response = await server.respond(request);
    const route = isVersioned ? undefined : snapshot.route(path);
    return response && route
      ? this.#asPage(request, response, route)
      : response;
  }

  /** The same for a request that `respond` passed over. */
  async answerMiss(request: Request): Promise<Response> {
    const pageFor = (): Route | undefined => {
      const standIn = findStandIn(request, this.#snapshot!);
      return standIn && "page" in standIn ? standIn.page : undefined;
    };
    const url = pageFor()?.published?.asset.pathUnversioned;
    if (url !== undefined) await this.#freshen(url);

    const page = pageFor();
    const response = await this.#parts.server.answerMiss(request);
    return page ? this.#asPage(request, response, page) : response;
  }

  /** Stops watching, and lets pages go. */
  close(): void {
    this.#watcher.close();
    this.#events.close();
  }

  /** `response` with the errors of a broken asset, or a page's with the client. */
  #asPage(
    request: Request,
    response: Response,
    { published, body }: Route,
  ): Response {
    const writeTag = this.clientTag;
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
      builder.build!,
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

  async #respondOwn(request: Request, name: string): Promise<Response> {
    const own = (body: string, type: string): Response =>
      new Response(body, {
        headers: {
          "Content-Type": `${type}; charset=utf-8`,
          "Content-Security-Policy":
            "default-src 'none'; script-src 'self'; connect-src 'self'; style-src 'self'; img-src 'self'; frame-ancestors 'none'",
          "Cache-Control": "no-store",
          "X-Content-Type-Options": "nosniff",
        },
      });
    if (request.method !== "GET") return refuse(request, 405, { Allow: "GET" });
    if (name === "client.js") return own(CLIENT, "text/javascript");
    if (!isFromOwnOrigin(request)) {
      return refuse(
        request,
        403,
        {},
        "Only pages of this origin, on a local name or over HTTPS, may read this\n",
      );
    }
    if (name === "events") return this.#events.open();
    const file = await this.#overview.file(name, this.#parts.builder.build!);
    if (file) return own(file.text, file.type);
    if (name !== "") return refuse(request, 404, {});
    await this.#freshen(`${this.#parts.settings.base}/`);
    const client = this.clientTag(undefined);
    return own(
      await this.#overview.write(this.#parts.builder.build!, client),
      "text/html",
    );
  }
}

function isFromOwnOrigin({ url, headers }: Request): boolean {
  const host = hostOf(url).toLowerCase();
  const hostname = host.replace(/:\d*$/, "");
  const site = headers.get("sec-fetch-site");
  if (site !== null) {
    return /^(?:same-origin|none)$/.test(site) ||
      headers.get("sec-fetch-dest") === "document";
  }
  // Over plain HTTP, anybody's domain can be made to point at this machine.
  return PRIVATE_HOST.test(hostname) &&
    (headers.get("origin") ?? `//${host}`).endsWith(`//${host}`);
}
