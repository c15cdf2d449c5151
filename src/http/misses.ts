// What `handler` answers where no asset has a request's URL.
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

  const spelling = properSpelling(path, snapshot);
  // It is relative, so that it also holds behind a proxy that strips a path.
  if (spelling) return { location: relativePath(path, spelling) + query };

  const page = snapshot.route(`${path}.html`) ??
    (isNavigation(request) ? routeOf(snapshot.contents.fallback) : undefined);
  if (page) return { page, status: 200 };

  const notFound = routeOf("/404.html");
  return notFound?.body && { page: notFound, status: 404 };

  function routeOf(logicalPath: string | undefined): Route | undefined {
    const found = logicalPath === undefined
      ? undefined
      : snapshot.find(logicalPath);
    return found && snapshot.route(found.asset.pathUnversioned);
  }
}

/** The URL of the page that `path` means, if its relative links need another. */
function properSpelling(path: string, snapshot: Snapshot): string | undefined {
  if (snapshot.route(`${path}/`)) return `${path}/`;
  if (snapshot.route(`${path}.html`)) return undefined;

  // A link such as "/about" keeps its spelling under a prefix, as it may be
  // meant for a route of the app.
  const { base, prefix } = snapshot.contents;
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
