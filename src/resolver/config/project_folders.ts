// Finds the project around the load paths, and the config files of its tools.
import { dirname, foldersAbove, isWithin, join } from "../../platform/paths.ts";
import type { Parts } from "../parts.ts";
import { DENO_CONFIGS } from "./project.ts";

const MANIFESTS = ["package.json", ...DENO_CONFIGS];

/** The folders of the projects that the load paths belong to. */
export function projectFolders(parts: Parts): string[] {
  const { loadPaths } = parts.settings;
  const folders = loadPaths.flatMap((path) => projectOf(parts, path) ?? []);
  return [...new Set(folders)];
}

/** The first file with one of `names`, from folder load path up to its project. */
export function findConfig(
  parts: Parts,
  names: readonly string[],
): string | undefined {
  const { loadPaths, workingDirectory } = parts.settings;
  const folders = loadPaths.flatMap((loadPath) => {
    const project = projectOf(parts, loadPath) ?? dirname(loadPath);
    return foldersAbove(loadPath).filter((folder) => isWithin(folder, project));
  });
  return [...folders, workingDirectory]
    .flatMap((folder) => names.map((name) => join(folder, name)))
    .find((file) => parts.files.has(file));
}

/**
 * The project folder of a load path. Inside the working directory, that is the
 * outermost folder with a manifest, or else the working directory. Elsewhere,
 * it is the nearest folder with a manifest.
 */
function projectOf(
  { files, settings: { workingDirectory } }: Parts,
  loadPath: string,
): string | undefined {
  if (/[/\\]node_modules(?:[/\\]|$)/.test(loadPath)) return undefined;
  const isProject = (folder: string): boolean =>
    MANIFESTS.some((name) => files.has(join(folder, name)));

  // The root of a disk holds far more than any project.
  const above = foldersAbove(loadPath).filter((folder) =>
    dirname(folder) !== folder
  );
  if (!above.includes(workingDirectory)) return above.find(isProject);
  const between = above.filter((folder) => isWithin(folder, workingDirectory));
  return between.findLast(isProject) ?? workingDirectory;
}
