// Finds the project around the load paths, and the config files of its tools.
import { dirname, foldersAbove, isWithin, join } from "../../platform/files.ts";
import type { Parts } from "../parts.ts";

const MANIFESTS = ["package.json", "deno.json", "deno.jsonc"];

/** The folders of the projects that the load paths belong to. */
export function projectFolders(parts: Parts): string[] {
  const { loadPaths } = parts.settings;
  return [
    ...new Set(loadPaths.flatMap((each) => projectOf(parts, each) ?? [])),
  ];
}

/** The first file with one of `names`, from each load path up to its project. */
export function findConfig(
  parts: Parts,
  names: readonly string[],
): string | undefined {
  const { loadPaths, workingDirectory } = parts.settings;
  const folders = loadPaths.flatMap((loadPath) => {
    const project = projectOf(parts, loadPath) ?? dirname(loadPath);
    return foldersAbove(loadPath).filter((each) => isWithin(each, project));
  });
  return [...folders, workingDirectory]
    .flatMap((folder) => names.map((name) => join(folder, name)))
    .find((file) => parts.files.has(file));
}

/**
 * The working directory, if it is a project that holds the load path; or else
 * the nearest one above that.
 */
function projectOf(
  { files, settings: { workingDirectory } }: Parts,
  loadPath: string,
): string | undefined {
  if (/[/\\]node_modules(?:[/\\]|$)/.test(loadPath)) return undefined;
  const isProject = (folder: string): boolean =>
    MANIFESTS.some((name) => files.has(join(folder, name)));

  // The root of a disk holds far more than any project.
  const above = foldersAbove(loadPath).filter((each) => dirname(each) !== each);
  if (!above.includes(workingDirectory)) return above.find(isProject);
  const between = above.filter((each) => isWithin(each, workingDirectory));
  return between.findLast(isProject) ?? workingDirectory;
}
