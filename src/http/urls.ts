import type { Snapshot } from "../snapshot/snapshot.ts";

/** The path of a request's URL, and its query with the `?`. */
export interface Target {
  readonly path: string;
  readonly query: string;
}

const ORIGIN = /^[^/]*\/\/[^/?#]*/;

/**
 * Splits a request's URL, several times faster than `new URL`. That would also
 * throw if `Host` is malformed, or if it is absent and Bun gives only a path.
 */
export function targetOf(url: string): Target {
  const start = url[0] === "/" ? 0 : ORIGIN.exec(url)?.[0].length ?? 0;
  const fragment = url.indexOf("#", start);
  const target = url.slice(start, fragment < 0 ? url.length : fragment);

  const mark = target.indexOf("?");
  return mark < 0
    ? { path: target || "/", query: "" }
    : { path: target.slice(0, mark) || "/", query: target.slice(mark) };
}

/** The path that `snapshot` knows a request's URL by. */
export function requestedPath(request: Request, snapshot: Snapshot): string {
  return snapshot.publicPath(targetOf(request.url).path);
}

/** The host and port of a request's URL; empty if the request named none. */
export function hostOf(url: string): string {
  if (url[0] === "/") return "";
  return ORIGIN.exec(url)?.[0].split("//")[1] ?? "";
}
