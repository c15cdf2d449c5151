import type { Body } from "../assets/body.ts";
import type { Awaitable } from "../async.ts";
import { type Deltas, Effort } from "../compression/deltas.ts";
import {
  type Encoded,
  isCompressible,
  type Variants,
} from "../compression/variants.ts";
import { waitAtMost } from "../platform/timers.ts";
import type { Encoding } from "../platform/zlib.ts";
import { Retired } from "../snapshot/retired.ts";
import type { Route, Snapshot } from "../snapshot/snapshot.ts";
import { canonicalPath } from "../sources/paths.ts";
import { type HeaderOverrides, headersFor, inEncoding } from "./headers.ts";
import { findSubstitute } from "./misses.ts";
import { Negotiator } from "./negotiate.ts";
import { sizeOf } from "./payload.ts";
import {
  allowPreflight,
  plainResponse,
  type Representation,
  send,
  uncached,
} from "./responses.ts";
import { requestedPath } from "./urls.ts";

/** The options that affect how a snapshot is served. */
export interface ServerSettings {
  readonly headers: HeaderOverrides;
  readonly hosts: readonly string[];
  readonly dev: boolean;
}

/** The representations of one route's body, each made when first sent. */
interface Representations {
  readonly body: Body;
  readonly plain: Representation;
  /** Absent for what is never compressed. */
  readonly encoded: Encoded | undefined;
  /** The compressed representations that have been sent. */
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
  readonly #representations = new WeakMap<Route, Representations>();
  #snapshot: Snapshot | undefined;

