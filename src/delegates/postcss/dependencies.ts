// Follows a plugin's `dir-dependency`, whose glob may have braces and groups.
import type { StepContext } from "../../pipeline/interface/mod.ts";
import { join } from "../../platform/files.ts";
import { isDump } from "../../sources/listing.ts";
import { globSource } from "../../sources/patterns.ts";

/** The files below `root` that `glob` matches. The step then depends on the folders. */
export function trackFolder(
  context: StepContext<unknown>,
  root: string,
  glob = "**/*",
): string[] {
  const pattern = new RegExp(`^${globSource(glob)}$`, "s");
  const maxDepth = glob.includes("**") ? Infinity : glob.split("/").length;
  const files: string[] = [];

  const folders = [{ folder: root, steps: [] as string[] }];
  for (const { folder, steps } of folders) {
    const entries = context.listFolder(folder) ?? [];
    if (isDump(entries) || folder === context.project.cache) continue;
    for (const { name, isFolder, isLink } of entries) {
      const [path, inner] = [join(folder, name), [...steps, name]];
      if (!isFolder) {
        if (pattern.test(inner.join("/"))) files.push(path);
      } else if (
        !isLink && inner.length < maxDepth &&
        !/^(?:node_modules$|\.)/.test(name)
      ) folders.push({ folder: path, steps: inner });
    }
  }
  return files;
}
