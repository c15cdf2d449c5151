// The `scan` hook of stylesheets.
import { asksForAsset } from "../../assets/reference_urls.ts";
import { shareIfEmpty } from "../../collections.ts";
import { AssetError } from "../../errors.ts";
import type { Module, ScanContext } from "../../pipeline/interface/mod.ts";
import { isRemote, resolveUrl } from "../../sources/paths.ts";
import type { Range } from "../../text/code.ts";
import { mayHaveDirectives } from "../sprockets/header.ts";
import { MAY_CALL_HELPER } from "../sprockets/helpers.ts";
import type { Requirements } from "../sprockets/order.ts";
import {
  type ParsedSheet,
  parseWithSprockets,
} from "../sprockets/stylesheets.ts";
import { warnOfDisabledSprockets } from "../sprockets/unfollowed.ts";
import { resolveAlias } from "./aliases.ts";
import { isResolvedOnUse } from "./custom_properties.ts";
import { resolveImport, type SheetImport } from "./imports.ts";
import { type CssOutline, type CssUrl, NO_CONDITIONS } from "./outline.ts";
import { parseStylesheet } from "./parse.ts";

/** The facts of a stylesheet's module: what linking needs to know of it. */
export interface Sheet extends Pick<CssOutline, "layers" | "hasNamespace"> {
  readonly typedProperties: ReadonlySet<string>;
  readonly usedProperties: ReadonlySet<string>;
  readonly imports: readonly SheetImport[];
  /** The `@layer` statements that preceded the imports, removed from the code. */
  readonly leadingLayers: string;
  /** Whether its custom properties hold URLs, which only linking can resolve. */
  readonly hasOpenUrls: boolean;
  /** Present if its Sprockets directives require or stub other files. */
  readonly requirements?: Requirements | undefined;
}

const MAP_COMMENT = /^\/\*[#@]\s*sourceMappingURL=(\S*?)\s*\*\/$/;
/** An odd number of backslashes at the end of a text. */
const TRAILING_ESCAPE = /(?<!\\)(?:\\\\)*\\$/;

/** Resolves a stylesheet's URLs, and leaves a text that is safe to concatenate. */
export async function scanStylesheet(context: ScanContext): Promise<Sheet> {
  const imports = context.imports.map(plainImport);
  const { outline, requirements } = await readStylesheet(context);

  for (const rule of outline.imports) {
    const resolved = await resolveImport(context, rule);
    for (const sheetImport of resolved) imports.push(sheetImport);
  }
  for (const url of outline.urls) {
    if (isRemote(url.value) || isResolvedOnUse(url)) continue;
    await rewriteUrl(context, url);
  }

  // Linking writes these `@layer` statements again, ahead of the imported rules.
  const leadingLayers = outline.imports.length > 0 ? outline.leadingLayers : [];
  warnOfLateRules(context, outline);
  removeRules(context, outline, leadingLayers);
  appendClosing(context, outline);

  const { layers, hasNamespace, typedProperties, usedProperties } = outline;
  return {
    imports,
    leadingLayers: leadingLayers
      .map(({ start, end }) => `${context.text.slice(start, end)}\n`)
      .join(""),
    layers,
    hasNamespace,
    typedProperties: shareIfEmpty(typedProperties),
    usedProperties: shareIfEmpty(usedProperties),
    hasOpenUrls: outline.urls.some(isResolvedOnUse),
    requirements,
  };
}

/** The facts of a stylesheet, or defaults if its delegate has no `scan` hook. */
export function sheetOf({ facts, imports }: Module): Sheet {
  return facts as Sheet | undefined ?? {
    imports: imports.map(plainImport),
    leadingLayers: "",
    layers: undefined,
    hasNamespace: false,
    typedProperties: new Set(),
    usedProperties: new Set(),
    hasOpenUrls: false,
  };
}

/** Outlines the text, once any Sprockets directives and helpers are replaced. */
async function readStylesheet(context: ScanContext): Promise<ParsedSheet> {
  if (context.options.sprockets) return await parseWithSprockets(context);

  // These cheap checks spare most files a second pass of the tokenizer.
  const mayUseSprockets = mayHaveDirectives(context, "stylesheet") ||
    MAY_CALL_HELPER.test(context.text);
  if (mayUseSprockets) warnOfDisabledSprockets(context, "stylesheet");
  return { outline: parseStylesheet(context.text), requirements: undefined };
}

function plainImport(path: string): SheetImport {
  return { path, conditions: NO_CONDITIONS };
}

async function rewriteUrl(
  context: ScanContext,
  { start, end, value }: CssUrl,
): Promise<void> {
  const place = context.locate(start);
  const base = baseOf(context, value, place.path);
  const alias = await resolveAlias(context, value, base);
  const reference = await context.reference(alias?.url ?? value, () => place, {
    base: alias?.base ?? base,
    takesAnyFile: !asksForAsset(value),
    startsAtAsset: true,
  });
  if (reference) context.replace(start, end, reference.url);
}

/**
 * The logical path that `url` is relative to. Compiled text may hold the URLs of
 * several files, so the file that wrote the URL (`origin`) is tried first, and
 * then the compiled file, as with plain Sass. Rails also tries the root.
 */
function baseOf(context: ScanContext, url: string, origin: string): string {
  const { sprockets } = context.options;
  if (origin === context.path && !sprockets) return origin;

  const bases = [origin, context.path];
  if (sprockets) bases.push("/");
  for (const base of bases) {
    const path = resolveUrl(url, base)?.path;
    if (path === undefined) continue;
    if (context.find(path, base) || context.findUnregistered(path)) return base;
  }
  return origin;
}

function warnOfLateRules(context: ScanContext, outline: CssOutline): void {
  for (const { start } of outline.lateRules) {
    context.warn(
      new AssetError("Browsers ignore this rule, as it follows other rules", {
        ...context.locate(start),
        fix: "Move it to the top of the file",
      }),
    );
  }
}

/**
 * Removes the rules that linking rewrites or browsers ignore, and any
 * `sourceMappingURL` comment, whose map is adopted.
 */
function removeRules(
  context: ScanContext,
  outline: CssOutline,
  leadingLayers: readonly Range[],
): void {
  const { text } = context;
  const removed = [
    ...leadingLayers,
    ...outline.imports,
    ...outline.lateRules,
    ...outline.invalidRules,
  ];

  for (const { start, end } of outline.comments) {
    const url = MAP_COMMENT.exec(text.slice(start, end))?.[1];
    if (url === undefined) continue;

    context.adoptMap(url, start);
    const isInRemovedRule = removed.some((range) =>
      range.start <= start && start < range.end
    );
    if (!isInRemovedRule) removed.push({ start, end });
  }

  for (const range of removed) context.remove(range);
}

/** Closes what the file leaves open, or that would swallow the next file. */
function appendClosing(context: ScanContext, { closing }: CssOutline): void {
  if (closing === "") return;

  const { text } = context;
  // A backslash at the very end would escape the first closer.
  const separator = TRAILING_ESCAPE.test(text.slice(-64)) ? "\n" : "";
  context.replace(text.length, text.length, separator + closing);
}
