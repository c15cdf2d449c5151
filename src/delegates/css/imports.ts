// What an `@import` names: assets, a package's stylesheet, or a URL.
import type { AssetKind } from "../../assets/content_type.ts";
import {
  assetParameterOf,
  withAssetHost,
} from "../../assets/reference_urls.ts";
import { AssetError, type Place } from "../../errors.ts";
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
      /** Set if a Sprockets directive lists the file, whose own are then ignored. */
      readonly isRequired?: boolean;
    }
    | { readonly url: string }
  );

/** A URL such as `#theme`, as opposed to a subpath import such as `#css/a.css`. */
const ONLY_FRAGMENT = /^#[^/]*$/;

/** Imports what `rule` names, or reports why not. */
export async function resolveImport(
  context: ScanContext,
  rule: CssImport,
): Promise<SheetImport[]> {
  const { url: { value, start }, conditions } = rule;
  const place = context.locate(start);
  const base = place.path;
  if (isRemote(value) && !hasPackageScheme(value)) {
    return [{ url: value, conditions }];
  }

  // What a browser would find comes first.
  const local = value.startsWith("#") ? undefined : resolveUrl(value, base);
  if (local) {
    const exact = context.find(local.path, base);
    if (assetParameterOf(local.query)) {
      const reference = await context.reference(value, () => place, {
        base,
        startsAtAsset: true,
      });
      return reference ? [{ url: reference.url, conditions }] : [];
    }

    const sheets = exact ? [exact] : expandImport(context, local.path, start);
    if (sheets) return sheets.map((sheet) => importSheet(context, sheet, rule));
  }

  return await resolveAsSpecifier(context, rule, place);
}

/** Asks the resolver, which knows aliases, packages and omitted extensions. */
async function resolveAsSpecifier(
  context: ScanContext,
  rule: CssImport,
  place: Place,
): Promise<SheetImport[]> {
  const { url: { value }, conditions } = rule;
  const found = await context.resolve({
    specifier: value.trim(),
    importer: place.path,
    kind: "css",
  });
  if (found.kind === "empty") return [];
  if (found.kind === "external") return [{ url: found.url, conditions }];

  if (found.kind === "file") {
    const sheet = context.find(found.path, found.path);
    if (sheet) return [importSheet(context, sheet, rule)];
    context.report(context.explainMissing(found.path, place));
    return [];
  }

  // To a browser, a fragment that no config maps names the importer itself.
  if (found.kind === "missing" && ONLY_FRAGMENT.test(value)) {
    const looksLikeFile = value.includes(".");
    if (looksLikeFile) context.warn(context.explainUnresolved(found, place));
    return [importSheet(context, context.find(context.path)!, rule)];
  }

  context.report(context.explainUnresolved(found, place));
  return [];
}

function importSheet(
  context: ScanContext,
  { path, contentType }: AssetKind,
  { url: { start }, conditions }: CssImport,
): SheetImport {
  if (context.isPublic(path)) {
    return {
      url: withAssetHost(context.options, context.publish(path)),
      conditions,
    };
  }

  context.import(path, start, path);
  if (contentType !== "text/css") {
    context.report(
      new AssetError(`Cannot import "${path}": it is ${contentType}, not CSS`, {
        ...context.locate(start),
        fix: "Import a stylesheet, or name the file in url()",
      }),
    );
  }
  return { path, conditions };
}
