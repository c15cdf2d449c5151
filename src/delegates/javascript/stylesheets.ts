// The stylesheets that scripts import: which go into one file, and how a lazy
// chunk loads its own.
import type { Companion, LinkContext } from "../../pipeline/contexts.ts";
import { withAssetHost } from "../../pipeline/reference_url.ts";

/**
 * A function that loads stylesheets, then calls `load`. They go after
 * every stylesheet of the page, wherever that stands, and so win the cascade.
 */
export const STYLE_LOADER: string = `function (sheets, base, load) {
  if (typeof document === "undefined") return load();
  return Promise.all(sheets.map(function (sheet) {
    var href = new URL(sheet.url, base).href;
    var links = [].slice.call(document.querySelectorAll("link[rel~=stylesheet]"));
    var link = links.find(function (each) { return each.href === href; });
    if (link) return link.loaded;
    var last = links.pop(), policed = document.querySelector("[nonce]");
    link = Object.assign(document.createElement("link"), {
      rel: "stylesheet", href: href, integrity: sheet.integrity,
      crossOrigin: "anonymous", nonce: policed ? policed.nonce : ""
    });
    last && !document.head.contains(last) ? last.after(link) : document.head.append(link);
    return link.loaded = new Promise(function (resolve, reject) {
      link.onload = resolve;
      link.onerror = function () { link.remove(); reject(new TypeError("Cannot load " + href)); };
    });
  })).then(load);
}`.replace(/\n */g, " ");

/** One file for `paths`, in their order. It is named after `owner`. */
export async function joinStylesheets(
  context: LinkContext,
  owner: string,
  paths: readonly string[],
): Promise<Companion[]> {
  const [first, second] = paths;
  if (first === undefined) return [];
  const built = second === undefined
    ? await context.build(first, () => ({ path: owner }))
    : await context.join(`${owner}.css`, paths);
  if (!built) return [];
  return [{ url: built.asset.pathVersioned, integrity: built.asset.integrity }];
}

/**
 * The files for the stylesheets of each lazy chunk, by its name. What chunks
 * share gets a file of its own: a second copy would undo the first's overrides.
 */
export async function joinLazyStylesheets(
  context: LinkContext,
  lists: ReadonlyMap<string, readonly string[]>,
  pathOf: (name: string) => string,
): Promise<Map<string, Companion[]>> {
  const followers = commonFollowers([...lists.values()]);
  const files = new Map<string, Companion[]>();
  const result = new Map<string, Companion[]>();

  for (const [name, list] of lists) {
    const runs: string[][] = [];
    for (const [index, path] of list.entries()) {
      if (followers.get(list[index - 1]!) === path) runs.at(-1)!.push(path);
      else runs.push([path]);
    }
    for (const [index, run] of runs.entries()) {
      if (files.has(run[0]!)) continue;
      const owner = pathOf(name) + (runs.length > 1 ? `.${index + 1}` : "");
      const sheets = await joinStylesheets(context, owner, run);
      files.set(
        run[0]!,
        sheets.map((sheet) => (
          { ...sheet, url: withAssetHost(context.options, sheet.url) }
        )),
      );
    }
    result.set(name, runs.flatMap(([first]) => files.get(first!)!));
  }
  return result;
}

/** For each path, the one that always comes next and never without it. */
function commonFollowers(
  lists: readonly (readonly string[])[],
): Map<string, string> {
  const after = new Map<string, Set<string | undefined>>();
  const before = new Map<string, Set<string | undefined>>();
  for (const list of lists) {
    for (const [index, path] of list.entries()) {
      after.set(path, (after.get(path) ?? new Set()).add(list[index + 1]));
      before.set(path, (before.get(path) ?? new Set()).add(list[index - 1]));
    }
  }

  const followers = new Map<string, string>();
  for (const [path, [next, ...others]] of after) {
    const isFixed = next !== undefined && others.length === 0 &&
      before.get(next)!.size === 1;
    if (isFixed) followers.set(path, next);
  }
  return followers;
}

/** What stands for the word `import` in a call that must load `sheets` first. */
export function writeStyledImport(sheets: readonly Companion[]): string {
  // A bracket at the start of a statement would continue the one before.
  return `Object(function (url) { return (${STYLE_LOADER})(${
    JSON.stringify(sheets)
  }, ` +
    "location.href, function () { return import(url); }); })";
}
