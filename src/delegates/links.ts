// URLs that name a file without needing its fingerprint: links, and those that
// a script is expected to pick up.
import type { Source } from "../pipeline/contexts.ts";
import { escapeSuffix } from "../pipeline/reference_url.ts";
import { decodePath, extensionOf, resolveUrl } from "../sources/paths.ts";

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

/** The bases of the asset that `source` is. */
export function basesOf(source: Source): Bases {
  return {
    logical: source.path,
    served: decodePath(source.urlOf(source.path)),
  };
}

/** Whether a content type is that of an image, a font, a sound or a film. */
export function isMedia(contentType: string): boolean {
  return /^(?:image|font|audio|video)\//.test(contentType);
}

/** The content type of the asset that a URL names, if it names one. */
export function typeOf(
  source: Source,
  { url, bases }: Mention,
): string | undefined {
  const path = resolveUrl(url, bases.logical)?.path;
  return path === undefined ? path : source.find(path)?.contentType;
}

/**
 * Has what a link leads to served under its plain name. Gives a new URL only if
 * the link would not get there, as under a prefix.
 */
export function followLink(
  source: Source,
  { url, bases }: Mention,
): string | undefined {
  const local = resolveUrl(url, bases.logical);
  if (!local || /^\s*(?:[?#]|$)/.test(url)) return undefined;

  for (const ending of impliedEndings(local.path)) {
    const path = local.path + ending;
    const target = source.find(path) ?? source.findUnregistered(path);
    if (!target) continue;

    const own = source.publish(target.path);
    const served = own.slice(0, own.length - ending.length);
    const arrives = decodePath(served) === resolveUrl(url, bases.served)!.path;
    if (arrives) return undefined;

    // "/about" may as well be a route of the app, which no prefix applies to.
    const mayBeRoute = ending === ".html" && url.startsWith("/");
    return mayBeRoute
      ? withBase(source, url)
      : served + escapeSuffix(local.query + local.fragment);
  }
  return undefined;
}

/** A URL from the root with the `base` option before it, if that is lacking. */
export function withBase({ options }: Source, url: string): string | undefined {
  const { urlBase } = options;
  const isLacking = urlBase !== "" && /^\/(?![/\\])/.test(url) &&
    !`${url}/`.startsWith(`${urlBase}/`);
  return isLacking ? urlBase + url : undefined;
}

/** What a server may add to `path` to find a file. */
function impliedEndings(path: string): string[] {
  if (path.endsWith("/")) return ["index.html"];
  return extensionOf(path) === ""
    ? ["", "/index.html", ".html"]
    : ["", "/index.html"];
}
