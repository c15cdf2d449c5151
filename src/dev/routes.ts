// The routes below `~darkroom/`.
import type { DeferredMap } from "../assets/body.ts";
import { browserCode } from "../browser_code/mod.ts";
import { refuse } from "../http/responses.ts";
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
  /** The URL path below which they lie. */
  readonly base: string;
  /** Names the global at which the client meets the entries. */
  readonly key: string;
  readonly events: Events;
  readonly patches: Patches;
  readonly maps: RunningMaps;
  readonly overview: Overview;
  /** The latest build, once it has every change so far. */
  freshBuild(): Promise<RunResult>;
  clientTag(): string;
}

const PRIVATE_HOST =
  /^(?:[^.]+|[\d.]+|\[.*\]|.*\.(?:localhost|local|test|internal))$/;
const POLICY =
  "default-src 'none'; script-src 'self'; connect-src 'self'; style-src 'self'; img-src 'self'; frame-ancestors 'none'";

/** Answers a request for `name`, which is relative to the overview. */
export async function respondOwn(
  request: Request,
  name: string,
  parts: RouteParts,
): Promise<Response> {
  const { key, events, patches, overview } = parts;
  if (request.method !== "GET") return refuse(request, 405, { Allow: "GET" });
  if (name === "client.js") return uncached(clientFor(key), "text/javascript");
  if (!isFromOwnOrigin(request)) {
    const reason =
      "Only pages of this origin, on a local name or over HTTPS, may read this\n";
    return refuse(request, 403, {}, reason);
  }

  if (name === "events") return events.open();
  if (name === "trace") return trace(request, parts);
  if (name.startsWith("update-")) {
    const map = name.endsWith(".map") && patches.mapOf(name.slice(0, -4));
    if (map) return await sendMap(map);
    const text = patches.textOf(name);
    return text ? uncached(text, "text/javascript") : refuse(request, 404, {});
  }

  const build = await parts.freshBuild();
  if (name === "ready") return uncached("", "text/plain");
  if (name === "") {
    return uncached(
      await overview.write(build, parts.clientTag()),
      "text/html",
    );
  }
  const file = await overview.file(name, build);
  return file ? uncached(file.text, file.type) : refuse(request, 404, {});
}

/** The answer with a source map that no snapshot has. */
export async function sendMap(map: DeferredMap): Promise<Response> {
  return uncached((await map.make()).bytes, "application/json");
}

function clientFor(key: string): string {
  const code = `${browserCode("startClient")}startClient(${
    JSON.stringify(key)
  });`;
  return `"use strict";\n(() => {\n${code}\n})();\n`;
}

function trace(
  { url }: Request,
  { base, patches, maps }: RouteParts,
): Response {
  const frames = new URLSearchParams(url.split("?")[1]).getAll("at");
  const located = locateStack(frames, (path) => {
    const isPatch = path.startsWith(base);
    return (isPatch ? patches.mapOf(path.slice(base.length)) : maps.find(path))
      ?.code();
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
