import type { Body } from "../assets/body.ts";
import type { Awaitable } from "../async.ts";
import { type Deltas, Effort } from "../compression/deltas.ts";
import {
  type Encoded,
  isCompressible,
  type Variants,
} from "../compression/variants.ts";
import { atMost } from "../platform/timers.ts";
import type { Encoding } from "../platform/zlib.ts";
import { Retired } from "../snapshot/retired.ts";
import type { Route, Snapshot } from "../snapshot/snapshot.ts";
import { canonicalPath } from "../sources/paths.ts";
import { type HeaderOverrides, headersFor, inEncoding } from "./headers.ts";
import { findStandIn } from "./misses.ts";
import { Negotiator } from "./negotiate.ts";
import { sizeOf } from "./payload.ts";
import {
  allowPreflight,
  refuse,
  type Representation,
  send,
  uncached,
} from "./responses.ts";
import { requestedPath } from "./urls.ts";

/** What decides how a snapshot is served. */
export interface ServerSettings {
  readonly headers: HeaderOverrides;
  readonly hosts: readonly string[];
  readonly dev: boolean;
}

/** The forms of one route's body, each made when first sent. */
interface Offer {
  readonly body: Body;
  readonly plain: Representation;
  /** Absent for what is never compressed. */
  readonly encoded: Encoded | undefined;
  readonly ready: { [E in Encoding]?: Representation };
}

/**
 * How long a request may wait for a compression that is not done yet. A CDN
 * keeps the first answer for a year, so a small one is worth a moment.
 */
const GRACE_MS = 50;

const GONE_FROM_DISK =
  "The file has left the dump, or changed, since this server loaded that\n";

/** Answers requests from the latest snapshot. */
export class Server {
  readonly #headers: HeaderOverrides;
  readonly #isDev: boolean;
  readonly #variants: Variants;
  readonly #deltas: Deltas;
  readonly #negotiator = new Negotiator();
  readonly #retired: Retired;
  readonly #offers = new WeakMap<Route, Offer>();
  #snapshot: Snapshot | undefined;

  constructor(settings: ServerSettings, variants: Variants, deltas: Deltas) {
    // Any site could read a developer's sources off localhost otherwise.
    const isShared = !settings.dev || settings.hosts.length > 0;
    const cors = { "Access-Control-Allow-Origin": isShared ? "*" : null };
    this.#headers = { ...cors, ...settings.headers };
    this.#isDev = settings.dev;
    this.#retired = new Retired(settings);
    this.#variants = variants;
    this.#deltas = deltas;
  }

