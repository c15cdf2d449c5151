// Builds only what an edit changes for open pages, ahead of the whole run. That
// costs what the edit is worth; the run then finds these results in the memo.
import { sectionPath } from "../sources/paths.ts";
import type { HotBundle, HotModule } from "./interface/hot.ts";
import { noFindings } from "./jobs/findings.ts";
import { BaseLinkJob } from "./jobs/graph_job.ts";
import type { BuiltAsset } from "./results.ts";
import type { Run } from "./run.ts";

/** New versions of modules and stylesheets, which no snapshot has yet. */
export interface Preview {
  readonly modules: readonly HotModule[];
  readonly stylesheets: readonly BuiltAsset[];
}

/**
 * What the edits of `files` come to, given the `outputs` of the run before.
 * Nothing unless all can be shown, as one edit may rely on another.
 */
export async function previewEdits(
  run: Run,
  files: readonly string[],
  outputs: ReadonlyMap<string, BuiltAsset>,
): Promise<Preview | undefined> {
  const modules: HotModule[] = [];
  const stylesheets = new Set<BuiltAsset>();
  for (const file of files) {
    const users = [...outputs.values()]
      .filter(({ findings }) => findings.filesRead.has(file));
    const sheets = users.filter(({ asset }) =>
      asset.contentType === "text/css"
    );
    for (const sheet of sheets) stylesheets.add(await rebuild(run, sheet));

    const entries = users.flatMap(({ lastGood }) => lastGood?.hot ?? []);
    const paths = modulesOf(run, file, entries);
    if (paths.length === 0 && sheets.length === 0) return undefined;
    for (const path of paths) {
      const module = await reviseModule(run, path, entries);
      if (!module) return undefined;
      modules.push(module);
    }
  }

  const isSound = [...stylesheets].every((s) => s.asset.errors.length === 0);
  return isSound ? { modules, stylesheets: [...stylesheets] } : undefined;
}

function rebuild(run: Run, { asset, joined }: BuiltAsset): Promise<BuiltAsset> {
  return joined ? run.joinedAsset(asset.path, joined) : run.asset(asset.path);
}

/** The logical paths of the scripts in `entries` that are made from `file`. */
function modulesOf(
  { inventory }: Run,
  file: string,
  entries: readonly HotBundle[],
): string[] {
  const path = inventory.pathOf(file);
  if (path === undefined) return [];
  const isScript = (id: string): boolean =>
    inventory.languageOf(id).contentType === "text/javascript";

  // Only a file that is no script has its scripts as sections.
  const ids = isScript(path)
    ? entries.some(({ modules }) => modules.has(path)) ? [path] : []
    : entries.flatMap(({ modules }) => [...modules.keys()])
      .filter((id) => id.startsWith(sectionPath(path, "")) && isScript(id));
  return [...new Set(ids)];
}

async function reviseModule(
  run: Run,
  path: string,
  all: readonly HotBundle[],
): Promise<HotModule | undefined> {
  const entries = all.filter(({ modules }) => modules.has(path));
  return await run.memoized(["preview", path], async (trace) => {
    trace.expire();
    const job = new BaseLinkJob(path, trace, noFindings());
    let module: HotModule | undefined;
    // It must fit each entry, as a page may have any one of them.
    for (const entry of entries) {
      module = await entry.revise(job, path);
      if (!module) break;
    }
    return module;
  });
}
