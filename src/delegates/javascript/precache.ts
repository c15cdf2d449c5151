// A service worker lists the files to cache by their plain names, while pages
// ask for the versioned ones. Offline, it needs both.
import type { Bundle, Linked } from "../../pipeline/contexts.ts";
import { resolveUrl } from "../../sources/paths.ts";
import { type Edit, joinCode } from "../../text/code.ts";
import { followLink, isMedia, typeOf } from "../links.ts";
import { NOT_DATA, readItems, tokensAt } from "./syntax/literals.ts";
import { readLiteral } from "./syntax/module_expressions.ts";
import type { Literal } from "./syntax/outline.ts";
import { startsOfText } from "./syntax/parse.ts";

const SIGNS_OF_PRECACHING = [
  /\.\s*addAll\s*\(/,
  /\b(?:on)?install\b/,
  /\bcaches\b/,
];
/** The bracket of an array that starts with a string or a comment. */
const LIST = /(?<![\w$)\]])\[\s*(?=["'`/])/g;

/** `linked` with its lists of files completed, if it is such a worker. */
export async function completePrecache(
  bundle: Bundle,
  linked: Linked,
): Promise<Linked> {
  const { text } = bundle.entry.code;
  if (!SIGNS_OF_PRECACHING.every((sign) => sign.test(text))) return linked;

  const code = joinCode(linked.parts);
  const edits: Edit[] = [];
  for (const list of listsIn(code.text, linked.isModule ?? false)) {
    edits.push(...await complete(bundle, list));
  }
  return edits.length > 0 ? { ...linked, parts: [code.edit(edits)] } : linked;
}

/** The arrays in `code` that hold only strings. */
function listsIn(code: string, isModule: boolean): Literal[][] {
  const textStarts = startsOfText(code, isModule);
  return [...code.matchAll(LIST)].flatMap(({ 0: opening, index }) => {
    const first = index + opening.length;
    if (!textStarts.has(first)) return [];
    const p = tokensAt(code, first);
    const items = readItems(p, "]", (p) => readLiteral(p) ?? NOT_DATA);
    return items === NOT_DATA ? [] : [items as Literal[]];
  });
}

async function complete(
  bundle: Bundle,
  list: readonly Literal[],
): Promise<Edit[]> {
  // The worker may be served with the prefix or without, so no URL may lean on that.
  const bases = { logical: bundle.path, served: bundle.path };
  const edits: Edit[] = [];
  const versioned = new Set<string>();

  for (const { start, end, value: url } of list) {
    const moved = followLink(bundle, { url, bases });
    if (moved !== undefined) {
      edits.push({ start, end, text: JSON.stringify(moved) });
    }
    if (!isSubresource(typeOf(bundle, { url, bases }))) continue;

    const { path } = bundle.find(resolveUrl(url, bundle.path)!.path)!;
    const built = path !== bundle.path &&
      await bundle.build(path, () => ({ path: bundle.path }));
    if (!built) continue;
    const { asset, stylesheets, preloads } = built;
    if (asset.pathVersioned !== asset.pathUnversioned) {
      versioned.add(asset.pathVersioned);
    }
    for (const { url } of [...stylesheets, ...preloads]) versioned.add(url);
  }

  const end = list.at(-1)?.end ?? 0;
  const text = [...versioned].map((url) => `, ${JSON.stringify(url)}`).join("");
  return text === "" ? edits : [...edits, { start: end, end, text }];
}

function isSubresource(contentType = ""): boolean {
  return isMedia(contentType) ||
    /^text\/(?:css|javascript)$|manifest\+json$/.test(contentType);
}
