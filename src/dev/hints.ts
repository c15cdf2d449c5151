// A URL that a script computes cannot be followed at build time. When a request
// for one finds no asset, or would not in production, a hint names the likely one.
import { withoutFingerprint } from "../assets/fingerprints.ts";
import { requestedPath, targetOf } from "../http/urls.ts";
import type { RunResult } from "../pipeline/pipeline.ts";
import type { Route, Snapshot } from "../snapshot/snapshot.ts";
import {
  decodePath,
  encodePath,
  extensionOf,
  packageOf,
} from "../sources/paths.ts";

/** After this many hints, requests get no more. */
const MAX_HINTS = 20;

/** The snapshot that a request was looked up in, and the run that made it. */
interface Site {
  readonly snapshot: Snapshot;
  readonly result: RunResult;
}

/** Logs each hint once. */
export class Hints {
  /** The advice that was logged, and the URLs that got a hint. */
  readonly #logged = new Set<string>();

  /** Logs advice from a run. */
  advise(advice: string): void {
    if (!this.#logged.has(advice)) this.#log(advice, advice);
  }

  /** Logs a hint if `request` finds no asset, or would fail in production. */
  checkRequest(request: Request, site: Site): void {
    const url = requestedPath(request, site.snapshot);
    const isNew = !this.#logged.has(url) && this.#logged.size < MAX_HINTS;
    if (!isNew || request.method !== "GET") return;

    const route = site.snapshot.route(url);
    const hint = route
      ? hintOnHit(request, route, site)
      : hintOnMiss(url, site);
    if (hint !== undefined) this.#log(url, hint);
  }

  #log(key: string, hint: string): void {
    this.#logged.add(key);
    console.warn("%s", `Darkroom: hint: ${hint}`);
  }
}

function hintOnHit(
  { headers }: Request,
  { published, isVersioned }: Route,
  { snapshot, result }: Site,
): string | undefined {
  if (!published) return undefined;
  const { path, pathVersioned, pathUnversioned } = published.asset;
  if (isVersioned && headers.get("service-worker") === "script") {
    return `The service worker "${path}" has a fingerprint, so browsers will never find its updates
  List it in the "pristine" option`;
  }

  // What a server's template loads is answered from memory in production too.
  const referrer = targetOf(headers.get("referer") ?? "/~").path;
  const isFromAsset = snapshot.route(referrer) !== undefined;
  const isInDump = isVersioned || published.hasPlainName ||
    pathVersioned === pathUnversioned;
  if (isInDump || !isFromAsset) return undefined;
  return `A script asked for "${path}" by its plain name, which a dump on a plain file server will lack
  ${fixFor(path, result)}`;
}

function hintOnMiss(
  url: string,
  { snapshot, result }: Site,
): string | undefined {
  if (extensionOf(url) === "" || withoutFingerprint(url)) return undefined;

  const asked = decodePath(url).toLowerCase();
  const name = asked.slice(asked.lastIndexOf("/"));
  const [meant] = candidateFiles(snapshot, result)
    .filter((path) => path.toLowerCase().endsWith(name))
    .sort((a, b) =>
      sharedSuffixLength(b, asked) - sharedSuffixLength(a, asked)
    );
  if (meant === undefined) return undefined;

  const served = snapshot.find(meant)?.asset.pathUnversioned;
  if (!served && url === snapshot.contents.base + encodePath(meant)) {
    return `A request asks for "${meant}", which is not published
  ${fixFor(meant, result)}`;
  }
  const state = served ? `is at ${served}` : "is not published";
  return `No asset is at ${url}. Unless the app answers it, it may mean "${meant}", which ${state}
  ${fixFor(meant, result)}`;
}

/** The app's files, and those that lie beside a published file of a package. */
function candidateFiles(
  snapshot: Snapshot,
  { inventory }: RunResult,
): string[] {
  const folders = new Set(
    [...snapshot.contents.assets.keys()].filter(packageOf)
      .map((path) => path.slice(0, path.lastIndexOf("/"))),
  );
  return ["", ...folders]
    .flatMap((folder) => inventory.catalog.pathsBelow(folder))
    .filter((path) => !inventory.isPrivate(path));
}

/** How many segments at the end of `path` match `asked`, which is in lower case. */
function sharedSuffixLength(path: string, asked: string): number {
  const segments = path.toLowerCase().split("/");
  const askedSegments = asked.split("/");
  let count = 0;
  while (segments.length > 0 && segments.pop() === askedSegments.pop()) count++;
  return count;
}

function fixFor(path: string, { inventory: { catalog } }: RunResult): string {
  const specifier = packageOf(path) ? path.replace("/node_modules/", "") : path;
  const quoted = JSON.stringify(`${specifier}?url`);
  const byImport = `Take its URL from: import url from ${quoted}`;
  if (packageOf(path)) return byImport;
  return catalog.isUnregistered(path)
    ? `${byImport}; or move it to a folder that the "public" option names`
    : `${byImport}; or keep the plain names of it and its like with the "pristine" option`;
}
