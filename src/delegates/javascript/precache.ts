// Completes a service worker's precache. The worker lists the files to cache by
// their plain URLs, but pages request the versioned ones, so offline it needs
// both. Its arrays may have other uses and are left alone: the argument of each
// `addAll` call is wrapped in a function that adds the versioned URLs.
import { browserCode } from "../../browser_code/mod.ts";
import type { Bundle, LinkContext } from "../../pipeline/interface/mod.ts";
import { decodePath, encodePath, resolveUrl } from "../../sources/paths.ts";
import { type Edit, joinCode, type Range } from "../../text/code.ts";
import { followLink, isMedia } from "../links.ts";
import { isNamedByUrl } from "./plan/notes.ts";
import { parseAssignment } from "./syntax/expressions.ts";
import {
  NOT_DATA,
  readItems,
  readValidLiteral,
  tokensAt,
} from "./syntax/literals.ts";
import { textRanges } from "./syntax/parse.ts";
import { ParseError } from "./syntax/tokenizer.ts";

/**
 * Maps a path that may be passed to `addAll` to its plain URL, then its
 * versioned ones.
 */
type UrlTable = Record<string, readonly string[]>;

const ON_INSTALL =
  /\baddEventListener\s*\(\s*["'`]install["'`]|\boninstall\s*=/;
const ADD_ALL = /\.\s*addAll\s*\(/g;
/** The bracket of an array that starts with a string or a comment. */
const ARRAY_START = /(?<![\w$)\]])\[\s*(?=["'`/])/g;

/** The types, other than media, that pages load by a versioned URL. */
const SUBRESOURCE_TYPE = /^text\/(?:css|javascript)$|manifest\+json$/;

/** The name of the function that is wrapped around the argument of `addAll`. */
const COMPLETE = "$darkroom$complete";

/**
 * Makes a service worker precache versioned URLs too. Other bundles are
 * returned as they are.
 */
export async function completePrecache(
  context: LinkContext,
  bundle: Bundle,
): Promise<Bundle> {
  if (!ON_INSTALL.test(context.entry.code.text)) return bundle;
  // If another script holds this one's fingerprint, this one cannot hold theirs.
  if (isNamedByUrl(context, context.path)) return bundle;

  const code = joinCode(bundle.parts);
  const texts = textsOf(code.text, bundle.isModule ?? false);
  if (!texts) return bundle;
  const lists = argumentsOfAddAll(code.text, texts);
  if (lists.length === 0) return bundle;

  const table: UrlTable = {};
  for (const url of listedStrings(code.text, texts)) {
    Object.assign(table, await entriesFor(context, url));
  }
  if (Object.keys(table).length === 0) return bundle;

  const edits = lists.flatMap(({ start, end }): Edit[] => [
    { start, end: start, text: `${COMPLETE}(` },
    { start: end, end, text: ")" },
  ]);
  return { ...bundle, parts: [code.edit(edits), writeCompleter(table)] };
}

/** A script that parsed as a module may not as a classic one, as in `f(a<!--b)`. */
function textsOf(code: string, isModule: boolean): Range[] | undefined {
  try {
    return textRanges(code, isModule);
  } catch (error) {
    if (error instanceof ParseError) return undefined;
    throw error;
  }
}

function writeCompleter(table: UrlTable): string {
  const call = `completeRequests(${JSON.stringify(table)}, requests)`;
  return `
function ${COMPLETE}(requests) {
${browserCode("completeRequests")}return ${call};
}
`;
}

/**
 * The first argument of each `addAll` call outside `texts`, the strings and
 * comments.
 */
function argumentsOfAddAll(code: string, texts: readonly Range[]): Range[] {
  return [...code.matchAll(ADD_ALL)].flatMap(({ 0: call, index }) => {
    const inText = texts.some(({ start, end }) =>
      start <= index && index < end
    );
    if (inText) return [];

    const p = tokensAt(code, index + call.length);
    const { start } = p;
    try {
      parseAssignment(p);
      return p.is(")") || p.is(",") ? { start, end: p.lastEnd } : [];
    } catch (error) {
      // Outside its function, an argument with `yield` or `super` does not parse.
      if (error instanceof ParseError) return [];
      throw error;
    }
  });
}

/** The items of every array in `code` that holds only strings. */
function listedStrings(code: string, texts: readonly Range[]): string[] {
  const starts = new Set(texts.map(({ start }) => start));
  return [...code.matchAll(ARRAY_START)].flatMap(({ 0: opening, index }) => {
    const first = index + opening.length;
    if (!starts.has(first)) return [];
    const p = tokensAt(code, first);
    const items = readItems(
      p,
      "]",
      (p) => readValidLiteral(p)?.value ?? NOT_DATA,
    );
    return items === NOT_DATA ? [] : items as string[];
  });
}

/** Publishes the asset at a listed URL, and returns its entries for the table. */
async function entriesFor(
  context: LinkContext,
  url: string,
): Promise<UrlTable> {
  const path = resolveUrl(url, context.path)?.path;
  if (path === undefined) return {};
  // The worker may be served with the prefix or without, so assume neither.
  const bases = { logical: context.path, served: context.path };
  const moved = followLink(context, { url, bases });
  const versioned = await versionedUrlsOf(context, path);
  if (moved === undefined && versioned.length === 0) return {};

  const plain = pathnameOf(moved ?? encodePath(path));
  const written = pathnameOf(encodePath(path));
  const keys = [written, context.options.base + written, plain];
  return Object.fromEntries(keys.map((key) => [key, [plain, ...versioned]]));
}

/** The URLs that a page loads for the asset at `path`, if it is a subresource. */
async function versionedUrlsOf(
  context: LinkContext,
  path: string,
): Promise<string[]> {
  const found = context.find(path);
  if (!found || found.path === context.path) return [];
  const { contentType } = found;
  if (!isMedia(contentType) && !SUBRESOURCE_TYPE.test(contentType)) return [];

  const built = await context.build(found.path, () => ({ path: context.path }));
  if (!built) return [];

  const { asset, stylesheets, preloads } = built;
  const urls = [...stylesheets, ...preloads].map(({ url }) => url);
  const isPristine = asset.pathVersioned === asset.pathUnversioned;
  return isPristine ? urls : [asset.pathVersioned, ...urls];
}

/** The path of `url` as a browser encodes it, which is less than Darkroom does. */
function pathnameOf(url: string): string {
  const path = decodePath(url.replace(/[?#].*/s, ""));
  return new URL(path.replace(/[%?#\\]/g, encodeURIComponent), "http://host")
    .pathname;
}
