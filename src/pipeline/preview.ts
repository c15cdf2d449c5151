// Builds only what an edit changes for open pages, ahead of the whole run. That
// costs what the edit is worth; the run then finds these results in the memo.
import type { HotModule } from "./hot.ts";
import { LinkJob } from "./link_job.ts";
import { noFindings, type Output, type Run } from "./run.ts";

/** New versions of modules and stylesheets, which no snapshot has yet. */
export interface Preview {
  readonly modules: readonly HotModule[];
  readonly stylesheets: readonly Output[];
}

/**
 * What the edits of `files` come to, given the `outputs` of the run before.
 * Nothing unless all can be shown, as one edit may rely on another.
 */
export async function previewEdits(
  run: Run,
  files: readonly string[],
  outputs: ReadonlyMap<string, Output>,
): Promise<Preview | undefined> {
  const modules: HotModule[] = [];
  const stylesheets = new Set<Output>();
  for (const file of files) {
    const users = [...outputs.values()]
      .filter(({ findings }) => findings.inputs.has(file));
    const sheets = users.filter(({ asset }) =>
      asset.contentType === "text/css"
    );
    for (const sheet of sheets) stylesheets.add(await rebuild(run, sheet));
    if (sheets.length > 0) continue;

    const module = await reviseModule(run, file, users);
    if (!module) return undefined;
    modules.push(module);
  }

  const isSound = [...stylesheets].every((s) => s.asset.errors.length === 0);
  return isSound ? { modules, stylesheets: [...stylesheets] } : undefined;
}

function rebuild(run: Run, { asset, joined }: Output): Promise<Output> {
  return joined ? run.joined(asset.path, joined) : run.output(asset.path);
}

async function reviseModule(
  run: Run,
  file: string,
  users: readonly Output[],
): Promise<HotModule | undefined> {
  const path = run.sources.pathOf(file);
  const entries = users.flatMap(({ content }) => content?.hot ?? [])
    .filter(({ modules }) => modules.has(path!));
  if (path === undefined) return undefined;

  return await run.shared(["preview", path], async (trace) => {
    trace.expire();
    const job = new LinkJob(path, trace, noFindings());
    let module: HotModule | undefined;
    // It must fit each entry, as a page may have any one of them.
    for (const entry of entries) {
      module = await entry.revise(job, path);
      if (!module) break;
    }
    return module;
  });
}
