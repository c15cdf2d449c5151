// Joins the stylesheets that scripts import into files, for entries and for
// lazy chunks.
import { type Companion, companionOf } from "../../assets/loading.ts";
import { withAssetHost } from "../../assets/reference_urls.ts";
import { browserFunction } from "../../browser_code/mod.ts";
import type { BaseLinkContext } from "../../pipeline/interface/mod.ts";
import { quickHash } from "../../text/quick_hash.ts";
import type { Sheet } from "../css/scan.ts";

/**
 * The average size of a part under `dev`. Editing a stylesheet resends only its
 * part.
 */
const SHEETS_PER_PART = 48;

/**
 * Joins the stylesheets at `paths`, in order, into a file named after `owner`.
 * A single stylesheet keeps its own name.
 */
export async function joinStylesheets(
  context: BaseLinkContext,
  owner: string,
  paths: readonly string[],
): Promise<Companion[]> {
  if (paths.length !== 1) return await joinInParts(context, owner, paths);
  const built = await context.build(paths[0]!, () => ({ path: owner }));
  return built ? [companionOf(built.asset)] : [];
}

/**
 * Joins the stylesheets at `paths` into a file named after `owner`, even if
 * there is only one. Under `dev`, a long list is split into several files.
 */
export async function joinInParts(
  context: BaseLinkContext,
  owner: string,
  paths: readonly string[],
): Promise<Companion[]> {
  const isSplit = context.options.dev && paths.length > 2 * SHEETS_PER_PART &&
    !await haveOpenUrls(context, paths);
  // Whether a path starts a part depends on that path alone, so adding an
  // import changes only one part.
  const parts = splitBefore(paths, (path) => isSplit && startsPart(path));

  const sheets: Companion[] = [];
  for (const [index, part] of parts.entries()) {
    const suffix = index === 0 ? "" : `.${quickHash(part[0]!).slice(0, 8)}`;
    const built = await context.join(`${owner}${suffix}.css`, part);
    if (built) sheets.push(companionOf(built.asset));
  }
  return sheets;
}

function startsPart(path: string): boolean {
  return parseInt(quickHash(path).slice(0, 8), 16) % SHEETS_PER_PART === 0;
}

/**
 * Splits `paths` into runs of neighbours, starting a new one wherever
 * `startsRun` holds.
 */
export function splitBefore(
  paths: readonly string[],
  startsRun: (path: string, index: number) => boolean,
): string[][] {
  const runs: string[][] = [];
  for (const [index, path] of paths.entries()) {
    if (index === 0 || startsRun(path, index)) runs.push([path]);
    else runs.at(-1)!.push(path);
  }
  return runs;
}

/**
 * Whether any of the stylesheets has a relative URL in a custom property. That
 * resolves against the stylesheet that uses it, so they must stay in one bundle.
 */
async function haveOpenUrls(
  context: BaseLinkContext,
  paths: readonly string[],
): Promise<boolean> {
  const reached = new Set(paths);
  for (const path of reached) {
    const module = await context.inspect(path);
    if ((module.facts as Sheet | undefined)?.hasOpenUrls) return true;
    for (const imported of module.imports) reached.add(imported);
  }
  return false;
}

/**
 * Joins the stylesheets of each lazy chunk; `lists` and the result are keyed by
 * the chunk's name. Stylesheets that chunks share get a file of their own,
 * because a second copy would undo the overrides that follow the first.
 */
export async function joinLazyStylesheets(
  context: BaseLinkContext,
  lists: ReadonlyMap<string, readonly string[]>,
  pathOf: (name: string) => string,
): Promise<Map<string, Companion[]>> {
  const followers = commonFollowers([...lists.values()]);
  const filesByFirstPath = new Map<string, Companion[]>();
  const result = new Map<string, Companion[]>();

  for (const [name, list] of lists) {
    const runs = splitBefore(
      list,
      (path, index) => followers.get(list[index - 1]!) !== path,
    );
    for (const [index, run] of runs.entries()) {
      if (filesByFirstPath.has(run[0]!)) continue;
      const owner = pathOf(name) + (runs.length > 1 ? `.${index + 1}` : "");
      const sheets = await joinStylesheets(context, owner, run);
      const hosted = sheets.map((sheet) => ({
        ...sheet,
        url: withAssetHost(context.options, sheet.url),
      }));
      filesByFirstPath.set(run[0]!, hosted);
    }
    result.set(name, runs.flatMap(([first]) => filesByFirstPath.get(first!)!));
  }
  return result;
}

/** Maps a path to the next one, where the two only ever appear as that pair. */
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

/**
 * The code that replaces the keyword in an `import()` that must load `sheets`
 * first.
 */
export function writeStyledImport(sheets: readonly Companion[]): string {
  const load = browserFunction("importWithStyles");
  return `${load}(${JSON.stringify(sheets)}, location.href)`;
}
