// A relative URL in a custom property does not start from the file that holds
// it, but from the one that uses it; so only a whole bundle can resolve it.
import { placeOf } from "../../errors.ts";
import type { LinkContext, Module } from "../../pipeline/interface/mod.ts";
import { isRemote, resolveUrl } from "../../sources/paths.ts";
import type { Code, Edit } from "../../text/code.ts";
import { throughAlias } from "./aliases.ts";
import type { CssUrl } from "./outline.ts";
import { parseStylesheet } from "./parse.ts";
import type { Sheet } from "./scan.ts";

/** Whether what a URL names depends on where its property is used. */
export function isResolvedOnUse(
  { property = "", value }: Pick<CssUrl, "property" | "value">,
): boolean {
  return (property.startsWith("--") || property === "initial-value") &&
    !isRemote(value) && !/^\s*(?:[/#]|$)/.test(value);
}

/** The code of `module`, with such URLs resolved. */
export async function resolveOpenUrls(
  bundle: LinkContext,
  { path, code }: Module,
): Promise<Code> {
  const edits: Edit[] = [];
  for (const url of parseStylesheet(code.text).urls.filter(isResolvedOnUse)) {
    const { start, end, value } = url;
    const place = placeOf(code.locate(start), path);
    const base = [...browserBases(bundle, url.property!), place.path, path]
      .find((base) => bundle.find(resolveUrl(value, base)!.path, base));
    const alias = base
      ? undefined
      : await throughAlias(bundle, value, place.path);
    const reference = await bundle.reference(alias?.url ?? value, () => place, {
      base: alias?.base ?? base ?? path,
      takesAnyFile: true,
      startsAtAsset: true,
    });
    if (reference) edits.push({ start, end, text: reference.url });
  }
  return code.edit(edits);
}

/** Where a browser would look, if not beside the declaration. */
function browserBases({ modules }: LinkContext, property: string): string[] {
  // An initial value starts from the page, for which the root has to stand.
  if (property === "initial-value") return ["/"];
  const users: string[] = [];
  for (const { path, facts } of modules.values()) {
    const sheet = facts as Sheet | undefined;
    if (sheet?.typedProperties.has(property)) return [];
    if (sheet?.usedProperties.has(property)) users.unshift(path);
  }
  return users;
}
