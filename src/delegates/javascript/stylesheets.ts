// The stylesheets that scripts import: which go into one file, and how a lazy
// chunk loads its own.
import {
  type Companion,
  companionOf,
  type Loadable,
} from "../../assets/loading.ts";
import { withAssetHost } from "../../assets/reference_urls.ts";
import { browserFunction } from "../../browser_code/mod.ts";
import type { BaseLinkContext } from "../../pipeline/interface/mod.ts";
import { quickHash } from "../../text/quick_hash.ts";
import type { Sheet } from "../css/scan.ts";

/** Under `dev`, an edit of one stylesheet sends a page about this many. */
const SHEETS_PER_PART = 48;

/** One file for `paths`, in their order. It is named after `owner`. */
export async function joinStylesheets(
  context: BaseLinkContext,
  owner: string,
  paths: readonly string[],
): Promise<Companion[]> {
  if (paths.length !== 1) return await joinInParts(context, owner, paths);
  return companionsOf(await context.build(paths[0]!, () => ({ path: owner })));
}

/** The same, always under that name. Under `dev`, many make several files. */
export async function joinInParts(
  context: BaseLinkContext,
  owner: string,
  paths: readonly string[],
): Promise<Companion[]> {
  const isSplit = context.options.dev && paths.length > 2 * SHEETS_PER_PART &&
    !await needOneAnother(context, paths);
  const parts: string[][] = [];
  for (const path of paths) {
    // Where a part starts depends on no other sheet, so an import moves no more.
    const startsPart = isSplit &&
      parseInt(quickHash(path).slice(0, 8), 16) % SHEETS_PER_PART === 0;
    if (startsPart || parts.length === 0) parts.push([path]);
    else parts.at(-1)!.push(path);
  }

  const sheets: Companion[] = [];
  for (const [index, part] of parts.entries()) {
    const suffix = index === 0 ? "" : `.${quickHash(part[0]!).slice(0, 8)}`;
    sheets.push(
      ...companionsOf(await context.join(`${owner}${suffix}.css`, part)),
    );
  }
  return sheets;
}

/** A URL in a custom property starts from the sheet of its bundle that uses it. */
async function needOneAnother(
  context: BaseLinkContext,
  paths: readonly string[],
): Promise<boolean> {
  const reached = new Set(paths);
  for (const path of reached) {
    const module = await context.inspect(path);
    if ((module.facts as Sheet | undefined)?.hasOpenUrls) return true;
    for (const each of module.imports) reached.add(each);
  }
  return false;
}

function companionsOf(built: Loadable | undefined): Companion[] {
  return built ? [companionOf(built.asset)] : [];
}

/**
 * The files for the stylesheets of each lazy chunk, by its name. What chunks
 * share gets a file of its own: a second copy would undo the first's overrides.
 */
export async function joinLazyStylesheets(
  context: BaseLinkContext,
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
  const load = browserFunction("importWithStyles");
  return `${load}(${JSON.stringify(sheets)}, location.href)`;
}
