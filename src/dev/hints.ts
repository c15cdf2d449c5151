// A URL that a script works out cannot be followed at build time. When one
// misses, or would in production, the terminal says which asset was meant.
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

/** A page that misses more than this many needs no more telling. */
const MAX_HINTS = 20;

/** Logs each hint once. */
export class Hints {
  readonly #given = new Set<string>();

  /** Logs advice that a build has. */
  advise(advice: string): void {
    if (!this.#given.has(advice)) this.#give(advice, advice);
  }

  /** Considers a request that has been looked up in `snapshot`. */
  consider(request: Request, snapshot: Snapshot, build: RunResult): void {
    const url = requestedPath(request, snapshot);
    const isNew = !this.#given.has(url) && this.#given.size < MAX_HINTS;
    if (!isNew || request.method !== "GET") return;

    const route = snapshot.route(url);
    const hint = route
      ? hintOnHit(request, route, { snapshot, build })
      : hintOnMiss(url, snapshot, build);
    if (hint !== undefined) this.#give(url, hint);
  }

  #give(subject: string, hint: string): void {
    this.#given.add(subject);
    console.warn("%s", `Darkroom: hint: ${hint}`);
  }
}

function hintOnHit(
  { headers }: Request,
  { published, isVersioned }: Route,
  { snapshot, build }: { snapshot: Snapshot; build: RunResult },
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
  ${cureFor(path, build)}`;
}

function hintOnMiss(
  url: string,
  snapshot: Snapshot,
  build: RunResult,
): string | undefined {
  if (extensionOf(url) === "" || withoutFingerprint(url)) return undefined;
  const asked = decodePath(url).toLowerCase();
  const name = asked.slice(asked.lastIndexOf("/"));
  const [meant] = filesWithinReach(snapshot, build)
    .filter((path) => path.toLowerCase().endsWith(name))
    .sort((a, b) => commonEnding(b, asked) - commonEnding(a, asked));
  if (meant === undefined) return undefined;

  const served = snapshot.find(meant)?.asset.pathUnversioned;
  const state = served ? `is at ${served}` : "is not published";
  if (!served && url === snapshot.contents.base + encodePath(meant)) {
    return `A request asks for "${meant}", which is not published
  ${cureFor(meant, build)}`;
  }
  return `No asset is at ${url}. Unless the app answers it, it may mean "${meant}", which ${state}
  ${cureFor(meant, build)}`;
}

/** The app's files, and those that lie beside a published file of a package. */
function filesWithinReach(
  snapshot: Snapshot,
  { inventory }: RunResult,
): string[] {
  const folders = new Set(
    [...snapshot.contents.assets.keys()].filter(packageOf)
      .map((path) => path.slice(0, path.lastIndexOf("/"))),
  );
  return ["", ...folders].flatMap((each) => inventory.catalog.pathsBelow(each))
    .filter((path) => !inventory.isPrivate(path));
}

function commonEnding(path: string, lowerCase: string): number {
  const [own, other] = [path.toLowerCase().split("/"), lowerCase.split("/")];
  let count = 0;
  while (own.length > 0 && own.pop() === other.pop()) count++;
  return count;
}

function cureFor(path: string, { inventory: { catalog } }: RunResult): string {
  const specifier = packageOf(path) ? path.replace("/node_modules/", "") : path;
  const byImport = `Take its URL from: import url from ${
    JSON.stringify(`${specifier}?url`)
  }`;
  if (packageOf(path)) return byImport;
  return catalog.isUnregistered(path)
    ? `${byImport}; or move it to a folder that the "public" option names`
    : `${byImport}; or keep the plain names of it and its like with the "pristine" option`;
}
