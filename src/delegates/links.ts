// URLs that keep their plain name and get no fingerprint: links, and URLs that
// a script is expected to read.
import type { AssetKind } from "../assets/content_type.ts";
import { escapeSuffix } from "../assets/reference_urls.ts";
import type { BuildContext } from "../pipeline/interface/mod.ts";
import {
  decodePath,
  encodePath,
  extensionOf,
  namesNoFile,
  resolveUrl,
} from "../sources/paths.ts";

/** What the relative URLs of a document are resolved against. */
export interface Bases {
  /** The logical path, for finding the source that a URL names. */
  readonly logical: string;
  /** The decoded URL path, for telling what a browser will request. */
  readonly served: string;
}

/** A URL as a document has it, with what it is relative to. */
export interface DocumentUrl {
  readonly url: string;
  readonly bases: Bases;
}

/** Pages that a server executes. A link to one never asks for its source. */
const SERVER_PAGE = /\.(?:php\d?|phtml|aspx?|jsp|cgi|cfm)$/i;

/** The bases of the asset that is being built. */
export function basesOf(context: BuildContext): Bases {
  const { path, options: { base, fallback } } = context;
  // The fallback page is served outside the prefix too.
  const isFallback = path === (fallback === true ? "/index.html" : fallback);
  const served = isFallback ? base + encodePath(path) : context.urlOf(path);
  return { logical: path, served: decodePath(served) };
}

/** Whether a content type is that of an image, a font, audio or video. */
export function isMedia(contentType: string): boolean {
  return /^(?:image|font|audio|video)\//.test(contentType);
}

/** The content type of the asset that a URL names, if it names one. */
export function contentTypeAt(
  context: BuildContext,
  { url, bases }: DocumentUrl,
): string | undefined {
  if (namesNoFile(url)) return undefined;
  const local = resolveUrl(url, bases.logical);
  return local && context.find(local.path)?.contentType;
}

/**
 * Publishes the target of a link under its unversioned URL. Returns a new URL
 * only if the link as written would miss the target, as under a prefix.
 */
export function followLink(
  context: BuildContext,
  { url, bases }: DocumentUrl,
): string | undefined {
  const local = resolveUrl(url, bases.logical);
  if (!local || namesNoFile(url)) return undefined;
  const requested = resolveUrl(url, bases.served)!.path;

  for (const suffix of impliedSuffixes(local.path)) {
    const target = findLinkTarget(context, local.path + suffix);
    if (!target) continue;

    const published = context.publish(target.path);
    if (decodePath(published) === requested + suffix) return undefined;

    // "/" and "/about" may be routes of the app, which have no prefix.
    const mayBeRoute = suffix === ".html" || local.path === "/";
    if (mayBeRoute && url.startsWith("/")) return withBase(context, url);

    const implied = suffix.replace("/", "");
    return published.slice(0, published.length - implied.length) +
      escapeSuffix(local.query + local.fragment);
  }
  return undefined;
}

/**
 * Puts the `base` option before a root-relative URL that lacks it. Returns
 * `undefined` if the URL needs no change.
 */
export function withBase(
  { options: { base } }: BuildContext,
  url: string,
): string | undefined {
  if (base === "") return undefined;
  const isRootRelative = /^\/(?![/\\])/.test(url);
  const hasBase = `${url}/`.startsWith(`${base}/`);
  return isRootRelative && !hasBase ? base + url : undefined;
}

function findLinkTarget(
  context: BuildContext,
  path: string,
): AssetKind | undefined {
  const asset = context.find(path);
  if (asset || SERVER_PAGE.test(path)) return asset;

  const file = context.findUnregistered(path);
  if (!file || extensionOf(path) !== "") return file;

  // "/deploy" is a route, even if a project's root has a script of that name.
  const folder = file.path.slice(0, file.path.lastIndexOf("/"));
  return context.pathsBelow(folder).includes(file.path) ? file : undefined;
}

/** What a server may append to `path` to find a file. */
function impliedSuffixes(path: string): string[] {
  return path.endsWith("/") ? ["index.html"] : ["", "/index.html", ".html"];
}
