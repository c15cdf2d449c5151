// A service worker lists the files to cache by their plain names, while pages
// ask for the versioned ones. Offline, it needs both. Its lists stay as they
// are, for whatever else they serve; only what reaches `addAll` is completed.
import { browserCode } from "../../browser_code/mod.ts";
import type { Bundle, LinkContext } from "../../pipeline/interface/mod.ts";
import { decodePath, encodePath, resolveUrl } from "../../sources/paths.ts";
import { type Edit, joinCode, type Range } from "../../text/code.ts";
import { followLink, isMedia } from "../links.ts";
import { isNamedByUrl } from "./plan/notes.ts";
import { parseAssignment } from "./syntax/expressions.ts";
import { NOT_DATA, readItems, tokensAt } from "./syntax/literals.ts";
import { readLiteral } from "./syntax/module_expressions.ts";
import { textRanges } from "./syntax/parse.ts";
import { ParseError } from "./syntax/tokenizer.ts";

/** By a path that `addAll` may be given: its plain URL, then its versioned ones. */
type Table = Record<string, readonly string[]>;

const ON_INSTALL =
  /\baddEventListener\s*\(\s*["'`]install["'`]|\boninstall\s*=/;
const ADD_ALL = /\.\s*addAll\s*\(/g;
/** The bracket of an array that starts with a string or a comment. */
const LIST = /(?<![\w$)\]])\[\s*(?=["'`/])/g;

const COMPLETE = "$darkroom$complete";
const completer = (table: Table): string => `
function ${COMPLETE}(requests) {
${browserCode("completeRequests")}return completeRequests(${
  JSON.stringify(table)
}, requests);
}
`;

/** `linked`, caching what pages ask for too, if it is such a worker. */
export async function completePrecache(
  bundle: LinkContext,
  linked: Bundle,
): Promise<Bundle> {
  // A script that holds this one's fingerprint cannot have its own in here.
  const isWorker = ON_INSTALL.test(bundle.entry.code.text);
  if (!isWorker || isNamedByUrl(bundle, bundle.path)) return linked;

  const code = joinCode(linked.parts);
  const texts = textsOf(code.text, linked.isModule ?? false);
  if (!texts) return linked;
  const lists = argumentsOfAddAll(code.text, texts);
  if (lists.length === 0) return linked;

  const table: Table = {};
  for (const url of listedStrings(code.text, texts)) {
    Object.assign(table, await entriesFor(bundle, url));
  }
  if (Object.keys(table).length === 0) return linked;

  const edits = lists.flatMap(({ start, end }): Edit[] => [
    { start, end: start, text: `${COMPLETE}(` },
    { start: end, end, text: ")" },
  ]);
  return { ...linked, parts: [code.edit(edits), completer(table)] };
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

function argumentsOfAddAll(code: string, texts: readonly Range[]): Range[] {
  return [...code.matchAll(ADD_ALL)].flatMap(({ 0: call, index }) => {
    if (texts.some(({ start, end }) => start <= index && index < end)) {
      return [];
    }
    const p = tokensAt(code, index + call.length);
    const { start } = p;
    try {
      parseAssignment(p);
      return p.is(")") || p.is(",") ? { start, end: p.lastEnd } : [];
    } catch (error) {
      // Out of its function, an argument with `yield` or `super` does not parse.
      if (error instanceof ParseError) return [];
      throw error;
    }
  });
}

/** The strings of the arrays in `code` that hold nothing else. */
function listedStrings(code: string, texts: readonly Range[]): string[] {
  const starts = new Set(texts.map(({ start }) => start));
  return [...code.matchAll(LIST)].flatMap(({ 0: opening, index }) => {
    const first = index + opening.length;
    if (!starts.has(first)) return [];
    const p = tokensAt(code, first);
    const items = readItems(p, "]", (p) => readLiteral(p)?.value ?? NOT_DATA);
    return items === NOT_DATA ? [] : items as string[];
  });
}

/** Publishes what a listed URL names, and gives its part of the table. */
async function entriesFor(bundle: LinkContext, url: string): Promise<Table> {
  const path = resolveUrl(url, bundle.path)?.path;
  if (path === undefined) return {};
  // The worker may be served with the prefix or without, so neither is leaned on.
  const bases = { logical: bundle.path, served: bundle.path };
  const moved = followLink(bundle, { url, bases });
  const versioned = await versionedUrlsOf(bundle, path);
  if (moved === undefined && versioned.length === 0) return {};

  const plain = pathnameOf(moved ?? encodePath(path));
  const written = pathnameOf(encodePath(path));
  return Object.fromEntries(
    [written, bundle.options.base + written, plain]
      .map((key) => [key, [plain, ...versioned]]),
  );
}

/** What a page loads for the asset at `path`, if it is a subresource. */
async function versionedUrlsOf(
  bundle: LinkContext,
  path: string,
): Promise<string[]> {
  const { path: own, contentType = "" } = bundle.find(path) ?? {};
  const isSubresource = isMedia(contentType) ||
    /^text\/(?:css|javascript)$|manifest\+json$/.test(contentType);
  const built = isSubresource && own !== bundle.path &&
    await bundle.build(own!, () => ({ path: bundle.path }));
  if (!built) return [];

  const { asset, stylesheets, preloads } = built;
  const urls = [...stylesheets, ...preloads].map(({ url }) => url);
  const isPristine = asset.pathVersioned === asset.pathUnversioned;
  return isPristine ? urls : [asset.pathVersioned, ...urls];
}

/** A path as a browser spells it, which encodes less than Darkroom does. */
function pathnameOf(url: string): string {
  const path = decodePath(url.replace(/[?#].*/s, ""));
  return new URL(path.replace(/[%?#\\]/g, encodeURIComponent), "http://host")
    .pathname;
}
