import { AssetError } from "../../errors.ts";
import type { AssetKind } from "../../pipeline/content_type.ts";
import type { Source } from "../../pipeline/contexts.ts";
import {
  encodePath,
  isRemote,
  logicalPath,
  resolveUrl,
} from "../../sources/paths.ts";
import type { Literal, Outline } from "./syntax/outline.ts";

/** What an import names: an asset, or a URL that only a browser can load. */
export type Target =
  | {
    readonly asset: AssetKind;
    /** Its query and fragment, which make a module of their own. */
    readonly suffix: string;
  }
  | { readonly asset?: undefined; readonly url: string };

/** Resolves a specifier, or reports why it names nothing. */
export function resolveSpecifier(
  source: Source,
  { value, start }: Literal,
): Target | undefined {
  const pinned = applyPins(value, source.options.imports);
  const url = pinned ?? value;
  const local = resolveUrl(url, source.path);
  if (!local) return { url };

  const isBare = !/^\.{0,2}\//.test(url);
  const paths = [local.path, ...isBare ? [resolveUrl(url, "/")!.path] : []];
  const asset = paths.map((path) => source.findImport(path)).find(Boolean);
  if (asset) return { asset, suffix: local.query + local.fragment };
  const fix = pinned !== undefined
    ? `Correct the pin of "${value}" in the "imports" option`
    : isBare
    ? 'For an npm package, use javascript: "bundle"; or pin the name in the "imports" option'
    : undefined;
  source.reportMissing(paths.at(-1)!, source.locate(start), fix);
  return undefined;
}

/** Gives each `new URL("…", import.meta.url)` a versioned URL. */
export async function versionUrls(
  source: Source,
  { urls, uses, declarations }: Outline,
): Promise<void> {
  if (urls.length === 0 || declarations.has("URL")) return;
  const globalUses = new Set(uses.map(({ start }) => start));
  for (const { specifier: { start, end, value }, start: name } of urls) {
    const isFolder = resolveUrl(value, source.path)?.path.endsWith("/");
    if (!globalUses.has(name) || isFolder) continue;
    const reference = await source.reference(value, () => source.locate(start));
    if (reference) source.replace(start, end, JSON.stringify(reference.url));
  }
}

/** Whether a default import of `asset` gives its URL. */
export function isImportedAsUrl({ isBinary, isImage }: AssetKind): boolean {
  return isBinary || isImage;
}

/** Reports what is wrong at `offset`. */
export function refuse(
  source: Source,
  offset: number,
  problem: { reason: string; fix: string },
): void {
  const { reason, fix } = problem;
  source.report(new AssetError(reason, { ...source.locate(offset), fix }));
}

/** The URL pinned to a name. One that ends in a slash pins all below it. */
export function applyPins(
  specifier: string,
  pins: ReadonlyMap<string, string>,
): string | undefined {
  const name = [...pins.keys()]
    .filter((name) =>
      name === specifier || name.endsWith("/") && specifier.startsWith(name)
    )
    .sort((a, b) => b.length - a.length)[0];
  if (name === undefined) return undefined;
  const target = pins.get(name)!;
  return (isRemote(target) ? target : encodePath(logicalPath(target))) +
    specifier.slice(name.length);
}
