// Finds the files and folders to check for changes before a request is answered.
import { allFilesRead } from "../pipeline/jobs/findings.ts";
import type { RunResult } from "../pipeline/pipeline.ts";
import type { BuiltAsset } from "../pipeline/results.ts";
import { dirname, join } from "../platform/paths.ts";
import type { Settings } from "../settings.ts";
import { decodePath } from "../sources/paths.ts";

/** Up to `limit` of the files and folders that the assets at `paths` come from. */
export function inputsOf(
  { assets }: RunResult,
  paths: Iterable<string>,
  limit: number,
): Set<string> {
  const wanted = new Set<BuiltAsset | undefined>();
  for (const path of paths) wanted.add(assets.get(path));

  const inputs = new Set<string>();
  for (const built of wanted) {
    if (!built) continue;
    for (const input of allFilesRead(built.findings)) {
      if (inputs.size >= limit) return inputs;
      inputs.add(input).add(dirname(input));
    }
    for (const other of built.findings.embedded) wanted.add(other);
    for (const { path } of built.imports) wanted.add(assets.get(path));
  }
  return inputs;
}

/**
 * The folders that would change if a file were created for `url`. For
 * `/img/a.png`, those are `img` in each load path, and the load path itself.
 */
export function foldersLeadingTo(
  url: string,
  { base, prefix, loadPaths }: Settings,
): string[] {
  const path = url.slice(base.length);
  const unprefixed = path.startsWith(prefix) ? path.slice(prefix.length) : path;
  // The suffix gives a URL that ends in a slash a file name.
  const file = `${decodePath(unprefixed)}_`;

  const folders: string[] = [];
  for (const loadPath of loadPaths) {
    let current = join(loadPath, file);
    while (current.length > loadPath.length) {
      current = dirname(current);
      folders.push(current);
    }
  }
  return folders;
}
