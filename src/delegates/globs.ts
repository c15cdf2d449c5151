import type { AssetKind } from "../assets/content_type.ts";
import { AssetError } from "../errors.ts";
import type { ScanContext } from "../pipeline/interface/mod.ts";
import { globMatcher } from "../sources/patterns.ts";

/** The assets that an import like "./parts/*" matches; `undefined` if it is no glob. */
export function expandImport(
  context: ScanContext,
  pattern: string,
  offset: number,
): AssetKind[] | undefined {
  if (!pattern.includes("*") || context.find(pattern)) return undefined;

  // A pattern without an extension matches files of the importer's own type.
  const hasExtension = !pattern.endsWith("*");
  const { contentType } = context.find(context.path)!;
  const matches = context.glob(pattern).filter((match) =>
    match.path !== context.path &&
    (hasExtension || match.contentType === contentType)
  );

  const matcher = globMatcher(pattern);
  const extension = contentType === "text/css" ? ".css" : ".js";
  const hasErb = context.warnOfErb(
    (path) => matcher.test(path) && (hasExtension || path.endsWith(extension)),
    () => context.locate(offset),
  );
  if (matches.length === 0 && !hasErb) {
    context.warn(
      new AssetError(`No asset matches "${pattern}"`, {
        ...context.locate(offset),
        fix: "Add a file, or correct the pattern",
      }),
    );
  }
  return matches;
}
