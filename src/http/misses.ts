// What `handler` answers where no asset has a request's URL.
import { NOT_FOUND_PAGE } from "../settings.ts";
import type { Route, Snapshot } from "../snapshot/snapshot.ts";
import { relativePath } from "../sources/paths.ts";
import { targetOf } from "./urls.ts";

/** A page in place of the asset that is not there, or the way to one. */
export type StandIn =
  | { readonly page: Route; readonly status: 200 | 404 }
  | { readonly location: string };

/** In order: a clean URL's page, the fallback, and `404.html`. */
export function findStandIn(
  request: Request,
  snapshot: Snapshot,
): StandIn | undefined {
  const { path: asked, query } = targetOf(request.url);
  const path = snapshot.publicPath(asked);

  // A `Location` is relative, so that it holds behind a proxy that strips a path.
  const redirectTo = (url: string) => ({
    location: relativePath(path, url) + query,
  });

  // Relative links in a folder's index only work after the slash.
  if (snapshot.route(`${path}/`)) return redirectTo(`${path}/`);
  const clean = snapshot.route(`${path}.html`);
  if (clean) return { page: clean, status: 200 };

  const fallback = isNavigation(request) && routeOf(snapshot.contents.fallback);
  const meant = pageMeant(path, snapshot);
  // Under a prefix the fallback is still the page of "/".
  const isFallback = fallback && (!meant || snapshot.route(meant) === fallback);
  if (isFallback) return { page: fallback, status: 200 };
  if (meant) return redirectTo(meant);

  const notFound = routeOf(NOT_FOUND_PAGE);
  return notFound?.body && { page: notFound, status: 404 };

  function routeOf(logicalPath: string | undefined): Route | undefined {
    const found = logicalPath === undefined
      ? undefined
      : snapshot.find(logicalPath);
    return found && snapshot.route(found.asset.pathUnversioned);
  }
}

/**
 * The URL of a page that `path` misses by a slash or by the prefix. Links such
 * as "/" and "/about" keep their spelling, as they may be routes of the app.
 */
function pageMeant(path: string, snapshot: Snapshot): string | undefined {
  const { base, prefix } = snapshot.contents;
  const home = `${base}${prefix}/`;
  if (path === `${base}/`) return snapshot.route(home) && home;

  const bare = path.replace(/\/$/, "");
  return [bare, base + prefix + bare.slice(base.length)]
    .find((each) => snapshot.route(`${each}.html`));
}

/** Routers such as Turbo fetch their pages, so asking for HTML counts too. */
function isNavigation({ method, headers }: Request): boolean {
  return (method === "GET" || method === "HEAD") &&
    (headers.get("sec-fetch-mode") === "navigate" ||
      /\btext\/html\b/i.test(headers.get("accept") ?? ""));
}
