import type { AssetKind } from "../assets/content_type.ts";
import { AssetError } from "../errors.ts";
import type { ScanContext } from "../pipeline/interface/mod.ts";
import { globMatcher } from "../sources/patterns.ts";

/** The assets that an import stands for; `undefined` if it is no glob. */
export function expandImport(
  source: ScanContext,
  pattern: string,
  offset: number,
): AssetKind[] | undefined {
  if (!pattern.includes("*") || source.find(pattern)) return undefined;
  // Without an extension, it means the files of the importer's own kind.
  const { contentType } = source.find(source.path)!;
  const matches = source.glob(pattern).filter((match) =>
    match.path !== source.path &&
    (!pattern.endsWith("*") || match.contentType === contentType)
  );
  const matcher = globMatcher(pattern);
  const ending = contentType === "text/css" ? ".css" : ".js";
  const hasErb = source.warnOfErb(
    (path) =>
      matcher.test(path) && (!pattern.endsWith("*") || path.endsWith(ending)),
    () => source.locate(offset),
  );
  if (matches.length === 0 && !hasErb) {
    source.warn(
      new AssetError(`No asset matches "${pattern}"`, {
        ...source.locate(offset),
        fix: "Add a file, or correct the pattern",
      }),
    );
  }
  return matches;
}
