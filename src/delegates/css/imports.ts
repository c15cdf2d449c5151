// What an `@import` names: assets, a package's stylesheet, or a URL.
import { AssetError } from "../../errors.ts";
import type { AssetKind } from "../../pipeline/content_type.ts";
import type { Source } from "../../pipeline/contexts.ts";
import { parseRequest } from "../../pipeline/reference_url.ts";
import { packageAdvice } from "../../platform/packages.ts";
import { parsePackageSpecifier } from "../../sources/packages.ts";
import { resolveUrl } from "../../sources/paths.ts";
import { expandImport } from "../globs.ts";
import type { Conditions, CssImport } from "./outline.ts";
import { stylesheetPaths } from "./packages.ts";

/** An `@import`, of an asset to bundle or of a URL left to the browser. */
export type SheetImport =
  & { readonly conditions: Conditions }
  & ({ readonly path: string } | { readonly url: string });

/** Imports what `rule` names, or reports why not. */
export async function resolveImport(
  source: Source,
  { url: { value, start }, conditions }: CssImport,
): Promise<SheetImport[]> {
  const place = source.locate(start);
  const base = place.path;
  const local = resolveUrl(value.replace(/^(?:npm|pkg):/, "~"), base);
  if (!local) return [{ url: value, conditions }];
  if (parseRequest(local.query)) {
    const reference = await source.reference(value, () => place, { base });
    return reference ? [{ url: reference.url, conditions }] : [];
  }
  const one = source.find(local.path, base) ??
    findInPackage(source, value, base);
  const targets = one ? [one] : expandImport(source, local.path, start);
  if (!targets) reportMissing(source, { value, start, path: local.path });
  return (targets ?? []).map(({ path, contentType }) => {
    source.import(path, start, path);
    if (contentType !== "text/css") {
      source.report(
        new AssetError(
          `Cannot import "${path}": it is ${contentType}, not CSS`,
          { ...place, fix: "Import a stylesheet, or name the file in url()" },
        ),
      );
    }
    return { path, conditions };
  });
}

function findInPackage(
  source: Source,
  url: string,
  base: string,
): AssetKind | undefined {
  const specifier = parsePackageSpecifier(url);
  const found = specifier && source.findPackage(specifier.name, base);
  return found && stylesheetPaths(found, specifier.subpath, ["style"])
    .flatMap((path) => [path, `${path}.css`])
    .map((path) => source.find(path, path)).find(Boolean);
}

function reportMissing(
  source: Source,
  { value, start, path }: { value: string; start: number; path: string },
): void {
  const place = source.locate(start);
  const { name, subpath } = parsePackageSpecifier(value) ?? {};
  const fix = name === undefined || !subpath && name.endsWith(".css")
    ? undefined
    : source.findPackage(name, place.path)
    ? `Correct the path: the package "${name}" has no such stylesheet either`
    : `Correct the path. ${packageAdvice(name)}`;
  source.report(source.explainMissing(path, place, fix));
}
