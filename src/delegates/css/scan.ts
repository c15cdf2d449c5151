import { asksForAsset } from "../../assets/reference_urls.ts";
import { AssetError } from "../../errors.ts";
import type { ScanContext } from "../../pipeline/interface/mod.ts";
import { isRemote, resolveUrl } from "../../sources/paths.ts";
import type { Range } from "../../text/code.ts";
import { mayHaveDirectives, SIGN_OF_HELPER } from "../sprockets/header.ts";
import type { Requirements } from "../sprockets/order.ts";
import { prepareStylesheet } from "../sprockets/stylesheets.ts";
import { throughAlias } from "./aliases.ts";
import { isResolvedOnUse } from "./custom_properties.ts";
import { resolveImport, type SheetImport } from "./imports.ts";
import type { Conditions, CssOutline } from "./outline.ts";
import { parseStylesheet } from "./parse.ts";

/** What linking needs to know of a stylesheet. */
export interface Sheet extends
  Pick<
    CssOutline,
    "layers" | "hasNamespace" | "typedProperties" | "usedProperties"
  > {
  readonly imports: readonly SheetImport[];
  /** The `@layer` statements that were taken from before its imports. */
  readonly leadingLayers: string;
  /** Whether it holds URLs that only a whole bundle can resolve. */
  readonly hasOpenUrls: boolean;
  /** Present if its directives join other files with it. */
  readonly requirements?: Requirements | undefined;
}

const MAP_COMMENT = /^\/\*[#@]\s*sourceMappingURL=(\S*?)\s*\*\/$/;

/** Resolves a stylesheet's URLs, and leaves a text that is safe to join. */
export async function scanStylesheet(source: ScanContext): Promise<Sheet> {
  const imports: SheetImport[] = source.imports.map((path) => ({
    path,
    conditions: NO_CONDITIONS,
  }));
  const mayUseSprockets = source.options.sprockets ||
    mayHaveDirectives(source, "stylesheet") || SIGN_OF_HELPER.test(source.text);
  const requirements = mayUseSprockets
    ? await prepareStylesheet(
      source,
    )
    : undefined;

  const outline = parseStylesheet(source.text);
  for (const rule of outline.imports) {
    for (const each of await resolveImport(source, rule)) imports.push(each);
  }
  for (const { start, end, value, ...url } of outline.urls) {
    if (isRemote(value) || isResolvedOnUse({ value, ...url })) continue;
    const place = source.locate(start);
    const base = baseOf(source, value, place.path);
    const named = await throughAlias(source, value, base) ??
      { url: value, base };
    const reference = await source.reference(named.url, () => place, {
      base: named.base,
      takesAnyFile: !asksForAsset(value),
      startsAtAsset: true,
    });
    if (reference) source.replace(start, end, reference.url);
  }

  const leading = outline.imports.length > 0 ? outline.leadingLayers : [];
  tidy(source, outline, leading);
  const { layers, hasNamespace, typedProperties, usedProperties } = outline;
  return {
    imports,
    leadingLayers: leading
      .map(({ start, end }) => `${source.text.slice(start, end)}\n`).join(""),
    layers,
    hasNamespace,
    typedProperties,
    usedProperties,
    hasOpenUrls: outline.urls.some(isResolvedOnUse),
    requirements,
  };
}

/** The conditions of a plain `@import`. */
export const NO_CONDITIONS: Conditions = {
  text: "",
  layer: undefined,
  supports: undefined,
  media: undefined,
  isScoped: false,
};

/**
 * Compiled text may hold the URLs of several files. Each starts from the file
 * that wrote it, or else from the compiled one, as it would from plain Sass.
 * Rails also looks from the top of the load paths.
 */
function baseOf(source: ScanContext, url: string, writer: string): string {
  const { sprockets } = source.options;
  if (writer === source.path && !sprockets) return writer;
  return [writer, source.path, ...sprockets ? ["/"] : []].find((base) => {
    const path = resolveUrl(url, base)?.path;
    return path !== undefined &&
      (source.find(path, base) ?? source.findUnregistered(path));
  }) ?? writer;
}

/** Removes what linking writes anew or browsers ignore; closes what is open. */
function tidy(
  source: ScanContext,
  outline: CssOutline,
  leading: Range[],
): void {
  const { text } = source;
  const removed = [
    ...leading,
    ...outline.imports,
    ...outline.lateRules,
    ...outline.debris,
  ];
  for (const { start } of outline.lateRules) {
    source.warn(
      new AssetError("Browsers ignore this rule, as it follows other rules", {
        ...source.locate(start),
        fix: "Move it to the top of the file",
      }),
    );
  }
  for (const { start, end } of outline.comments) {
    const url = MAP_COMMENT.exec(text.slice(start, end))?.[1];
    if (url === undefined) continue;
    source.adoptMap(url, start);
    const isGone = removed.some((r) => r.start <= start && start < r.end);
    if (!isGone) removed.push({ start, end });
  }
  for (const range of removed) source.remove(range);
  if (outline.closing === "") return;
  // A backslash at the very end would escape the first closer.
  const isEscaping = /(?<!\\)(?:\\\\)*\\$/.test(text.slice(-64));
  const closing = (isEscaping ? "\n" : "") + outline.closing;
  source.replace(text.length, text.length, closing);
}
