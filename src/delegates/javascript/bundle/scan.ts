import type { Source } from "../../../pipeline/contexts.ts";
import { encodePath } from "../../../sources/paths.ts";
import { chainProblem } from "../chains.ts";
import { outlineSource } from "../outline.ts";
import { refuse, versionUrls } from "../specifiers.ts";

/** What the bundler needs to know of a module beside its code. */
export interface BundleFacts {
  /** The scripts that it names by URL, as workers are. */
  readonly scripts: readonly string[];
}

/** What stands for a script's URL until the bundler has made its chunk. */
export function markerOf(path: string): string {
  return `darkroom-script:${encodePath(path)}:`;
}

/** Resolves a module's globs and URLs; its imports are the bundler's job. */
export async function scanForBundler(source: Source): Promise<BundleFacts> {
  const outline = outlineSource(source, false);
  for (const { type, specifier } of outline.links) {
    if (type === undefined || type === "json") continue;
    refuse(source, specifier.start, {
      reason: `Cannot import with the type "${type}" in "bundle" mode`,
      fix: 'Remove the attribute, or use javascript: "importmap"',
    });
  }
  const problem = chainProblem(outline);
  if (problem) refuse(source, problem.offset, problem);
  const scripts: string[] = [];
  await versionUrls(source, outline, (path) => {
    scripts.push(path);
    return markerOf(path);
  });
  return { scripts };
}
