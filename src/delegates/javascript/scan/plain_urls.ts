// Files that a plain string names, as in `new Worker("…")` or `fetch("…")`. They
// are published without a fingerprint, as other code may hold the same strings.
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

/** The edits to make in a script, and the workers that it starts. */
export interface PlainUrls {
  readonly edits: Edit[];
  readonly workers: LoadedScript[];
}

/** A URL with only a query or a fragment, which names the page itself. */
const SAME_DOCUMENT = /^\s*[?#]/;

/**
 * Publishes the files that `code` names by plain strings. For an inline script,
 * `bases` are those of its page. The code must parse as `isModule` says.
 */
export function followPlainUrls(
  context: ScanContext,
  code: string,
  { isModule, bases }: { isModule: boolean; bases?: Bases },
): PlainUrls {
  const found: PlainUrls = { edits: [], workers: [] };
  for (const call of findUrlCalls(code, isModule)) {
    const { url, load, callee } = call;
    if (callee === "scope") {
      found.edits.push(...moveScope(context, url));
      continue;
    }

    const paths = filesNamed(context, call, bases);
    if (load) {
      const built = paths.filter((path) => !context.isPublic(path));
      found.workers.push(...built.map((path) => ({ path, load })));
    }

    // A relative URL in a script file starts from a page, which is unknown.
    const hasKnownBase = bases || url.value.startsWith("/") ||
      callee === "importScripts";
    if (paths.length === 1 && hasKnownBase) {
      found.edits.push(...pointAt(context, call, { path: paths[0]!, bases }));
      continue;
    }

    // The URL stays as written, and its page may be outside the prefix.
    for (const path of paths) {
      if (load) context.publishUnprefixed(path);
      else context.publish(path);
    }
  }
  return found;
}

/**
 * Publishes a service worker at a URL that never changes, and returns that URL.
 * Its folder is its scope, so it is served under the prefix only if that folder
 * has an `index.html` for it to control.
 */
export function publishServiceWorker(
  context: BuildContext,
  path: string,
): string {
  const folder = path.slice(0, path.lastIndexOf("/"));
  const hasPage = folder !== "" && context.find(`${folder}/index.html`);
  return hasPage ? context.publish(path) : context.publishUnprefixed(path);
}

/**
 * Rewrites a `scope` that starts at the root, to follow its service worker
 * under the prefix or base. The browser would refuse the worker otherwise.
 */
function moveScope(
  context: ScanContext,
  { start, end, value }: Literal,
): Edit[] {
  if (!value.startsWith("/")) return [];

  const bases = { logical: "/", served: "/" };
  const moved = followLink(context, { url: value, bases }) ??
    withBase(context, value);
  if (moved === undefined) return [];
  return [{ start, end, text: JSON.stringify(moved) }];
}

/** Publishes the file at `path`, and rewrites the call's URL if that misses it. */
function pointAt(
  context: ScanContext,
  { url: { start, end, value }, callee }: UrlCall,
  { path, bases }: { path: string; bases: Bases | undefined },
): Edit[] {
  const served = callee === "service"
    ? publishServiceWorker(context, path)
    : context.publish(path);

  const written = resolveUrl(value, bases?.served ?? "/")!;
  // A relative URL in a worker is right unless a prefix or base is added.
  const reached = bases || value.startsWith("/") ? written.path : path;
  if (decodePath(served) === reached) return [];

  const suffix = escapeSuffix(written.query + written.fragment);
  return [{ start, end, text: JSON.stringify(served + suffix) }];
}

/**
 * The files that a call may name. A relative URL starts from a page or a worker,
 * which a script file does not know, so every folder above the script is tried.
 */
function filesNamed(
  context: ScanContext,
  { url, load }: UrlCall,
  bases: Bases | undefined,
): string[] {
  if (SAME_DOCUMENT.test(url.value)) return [];

  const paths: string[] = [];
  for (const base of bases ? [bases.logical] : foldersAbove(context.path)) {
    const path = resolveUrl(url.value, base)?.path;
    if (!path) continue;
    const file = context.find(path) ?? context.findUnregistered(path);
    if (!file) continue;

    // Only a script can be run; and fetching one would give its built text.
    const isScript = file.contentType === "text/javascript";
    const isRun = load !== undefined;
    if (isScript === isRun) paths.push(file.path);
  }

  // A public file wins over a source of the same name.
  const inPublic = paths.filter((path) => context.isPublic(path));
  return [...new Set(inPublic.length > 0 ? inPublic : paths)];
}

/** For `/a/b/c.js`: `/a/b/`, `/a/` and `/`. */
function foldersAbove(path: string): string[] {
  const segments = path.split("/");
  const folders: string[] = [];
  for (let count = segments.length - 1; count > 0; count--) {
    folders.push(`${segments.slice(0, count).join("/")}/`);
  }
  return folders;
}
