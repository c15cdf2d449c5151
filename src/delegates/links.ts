// URLs that name a file without needing its fingerprint: links, and those that
// a script is expected to pick up.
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

/** What the relative URLs of a document start from. */
export interface Bases {
  /** A logical path, as among the sources. */
  readonly logical: string;
  /** A decoded URL path, as where the document is served. */
  readonly served: string;
}

/** A URL in a document. */
export interface Mention {
  readonly url: string;
  readonly bases: Bases;
}

/** What a server runs, so that a link to it is never meant for its source. */
const SERVER_PAGE = /\.(?:php\d?|phtml|aspx?|jsp|cgi|cfm)$/i;

/** The bases of the asset that is being built. */
export function basesOf(context: BuildContext): Bases {
  const { path, options: { base, fallback } } = context;
  // The fallback is shown outside the prefix too.
  const isFallback = path === (fallback === true ? "/index.html" : fallback);
  const served = isFallback ? base + encodePath(path) : context.urlOf(path);
  return { logical: path, served: decodePath(served) };
}

/** Whether a content type is that of an image, a font, a sound or a film. */
export function isMedia(contentType: string): boolean {
  return /^(?:image|font|audio|video)\//.test(contentType);
}

/** The content type of the asset that a URL names, if it names one. */
export function typeOf(
  context: BuildContext,
  { url, bases }: Mention,
): string | undefined {
  const path = namesNoFile(url)
    ? undefined
    : resolveUrl(url, bases.logical)?.path;
  return path === undefined ? path : context.find(path)?.contentType;
}

/**
 * Has what a link leads to served under its plain name. Gives a new URL only if
 * the link would not get there, as under a prefix.
 */
export function followLink(
  context: BuildContext,
  { url, bases }: Mention,
): string | undefined {
  const local = resolveUrl(url, bases.logical);
  if (!local || namesNoFile(url)) return undefined;
  const reached = resolveUrl(url, bases.served)!.path;

  for (const ending of impliedEndings(local.path)) {
    const target = findLinked(context, local.path + ending);
    if (!target) continue;

    const own = context.publish(target.path);
    if (decodePath(own) === reached + ending) return undefined;
    // "/" and "/about" may as well be routes of the app, which have no prefix.
    const mayBeRoute = ending === ".html" || local.path === "/";
    if (mayBeRoute && url.startsWith("/")) return withBase(context, url);

    const implied = ending.replace("/", "");
    return own.slice(0, own.length - implied.length) +
      escapeSuffix(local.query + local.fragment);
  }
  return undefined;
}

/** A URL from the root with the `base` option before it, if that is lacking. */
export function withBase(
  { options: { base } }: BuildContext,
  url: string,
): string | undefined {
  const isLacking = base !== "" && /^\/(?![/\\])/.test(url) &&
    !`${url}/`.startsWith(`${base}/`);
  return isLacking ? base + url : undefined;
}

function findLinked(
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

/** What a server may add to `path` to find a file. */
function impliedEndings(path: string): string[] {
  return path.endsWith("/") ? ["index.html"] : ["", "/index.html", ".html"];
}
