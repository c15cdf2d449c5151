// Finds the project that the assets belong to, and its config files.
import type { StepContext } from "../../pipeline/delegate.ts";
import { dirname, foldersAbove, isWithin, join } from "../../platform/files.ts";

const MANIFESTS = ["package.json", "deno.json", "deno.jsonc"];

/**
 * The project of a load path: the working directory if it is a project that
 * holds it, or else the nearest one above it.
 */
export function projectOf(
  context: StepContext<unknown>,
  loadPath: string,
): string | undefined {
  const { workingDirectory } = context.project;
  if (/[/\\]node_modules(?:[/\\]|$)/.test(loadPath)) return undefined;
  const isProject = (folder: string): boolean =>
    MANIFESTS.some((name) => context.readFile(join(folder, name)));

  // The root of a disk holds far more than any project.
  const above = foldersAbove(loadPath).filter((each) => dirname(each) !== each);
  if (!above.includes(workingDirectory)) return above.find(isProject);
  const between = above.filter((each) => isWithin(each, workingDirectory));
  return between.findLast(isProject) ?? workingDirectory;
}

/** The first file with one of `names`, from each load path up to its project. */
export function findConfig(
  context: StepContext<unknown>,
  names: readonly string[],
): string | undefined {
  const { loadPaths, workingDirectory } = context.project;
  const folders = loadPaths.flatMap((loadPath) => {
    const project = projectOf(context, loadPath) ?? dirname(loadPath);
    return foldersAbove(loadPath).filter((each) => isWithin(each, project));
  });

  for (const folder of new Set([...folders, workingDirectory])) {
    const held = new Set(context.listFolder(folder)?.map(({ name }) => name));
    const name = names.find((each) => held.has(each));
    if (name) return join(folder, name);
  }
  return undefined;
}
