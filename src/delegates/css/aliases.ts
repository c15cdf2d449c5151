// A `url()` may start with an alias or a package's name, as an import may.
import type { BuildContext } from "../../pipeline/interface/mod.ts";
import { isPath } from "../../resolver/specifiers.ts";
import { encodePath, resolveUrl } from "../../sources/paths.ts";

/** A URL such as `@/logo.png` or `pkg/font.woff2`. */
const HAS_FOLDER = /^[^?#].*\//;

/**
 * Resolves `url` as an import, if no file is where a browser would look. Returns
 * the URL of the file that it names, and the base to look that up from.
 */
export async function resolveAlias(
  context: BuildContext,
  url: string,
  base: string,
): Promise<{ url: string; base: string } | undefined> {
  if (isPath(url) || !HAS_FOLDER.test(url)) return undefined;

  const local = resolveUrl(url, base);
  if (!local || context.find(local.path, base)) return undefined;
  if (context.findUnregistered(local.path)) return undefined;

  const found = await context.resolve({
    specifier: url.replace(/[?#].*/s, ""),
    importer: base,
    kind: "css",
  });
  if (found.kind !== "file") return undefined;
  return {
    url: encodePath(found.path) + local.query + local.fragment,
    base: found.path,
  };
}
