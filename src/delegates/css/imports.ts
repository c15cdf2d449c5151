// What an `@import` names: assets, a package's stylesheet, or a URL.
import type { AssetKind } from "../../assets/content_type.ts";
import { parseRequest, withAssetHost } from "../../assets/reference_urls.ts";
import { AssetError } from "../../errors.ts";
import type { ScanContext } from "../../pipeline/interface/mod.ts";
import { hasPackageScheme } from "../../resolver/specifiers.ts";
import { isRemote, resolveUrl } from "../../sources/paths.ts";
import { expandImport } from "../globs.ts";
import type { Conditions, CssImport } from "./outline.ts";

/** An `@import`, of an asset to bundle or of a URL left to the browser. */
export type SheetImport =
  & { readonly conditions: Conditions }
  & (
    | {
      readonly path: string;
      /** Whether it stands for the file alone, without what that requires. */
      readonly isRequired?: boolean;
    }
    | { readonly url: string }
  );

/** Imports what `rule` names, or reports why not. */
export async function resolveImport(
  source: ScanContext,
  rule: CssImport,
): Promise<SheetImport[]> {
  const { url: { value, start }, conditions } = rule;
  const place = source.locate(start);
  const base = place.path;
  if (isRemote(value) && !hasPackageScheme(value)) {
    return [{ url: value, conditions }];
  }

  // What a browser would find comes first.
  const local = value.startsWith("#") ? undefined : resolveUrl(value, base);
  const exact = local && source.find(local.path, base);
  if (local && parseRequest(local.query)) {
    const reference = await source.reference(value, () => place, {
      base,
      startsAtAsset: true,
    });
    return reference ? [{ url: reference.url, conditions }] : [];
  }
  const bundle = (sheet: AssetKind) => importSheet(source, sheet, rule);
  const matches = exact
    ? [exact]
    : local && expandImport(source, local.path, start);
  if (matches) return matches.map(bundle);

  const found = await source.resolve({
    specifier: value.trim(),
    importer: base,
    kind: "css",
  });
  // To a browser, a fragment that no config maps names the importer itself.
  if (found.kind === "missing" && /^#[^/]*$/.test(value)) {
    const isSlip = value.includes(".");
    if (isSlip) source.warn(source.explainUnresolved(found, place));
    return [bundle(source.find(source.path)!)];
  }
  if (found.kind === "empty") return [];
  if (found.kind === "external") return [{ url: found.url, conditions }];
  const sheet = found.kind === "file" && source.find(found.path, found.path);
  if (sheet) return [bundle(sheet)];
  source.report(
    found.kind === "file"
      ? source.explainMissing(found.path, place)
      : source.explainUnresolved(found, place),
  );
  return [];
}

function importSheet(
  source: ScanContext,
  { path, contentType }: AssetKind,
  { url: { start }, conditions }: CssImport,
): SheetImport {
  if (source.isPublic(path)) {
    return {
      url: withAssetHost(source.options, source.publish(path)),
      conditions,
    };
  }
  source.import(path, start, path);
  if (contentType !== "text/css") {
    source.report(
      new AssetError(`Cannot import "${path}": it is ${contentType}, not CSS`, {
        ...source.locate(start),
        fix: "Import a stylesheet, or name the file in url()",
      }),
    );
  }
  return { path, conditions };
}
