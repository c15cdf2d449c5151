// A URL in a custom property is relative to the file that uses the property, not
// to the one that declares it. So it stays "open" until the bundle is linked.
import { placeOf } from "../../errors.ts";
import type { LinkContext, Module } from "../../pipeline/interface/mod.ts";
import { isRemote, resolveUrl } from "../../sources/paths.ts";
import type { Code, Edit } from "../../text/code.ts";
import { resolveAlias } from "./aliases.ts";
import type { CssUrl } from "./outline.ts";
import { parseStylesheet } from "./parse.ts";
import type { Sheet } from "./scan.ts";

/** A URL that is absolute, only a fragment, or empty. */
const NOT_RELATIVE = /^\s*(?:[/#]|$)/;

/** Whether what a URL names depends on where its property is used. */
export function isResolvedOnUse({ property = "", value }: CssUrl): boolean {
  const isCustom = property.startsWith("--") || property === "initial-value";
  return isCustom && !isRemote(value) && !NOT_RELATIVE.test(value);
}

/** The code of a module, with the relative URLs in its custom properties resolved. */
export async function resolveOpenUrls(
  context: LinkContext,
  { path, code }: Module,
): Promise<Code> {
  const edits: Edit[] = [];
  for (const url of parseStylesheet(code.text).urls.filter(isResolvedOnUse)) {
    const { start, end, value } = url;
    const place = placeOf(code.locate(start), path);

    const bases = [...browserBases(context, url.property!), place.path, path];
    const base = bases.find((candidate) =>
      context.find(resolveUrl(value, candidate)!.path, candidate)
    );
    const alias = base
      ? undefined
      : await resolveAlias(context, value, place.path);

    const reference = await context.reference(
      alias?.url ?? value,
      () => place,
      {
        base: alias?.base ?? base ?? path,
        takesAnyFile: true,
        startsAtAsset: true,
      },
    );
    if (reference) edits.push({ start, end, text: reference.url });
  }
  return code.edit(edits);
}

/**
 * The paths against which a browser resolves a URL in `property`. There are none
 * for a property with a syntax, whose URLs are resolved where it is declared.
 */
function browserBases({ modules }: LinkContext, property: string): string[] {
  // An initial value is relative to the page, which is unknown: assume the root.
  if (property === "initial-value") return ["/"];

  const users: string[] = [];
  for (const { path, facts } of modules.values()) {
    const sheet = facts as Sheet | undefined;
    if (sheet?.typedProperties.has(property)) return [];
    if (sheet?.usedProperties.has(property)) users.unshift(path);
  }
  return users;
}
