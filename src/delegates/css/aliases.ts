// A `url()` may start with an alias or a package's name, as an import may.
import type { BuildContext } from "../../pipeline/interface/mod.ts";
import { isPath } from "../../resolver/specifiers.ts";
import { encodePath, resolveUrl } from "../../sources/paths.ts";

/** What `url` names through the resolver, if no file is where a browser would look. */
export async function throughAlias(
  context: BuildContext,
  url: string,
  base: string,
): Promise<{ url: string; base: string } | undefined> {
  const local = !isPath(url) && /^[^?#].*\//.test(url) && resolveUrl(url, base);
  if (!local || context.find(local.path, base)) return undefined;
  if (context.findUnregistered(local.path)) return undefined;

  const specifier = url.replace(/[?#].*/s, "");
  const found = await context.resolve({
    specifier,
    importer: base,
    kind: "css",
  });
  return found.kind === "file"
    ? {
      url: encodePath(found.path) + local.query + local.fragment,
      base: found.path,
    }
    : undefined;
}
