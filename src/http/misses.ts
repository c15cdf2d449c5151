// What `handler` answers where no asset has a request's URL.
import { NOT_FOUND_PAGE } from "../settings.ts";
import type { Route, Snapshot } from "../snapshot/snapshot.ts";
import { relativePath } from "../sources/paths.ts";
import { targetOf } from "./urls.ts";

/** A page to serve in place of a missing asset, or a redirect. */
type Substitute =
  | { readonly page: Route; readonly status: 200 | 404 }
  | { readonly location: string };

/**
 * What to answer for a URL that no asset has. Tries the page of a clean URL
 * (`/about` for `about.html`), then the fallback, then `404.html`.
 */
export function findSubstitute(
  request: Request,
  snapshot: Snapshot,
): Substitute | undefined {
  const { path: requestPath, query } = targetOf(request.url);
  const path = snapshot.publicPath(requestPath);

  // A `Location` is relative, so that it works behind a proxy that strips a path.
  const redirectTo = (url: string) => ({
    location: relativePath(path, url) + query,
  });

  // Relative links in a folder's index only work after the slash.
  if (snapshot.route(`${path}/`)) return redirectTo(`${path}/`);
  const clean = snapshot.route(`${path}.html`);
  if (clean) return { page: clean, status: 200 };

  const fallback = isNavigation(request)
    ? routeOf(snapshot.contents.fallback, snapshot)
    : undefined;
  const intended = intendedPage(path, snapshot);
  // Under a prefix the fallback is still the page of "/".
  const isFallback = fallback &&
    (!intended || snapshot.route(intended) === fallback);
  if (isFallback) return { page: fallback, status: 200 };
  if (intended) return redirectTo(intended);

  const notFound = routeOf(NOT_FOUND_PAGE, snapshot);
  return notFound?.body ? { page: notFound, status: 404 } : undefined;
}

function routeOf(
  logicalPath: string | undefined,
  snapshot: Snapshot,
): Route | undefined {
  if (logicalPath === undefined) return undefined;
  const found = snapshot.find(logicalPath);
  return found && snapshot.route(found.asset.pathUnversioned);
}

/**
 * The URL of a page that differs from `path` only by a final slash or by the
 * prefix. Such requests come from links like "/" and "/about", which are never
 * rewritten, as they may be routes of the app.
 */
function intendedPage(path: string, snapshot: Snapshot): string | undefined {
  const { base, prefix } = snapshot.contents;
  const home = `${base}${prefix}/`;
  if (path === `${base}/`) return snapshot.route(home) ? home : undefined;

  const bare = path.replace(/\/$/, "");
  return [bare, base + prefix + bare.slice(base.length)]
    .find((candidate) => snapshot.route(`${candidate}.html`));
}

/** Routers such as Turbo fetch their pages, so asking for HTML counts too. */
function isNavigation({ method, headers }: Request): boolean {
  if (method !== "GET" && method !== "HEAD") return false;
  return headers.get("sec-fetch-mode") === "navigate" ||
    /\btext\/html\b/i.test(headers.get("accept") ?? "");
}
