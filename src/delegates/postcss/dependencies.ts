// Follows a plugin's `dir-dependency`, whose glob may have braces and groups.
import type { StepContext } from "../../pipeline/interface/mod.ts";
import { join } from "../../platform/paths.ts";
import { isDump } from "../../sources/listing.ts";
import { globSource } from "../../sources/patterns.ts";

const SKIPPED_FOLDER = /^(?:node_modules$|\.)/;

/** The files below `root` that `glob` matches. The step then depends on the folders. */
export function trackFolder(
  context: StepContext<unknown>,
  root: string,
  glob = "**/*",
): string[] {
  const pattern = new RegExp(`^${globSource(glob)}$`, "s");
  const maxDepth = glob.includes("**") ? Infinity : glob.split("/").length;
  const files: string[] = [];

  // Breadth first: the loop also visits the folders that it appends.
  const folders = [{ folder: root, segments: [] as string[] }];
  for (const { folder, segments: parents } of folders) {
    const entries = context.listFolder(folder) ?? [];
    if (isDump(entries) || folder === context.project.cache) continue;

    for (const { name, isFolder, isLink } of entries) {
      const path = join(folder, name);
      const segments = [...parents, name];
      if (!isFolder) {
        if (pattern.test(segments.join("/"))) files.push(path);
        continue;
      }

      const isSkipped = isLink || SKIPPED_FOLDER.test(name);
      if (isSkipped || segments.length >= maxDepth) continue;
      folders.push({ folder: path, segments });
    }
  }
  return files;
}