  /** Serves `snapshot` from now on, and what it replaces for a while. */
  swap(snapshot: Snapshot): void {
    this.#retired.update(this.#snapshot, snapshot);
    this.#snapshot = snapshot;
    this.#variants.prepare(this.#isDev ? [] : snapshot.bodies, [
      ...snapshot.bodies,
      ...snapshot.contents.earlier,
      ...this.#retired.bodies(),
    ]);
  }

  /** Serves a versioned body ahead of the snapshot that will have it. */
  offer(body: Body): void {
    if (body.url.includes(body.fingerprint)) this.#retired.keep(body);
  }

  /** Whether what is served at a URL path has its fingerprint there. */
  hasVersionAt(path: string): boolean {
    const route = this.#snapshot!.route(path) ?? this.#retired.route(path);
    return route?.isVersioned ?? false;
  }

  /** Answers `request`, or gives `undefined` if its URL is not ours. */
  respond(request: Request): Awaitable<Response> | undefined {
    const snapshot = this.#snapshot!;
    const path = requestedPath(request, snapshot);
    const route = snapshot.route(path) ?? this.#retired.route(path);
    // A form on a page posts to the app, often at the page's own URL.
    const isForApp = request.method !== "GET" && request.method !== "HEAD" &&
      route?.isVersioned === false && route.body?.contentType === "text/html";
    if (isForApp) return undefined;
    if (route) return this.#send(request, route);
    const deferred = snapshot.contents.deferred.get(path);
    if (deferred) {
      return deferred.make().then((body) =>
        this.#send(request, { body, isVersioned: false })
      );
    }
    return snapshot.isOtherVersion(path)
      ? refuse(request, 404, this.#headers)
      : undefined;
  }

  /** Answers a request that `respond` passed over, when nobody else will. */
  answerMiss(request: Request): Awaitable<Response> {
    const snapshot = this.#snapshot!;
    const path = requestedPath(request, snapshot);
    if (snapshot.route(path)) return this.#decline(request);

    const standIn = findStandIn(request, snapshot);
    if (!standIn) return refuse(request, 404, this.#headers);
    if ("location" in standIn) {
      return refuse(request, 308, { Location: standIn.location });
    }
    const { page, status } = standIn;
    return status === 200
      ? this.#send(request, page)
      : uncached(request, page.body!, { status, headers: this.#headers });
  }

  #send(request: Request, route: Route): Awaitable<Response> {
    const { method, headers } = request;
    if (method !== "GET" && method !== "HEAD") return this.#decline(request);
    if (!route.body) return refuse(request, 500, this.#headers);

    // Offsets into a compressed body would differ from instance to instance.
    const range = method === "GET" ? headers.get("range") : null;
    if (route.body.onDisk) return this.#sendFromDisk(request, route, range);

    const offer = this.#offers.get(route) ?? this.#createOffer(route);
    const accept = offer.encoded && range === null &&
      headers.get("accept-encoding");
    if (!accept) return send(request, offer.plain, range);

    const { encodings, takesDelta } = this.#negotiator.accepted(accept);
    return takesDelta && route.isVersioned
      ? this.#sendDelta(request, offer, encodings)
      : this.#sendEncoded(request, offer, encodings);
  }

  async #sendFromDisk(
    request: Request,
    route: Route,
    range: string | null,
  ): Promise<Response> {
    const body = route.body!;
    const file = await body.onDisk!.locate();
    if (file === undefined) {
      const url = requestedPath(request, this.#snapshot!);
      const successor = !route.isVersioned &&
        await body.onDisk!.successor(canonicalPath(url));
      return successor
        ? await this.#send(request, { body: successor, isVersioned: false })
        : refuse(request, 404, this.#headers, GONE_FROM_DISK);
    }
    const content = { file, start: 0, end: body.size };
    const headers = headersFor(body, route.isVersioned, this.#headers);
    return await send(request, { content, headers }, range);
  }

  #decline(request: Request): Response {
    const isPreflight = request.method === "OPTIONS" &&
      /^(?:GET|HEAD)$/.test(
        request.headers.get("access-control-request-method") ?? "",
      );
    return isPreflight
      ? allowPreflight(this.#headers)
      : refuse(request, 405, { ...this.#headers, Allow: "GET, HEAD" });
  }

  #createOffer(route: Route): Offer {
    const body = route.body!;
    const compresses = !this.#isDev && isCompressible(body.contentType);
    const headers = headersFor(body, route.isVersioned, this.#headers);
    if (this.#isDev) delete headers["use-as-dictionary"];
    const offer = {
      body,
      plain: { content: body.bytes, headers },
      encoded: compresses ? this.#variants.of(body) : undefined,
      ready: {},
    };
    this.#offers.set(route, offer);
    return offer;
  }

  #sendEncoded(
    request: Request,
    offer: Offer,
    encodings: readonly Encoding[],
  ): Awaitable<Response> {
    const { body, encoded } = offer;
    const best = encodings[0];
    if (!best || encoded![best] !== undefined) {
      return send(request, bestOf(offer, encodings), null);
    }
    // The quicker one first, to have something by the end of the wait.
    const made = encodings.toSorted().toReversed()
      .map((encoding) => this.#variants.make(body, encoding));
    return atMost(Promise.allSettled(made), GRACE_MS)
      .then(() => send(request, bestOf(offer, encodings), null));
  }

  async #sendDelta(
    request: Request,
    offer: Offer,
    encodings: readonly Encoding[],
  ): Promise<Response> {
    const { body, plain } = offer;
    const available = request.headers.get("available-dictionary");
    const base = available !== null && "use-as-dictionary" in plain.headers &&
      mayRead(request, plain) &&
      await this.#deltas.named(available, [
        ...this.#snapshot!.earlierVersions(body),
        ...this.#retired.earlierVersions(body),
      ]);
    const bytes = base &&
      await this.#deltas.between(base, body, Effort.whileServing);
    const whole = bestOf(offer, encodings);
    if (!bytes || bytes.length >= sizeOf(whole.content)) {
      return await this.#sendEncoded(request, offer, encodings);
    }
    const headers = inEncoding(plain.headers, "dcz", bytes);
    return await send(request, { content: bytes, headers }, null);
  }
}

function bestOf(offer: Offer, encodings: readonly Encoding[]): Representation {
  for (const encoding of encodings) {
    const bytes = offer.encoded![encoding];
    if (!bytes) continue;
    return offer.ready[encoding] ??= {
      content: bytes,
      headers: inEncoding(offer.plain.headers, encoding, bytes),
    };
  }
  return offer.plain;
}

/** RFC 9842 section 9.3.3: the size of a delta must tell nobody anything new. */
function mayRead({ headers }: Request, plain: Representation): boolean {
  const site = headers.get("sec-fetch-site") ?? "same-origin";
  const mode = headers.get("sec-fetch-mode") ?? "same-origin";
  if (site === "same-origin" || /^(?:navigate|same-origin)$/.test(mode)) {
    return true;
  }
  const allowed = plain.headers["access-control-allow-origin"];
  return mode === "cors" && headers.has("origin") &&
    (allowed === "*" || allowed === headers.get("origin"));
}
