import { headersOf } from "../pipeline/body.ts";
import type { Snapshot } from "../snapshot/snapshot.ts";

/** Answers `request` from `snapshot`; `undefined` if the URL is not ours. */
export function respond(
  snapshot: Snapshot,
  request: Request,
): Response | undefined {
  const path = pathOf(request.url);
  const route = snapshot.route(path);
  if (!route) {
    return snapshot.isOtherVersion(path) ? refuse(request, 404) : undefined;
  }
  const { method } = request;
  if (method !== "GET" && method !== "HEAD") {
    return refuse(request, 405, { Allow: "GET, HEAD" });
  }
  const { body, isVersioned } = route;
  if (!body) return refuse(request, 500);

  const headers = headersOf(body, isVersioned);
  if (listsTag(request.headers.get("If-None-Match"), headers.ETag!)) {
    return new Response(null, { status: 304, headers });
  }
  if (method === "GET") return new Response(body.bytes, { headers });
  headers["Content-Length"] = String(body.bytes.length);
  return new Response(null, { headers });
}

/** Answers a request that `respond` passed over, when nobody else will. */
export function fallBack(snapshot: Snapshot, request: Request): Response {
  const { pathname, search } = new URL(request.url);
  // Relative links in a folder's index only work after the slash.
  return snapshot.route(`${pathname}/`)
    ? refuse(request, 308, { Location: `${pathname}/${search}` })
    : refuse(request, 404);
}

/** Several times faster than `new URL`; a request's URL is already absolute. */
function pathOf(url: string): string {
  return /^[^/]*\/\/[^/?#]*([^?#]*)/.exec(url)?.[1] ?? "";
}

function listsTag(header: string | null, tag: string): boolean {
  return header !== null && (header.trim() === "*" || header.includes(tag));
}

const REASONS = {
  308: "Permanent Redirect",
  404: "Not Found",
  405: "Method Not Allowed",
  500: "Internal Server Error",
};

function refuse(
  request: Request,
  status: keyof typeof REASONS,
  headers: Record<string, string> = {},
): Response {
  const text = `${REASONS[status]}\n`;
  return new Response(request.method === "HEAD" ? null : text, {
    status,
    headers: {
      "Content-Type": "text/plain; charset=utf-8",
      "Content-Length": String(text.length),
      "Cache-Control": "no-store",
      "X-Content-Type-Options": "nosniff",
      ...headers,
    },
  });
}
