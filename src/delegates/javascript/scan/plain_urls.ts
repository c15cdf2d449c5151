// Files that a plain string names, as in `new Worker("…")` or `fetch("…")`. They
// keep their plain names, as other code may hold the same strings.
import { escapeSuffix } from "../../../assets/reference_urls.ts";
import type {
  BuildContext,
  ScanContext,
} from "../../../pipeline/interface/mod.ts";
import { decodePath, resolveUrl } from "../../../sources/paths.ts";
import type { Edit } from "../../../text/code.ts";
import { type Bases, followLink, withBase } from "../../links.ts";
import type { LoadedScript } from "../script.ts";
import type { Literal } from "../syntax/outline.ts";
import { findUrlCalls, type UrlCall } from "./url_calls.ts";

/** What is to be changed in a script, and the scripts that it starts. */
export interface PlainUrls {
  readonly edits: Edit[];
  readonly workers: LoadedScript[];
}

/**
 * Publishes the files that `code` names so. `bases` are those of its page, if it
 * stands in one. The code must parse as `isModule` says.
 */
export function followPlainUrls(
  source: ScanContext,
  code: string,
  { isModule, bases }: { isModule: boolean; bases?: Bases },
): PlainUrls {
  const found: PlainUrls = { edits: [], workers: [] };
  for (const call of findUrlCalls(code, isModule)) {
    const { url, load, callee } = call;
    if (callee === "scope") {
      found.edits.push(...moveScope(source, url));
      continue;
    }

    const paths = filesNamed(source, call, bases);
    if (load) {
      const built = paths.filter((path) => !source.isPublic(path));
      found.workers.push(...built.map((path) => ({ path, load })));
    }

    const isCertain = paths.length === 1 &&
      (bases || url.value.startsWith("/") || callee === "importScripts");
    if (isCertain) {
      found.edits.push(...pointAt(source, call, { path: paths[0]!, bases }));
      continue;
    }
    // The URL must stay, and its page may be one of the app's, outside the prefix.
    for (const path of paths) {
      if (load) source.publishUnprefixed(path);
      else source.publish(path);
    }
  }
  return found;
}

/**
 * Has a service worker served at a URL that never changes, and gives that. Its
 * folder is its scope, so it only takes the prefix along with that folder's page.
 */
export function publishServiceWorker(
  context: BuildContext,
  path: string,
): string {
  const folder = path.slice(0, path.lastIndexOf("/"));
  const isOfOwnPage = folder !== "" && context.find(`${folder}/index.html`);
  return isOfOwnPage ? context.publish(path) : context.publishUnprefixed(path);
}

/** A scope from the root must move with its service worker, or that is refused. */
function moveScope(
  source: ScanContext,
  { start, end, value }: Literal,
): Edit[] {
  const bases = { logical: "/", served: "/" };
  const moved = value.startsWith("/")
    ? followLink(source, { url: value, bases }) ?? withBase(source, value)
    : undefined;
  return moved === undefined
    ? []
    : [{ start, end, text: JSON.stringify(moved) }];
}

/** Publishes the file at `path`, and has `call` name it where it is served. */
function pointAt(
  source: ScanContext,
  { url: { start, end, value }, callee }: UrlCall,
  { path, bases }: { path: string; bases: Bases | undefined },
): Edit[] {
  const served = callee === "service"
    ? publishServiceWorker(source, path)
    : source.publish(path);

  const written = resolveUrl(value, bases?.served ?? "/")!;
  // A worker's relative URL holds for as long as nothing is put before paths.
  const reached = bases || value.startsWith("/") ? written.path : path;
  if (decodePath(served) === reached) return [];
  const suffix = escapeSuffix(written.query + written.fragment);
  return [{ start, end, text: JSON.stringify(served + suffix) }];
}

/**
 * The files that a call may name. Its URL starts from a page or
 * from a worker, which a script file does not know; any folder above it will do.
 */
function filesNamed(
  source: ScanContext,
  { url, load }: UrlCall,
  bases: Bases | undefined,
): string[] {
  if (/^\s*[?#]/.test(url.value)) return [];
  const steps = source.path.split("/");
  const starts = bases
    ? [bases.logical]
    : steps.slice(1).map((_, up) => `${steps.slice(0, -1 - up).join("/")}/`);

  const paths = starts.flatMap((start) => {
    const path = resolveUrl(url.value, start)?.path;
    const file = path && (source.find(path) ?? source.findUnregistered(path));
    // The text of a script is not what a build makes of it.
    const isScript = file && file.contentType === "text/javascript";
    return file && isScript === (load !== undefined) ? file.path : [];
  });
  // A public file is what a project means, not a source of the same name.
  const inPublic = paths.filter((path) => source.isPublic(path));
  return [...new Set(inPublic.length > 0 ? inPublic : paths)];
}