  constructor(settings: ServerSettings, variants: Variants, deltas: Deltas) {
    // No CORS in development: any site could read the sources off localhost.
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

  /** Whether a URL path is served, and has a fingerprint. */
  hasVersionAt(path: string): boolean {
    const route = this.#snapshot!.route(path) ?? this.#retired.route(path);
    return route?.isVersioned ?? false;
  }

  /** Answers `request`, or returns `undefined` if it is the app's to answer. */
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
      ? plainResponse(request, 404, this.#headers)
      : undefined;
  }

  /**
   * Answers a request that `respond` did not, when there is no app to take it.
   */
  answerMiss(request: Request): Awaitable<Response> {
    const snapshot = this.#snapshot!;
    const path = requestedPath(request, snapshot);
    if (snapshot.route(path)) return this.#answerOtherMethod(request);

    const substitute = findSubstitute(request, snapshot);
    if (!substitute) return plainResponse(request, 404, this.#headers);
    if ("location" in substitute) {
      return plainResponse(request, 308, { Location: substitute.location });
    }
    const { page, status } = substitute;
    return status === 200
      ? this.#send(request, page)
      : uncached(request, page.body!, { status, headers: this.#headers });
  }

  #send(request: Request, route: Route): Awaitable<Response> {
    const { method, headers } = request;
    if (method !== "GET" && method !== "HEAD") {
      return this.#answerOtherMethod(request);
    }
    if (!route.body) return plainResponse(request, 500, this.#headers);

    // A range is always of the plain body: offsets into a compressed one would
    // differ from instance to instance.
    const range = method === "GET" ? headers.get("range") : null;
    if (route.body.onDisk) return this.#sendFromDisk(request, route, range);

    const forms = this.#representations.get(route) ??
      this.#createRepresentations(route);
    if (!forms.encoded || range !== null) {
      return send(request, forms.plain, range);
    }
    const accept = headers.get("accept-encoding");
    if (!accept) return send(request, forms.plain, null);

    const { encodings, takesDelta } = this.#negotiator.accepted(accept);
    return takesDelta && route.isVersioned
      ? this.#sendDelta(request, forms, encodings)
      : this.#sendEncoded(request, forms, encodings);
  }

  async #sendFromDisk(
    request: Request,
    route: Route,
    range: string | null,
  ): Promise<Response> {
    const body = route.body!;
    const file = await body.onDisk!.locate();
    if (file === undefined) return await this.#sendSuccessor(request, route);

    const content = { file, start: 0, end: body.size };
    const headers = headersFor(body, route.isVersioned, this.#headers);
    return await send(request, { content, headers }, range);
  }

  /** For a file that is gone, sends what a later dump has at its URL. */
  async #sendSuccessor(request: Request, route: Route): Promise<Response> {
    if (!route.isVersioned) {
      const url = canonicalPath(requestedPath(request, this.#snapshot!));
      const body = await route.body!.onDisk!.successor(url);
      if (body) return await this.#send(request, { body, isVersioned: false });
    }
    return plainResponse(request, 404, this.#headers, GONE_FROM_DISK);
  }

  #answerOtherMethod(request: Request): Response {
    const announced = request.headers.get("access-control-request-method");
    const isPreflight = request.method === "OPTIONS" &&
      (announced === "GET" || announced === "HEAD");
    return isPreflight
      ? allowPreflight(this.#headers)
      : plainResponse(request, 405, { ...this.#headers, Allow: "GET, HEAD" });
  }

  #createRepresentations(route: Route): Representations {
    const body = route.body!;
    const compresses = !this.#isDev && isCompressible(body.contentType);
    const headers = headersFor(body, route.isVersioned, this.#headers);
    if (this.#isDev) delete headers["use-as-dictionary"];
    const forms = {
      body,
      plain: { content: body.bytes, headers },
      encoded: compresses ? this.#variants.of(body) : undefined,
      ready: {},
    };
    this.#representations.set(route, forms);
    return forms;
  }

  #sendEncoded(
    request: Request,
    forms: Representations,
    encodings: readonly Encoding[],
  ): Awaitable<Response> {
    const { body, encoded } = forms;
    const best = encodings[0];
    if (!best || encoded![best] !== undefined) {
      return send(request, bestOf(forms, encodings), null);
    }

    // Gzip goes first: it is quicker, so more likely to be ready in time.
    const made = encodings.toSorted().toReversed()
      .map((encoding) => this.#variants.make(body, encoding));
    return waitAtMost(Promise.allSettled(made), GRACE_MS)
      .then(() => send(request, bestOf(forms, encodings), null));
  }

  async #sendDelta(
    request: Request,
    forms: Representations,
    encodings: readonly Encoding[],
  ): Promise<Response> {
    const { body, plain } = forms;
    const available = request.headers.get("available-dictionary");
    const isAllowed = available !== null &&
      "use-as-dictionary" in plain.headers && mayReceiveDelta(request, plain);
    if (!isAllowed) return await this.#sendEncoded(request, forms, encodings);

    const base = await this.#deltas.named(available, [
      ...this.#snapshot!.earlierVersions(body),
      ...this.#retired.earlierVersions(body),
    ]);
    const bytes = base
      ? await this.#deltas.between(base, body, Effort.whileServing)
      : null;
    const whole = bestOf(forms, encodings);
    if (!bytes || bytes.length >= sizeOf(whole.content)) {
      return await this.#sendEncoded(request, forms, encodings);
    }

    const headers = inEncoding(plain.headers, "dcz", bytes);
    return await send(request, { content: bytes, headers }, null);
  }
}

/** The first of `encodings` that is ready, or else the plain body. */
function bestOf(
  forms: Representations,
  encodings: readonly Encoding[],
): Representation {
  for (const encoding of encodings) {
    const bytes = forms.encoded![encoding];
    if (!bytes) continue;
    forms.ready[encoding] ??= {
      content: bytes,
      headers: inEncoding(forms.plain.headers, encoding, bytes),
    };
    return forms.ready[encoding];
  }
  return forms.plain;
}

/**
 * The size of a delta leaks information, so only a client that may read the
 * response gets one (RFC 9842 section 9.3.3).
 */
function mayReceiveDelta({ headers }: Request, plain: Representation): boolean {
  const site = headers.get("sec-fetch-site") ?? "same-origin";
  const mode = headers.get("sec-fetch-mode") ?? "same-origin";
  if (site === "same-origin" || /^(?:navigate|same-origin)$/.test(mode)) {
    return true;
  }
  const allowed = plain.headers["access-control-allow-origin"];
  return mode === "cors" && headers.has("origin") &&
    (allowed === "*" || allowed === headers.get("origin"));
}
