// The routes below `~darkroom/`.
import type { DeferredMap } from "../assets/body.ts";
import { browserCode } from "../browser_code/mod.ts";
import { plainResponse } from "../http/responses.ts";
import { hostOf } from "../http/urls.ts";
import type { RunResult } from "../pipeline/pipeline.ts";
import type { Bytes } from "../text/bytes.ts";
import type { Events } from "./events.ts";
import type { Overview } from "./overview/mod.ts";
import type { Patches } from "./patches.ts";
import { locateStack } from "./problems.ts";
import type { RunningMaps } from "./running_maps.ts";

/** What the routes answer from. */
export interface RouteParts {
  /** The URL path that the routes start with, such as `/~darkroom/`. */
  readonly base: string;
  /** Names the global that the client and the entries share. */
  readonly key: string;
  readonly events: Events;
  readonly patches: Patches;
  readonly maps: RunningMaps;
  readonly overview: Overview;
  /** The result of the latest run, once that includes every change so far. */
  freshResult(): Promise<RunResult>;
  clientTag(): string;
}

/** A name with no dot, an IP address, or a domain that nobody can register. */
const PRIVATE_HOST =
  /^(?:[^.]+|[\d.]+|\[.*\]|.*\.(?:localhost|local|test|internal))$/;
const POLICY =
  "default-src 'none'; script-src 'self'; connect-src 'self'; style-src 'self'; img-src 'self'; frame-ancestors 'none'";

/** Answers a request for `~darkroom/<name>`. */
export async function respondToDevRoute(
  request: Request,
  name: string,
  parts: RouteParts,
): Promise<Response> {
  const { key, events, patches, overview } = parts;
  if (request.method !== "GET") {
    return plainResponse(request, 405, { Allow: "GET" });
  }
  if (name === "client.js") return uncached(clientFor(key), "text/javascript");
  if (!isFromOwnOrigin(request)) {
    const reason =
      "Only pages of this origin, on a local name or over HTTPS, may read this\n";
    return plainResponse(request, 403, {}, reason);
  }

  if (name === "events") return events.open();
  if (name === "trace") return trace(request, parts);
  if (name.startsWith("update-")) {
    return await patchResponse(request, name, patches);
  }

  const result = await parts.freshResult();
  if (name === "ready") return uncached("", "text/plain");
  if (name === "") {
    const html = await overview.write(result, parts.clientTag());
    return uncached(html, "text/html");
  }
  const file = await overview.file(name, result);
  return file
    ? uncached(file.text, file.type)
    : plainResponse(request, 404, {});
}

/** Answers with a source map that is not in the current snapshot. */
export async function mapResponse(map: DeferredMap): Promise<Response> {
  const { bytes } = await map.make();
  return uncached(bytes, "application/json");
}

/** Answers with the patch `name`, or with its map if `name` ends in `.map`. */
async function patchResponse(
  request: Request,
  name: string,
  patches: Patches,
): Promise<Response> {
  if (name.endsWith(".map")) {
    const map = patches.mapOf(name.slice(0, -".map".length));
    if (map) return await mapResponse(map);
  }
  const text = patches.textOf(name);
  return text
    ? uncached(text, "text/javascript")
    : plainResponse(request, 404, {});
}

function clientFor(key: string): string {
  const call = `startClient(${JSON.stringify(key)});`;
  return `"use strict";\n(() => {\n${
    browserCode("startClient")
  }${call}\n})();\n`;
}

/** Answers with the place in the sources of the stack frames in `?at=`. */
function trace(
  { url }: Request,
  { base, patches, maps }: RouteParts,
): Response {
  const frames = new URLSearchParams(url.split("?")[1]).getAll("at");
  const located = locateStack(frames, (path) => {
    const map = path.startsWith(base)
      ? patches.mapOf(path.slice(base.length))
      : maps.find(path);
    return map?.code();
  });
  return uncached(JSON.stringify(located ?? {}), "application/json");
}

function uncached(body: string | Bytes, type: string): Response {
  return new Response(body, {
    headers: {
      "Content-Type": `${type}; charset=utf-8`,
      "Content-Security-Policy": POLICY,
      "Cache-Control": "no-store",
      "X-Content-Type-Options": "nosniff",
    },
  });
}

function isFromOwnOrigin({ url, headers }: Request): boolean {
  const site = headers.get("sec-fetch-site");
  if (site !== null) {
    const isNavigation = headers.get("sec-fetch-dest") === "document";
    return site === "same-origin" || site === "none" || isNavigation;
  }

  // Browsers omit that header over plain HTTP, where anybody's domain can be
  // made to point at this machine (DNS rebinding).
  const host = hostOf(url).toLowerCase();
  const hostname = host.replace(/:\d*$/, "");
  const origin = headers.get("origin");
  const isSameHost = origin === null || origin.endsWith(`//${host}`);
  return PRIVATE_HOST.test(hostname) && isSameHost;
}
