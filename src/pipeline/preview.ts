// Under `dev`, builds only the saved files ahead of the full run, so that the time
// to a hot update does not grow with the app. The run finds the results in the memo.
import { sectionPath } from "../sources/paths.ts";
import type { HotBundle, HotModule } from "./interface/hot.ts";
import { hasRead, noFindings } from "./jobs/findings.ts";
import type { BuiltAsset } from "./results.ts";
import type { Run } from "./run.ts";
import { BaseLinkJob } from "./stages/4_link/base_link_job.ts";

/** New versions of modules and stylesheets, which no snapshot has yet. */
export interface Preview {
  readonly modules: readonly HotModule[];
  readonly stylesheets: readonly BuiltAsset[];
}

/**
 * The new versions of what `files` went into, given the `assets` of the last run.
 * Returns nothing unless every edit can be shown, as one may rely on another.
 */
export async function previewEdits(
  run: Run,
  files: readonly string[],
  assets: ReadonlyMap<string, BuiltAsset>,
): Promise<Preview | undefined> {
  const modules: HotModule[] = [];
  const stylesheets = new Set<BuiltAsset>();

  for (const file of files) {
    const dependents = [...assets.values()]
      .filter(({ findings }) => hasRead(findings, file));

    const sheets = dependents
      .filter(({ asset }) => asset.contentType === "text/css");
    for (const sheet of sheets) stylesheets.add(await rebuild(run, sheet));

    const entries = dependents.flatMap(({ lastGood }) => lastGood?.hot ?? []);
    const paths = scriptsFrom(run, file, entries);
    if (paths.length === 0 && sheets.length === 0) return undefined;
    for (const path of paths) {
      const module = await reviseModule(run, path, entries);
      if (!module) return undefined;
      modules.push(module);
    }
  }

  const hasErrors = [...stylesheets].some((s) => s.asset.errors.length > 0);
  return hasErrors ? undefined : { modules, stylesheets: [...stylesheets] };
}

function rebuild(run: Run, { asset, joined }: BuiltAsset): Promise<BuiltAsset> {
  return joined ? run.joinedAsset(asset.path, joined) : run.asset(asset.path);
}

/** The logical paths of the scripts in `entries` that are made from `file`. */
function scriptsFrom(
  { inventory }: Run,
  file: string,
  entries: readonly HotBundle[],
): string[] {
  const path = inventory.pathOf(file);
  if (path === undefined) return [];

  const isScript = (id: string): boolean =>
    inventory.languageOf(id).contentType === "text/javascript";
  if (isScript(path)) {
    return entries.some(({ modules }) => modules.has(path)) ? [path] : [];
  }

  // Any other file may have scripts as sections, as a CSS Module does.
  const ids = entries.flatMap(({ modules }) => [...modules.keys()]);
  return [...new Set(ids)]
    .filter((id) => id.startsWith(sectionPath(path, "")) && isScript(id));
}

function reviseModule(
  run: Run,
  path: string,
  allEntries: readonly HotBundle[],
): Promise<HotModule | undefined> {
  const entries = allEntries.filter(({ modules }) => modules.has(path));
  return run.memoized(["preview", path], async (trace) => {
    trace.expire();
    const job = new BaseLinkJob(path, trace, noFindings());

    // It must fit each entry, as a page may have any one of them.
    let module: HotModule | undefined;
    for (const entry of entries) {
      module = await entry.revise(job, path);
      if (!module) break;
    }
    return module;
  });
}
