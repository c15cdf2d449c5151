import { AssetError } from "../../errors.ts";
import type { AssetKind } from "../../pipeline/content_type.ts";
import type { BuildContext, Source } from "../../pipeline/contexts.ts";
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

const IS_PATH = /^\.{0,2}(?:\/|$)/;

/** The asset that an import names, perhaps with its ending left out. */
export function findModule(
  context: BuildContext,
  url: string,
  importer: string,
): AssetKind | undefined {
  if (climbsOut(url, importer)) return undefined;
  for (const base of IS_PATH.test(url) ? [importer] : [importer, "/"]) {
    const path = resolveUrl(url, base)?.path;
    if (path === undefined) break;
    const exact = context.find(path, importer);
    if (exact) return exact;
    const stem = path.replace(/\/$/, "");
    // TypeScript and JSX answer to ".js" as they are.
    const guesses = [
      `${stem}.js`,
      `${stem}.mjs`,
      `${stem}/index.js`,
      path.replace(/\.mjs$/, ".mts"),
      path.replace(/\.jsx$/, ".tsx"),
    ];
    for (const guess of guesses) {
      const asset = context.find(guess, importer);
      // In "bootstrap.js", the name "bootstrap" does not mean the file itself.
      if (asset && asset.path !== importer) return asset;
    }
  }
  return undefined;
}

/** What to do about an import that names nothing, where that is plain to see. */
export function adviceFor(
  specifier: string,
  context: BuildContext,
  importer: string,
): string | undefined {
  if (applyPins(specifier, context.options.imports) !== undefined) {
    return `Correct the pin of "${specifier}" in the "imports" option`;
  }
  return climbsOut(specifier, importer)
    ? "The import leads out of the load paths: make its folder one, or link it into one"
    : undefined;
}

/** A browser would stop at the root, and so find another file than was meant. */
function climbsOut(url: string, importer: string): boolean {
  if (!url.startsWith("../")) return false;
  return /^(?:\.\.\/)+/.exec(url)![0].length / 3 >
    importer.split("/").length - 2;
}

/** Resolves a specifier, or reports why it names nothing. */
export function resolveSpecifier(
  source: Source,
  { value, start }: Literal,
): Target | undefined {
  const pinned = applyPins(value, source.options.imports);
  const url = pinned ?? value;
  const local = resolveUrl(url, source.path);
  if (!local) return { url };

  const asset = findModule(source, url, source.path);
  if (asset) return { asset, suffix: local.query + local.fragment };
  const isBare = !IS_PATH.test(url);
  const fix = adviceFor(value, source, source.path) ??
    (isBare
      ? 'For an npm package, use javascript: "bundle"; or pin the name in the "imports" option'
      : undefined);
  source.report(
    source.explainMissing(
      resolveUrl(url, isBare ? "/" : source.path)!.path,
      source.locate(start),
      fix,
    ),
  );
  return undefined;
}

/** Gives each `new URL("…", import.meta.url)` a versioned URL; a script's may come from `urlOfScript`. */
export async function versionUrls(
  source: Source,
  { urls, uses, declarations }: Outline,
  urlOfScript?: (path: string) => string,
): Promise<void> {
  if (urls.length === 0 || declarations.has("URL")) return;
  const globalUses = new Set(uses.map(({ start }) => start));
  for (const { specifier: { start, end, value }, start: name } of urls) {
    const local = resolveUrl(value, source.path);
    if (!globalUses.has(name) || !local || local.path.endsWith("/")) continue;
    const target = source.find(local.path);
    // With all scripts linked at once, a page that loads one cannot come first.
    const format = urlOfScript && target?.contentType === "text/html"
      ? "unversioned"
      : "versioned";
    const url = urlOfScript && target?.contentType === "text/javascript"
      ? urlOfScript(target.path) + local.query + local.fragment
      : (await source.reference(value, () => source.locate(start), { format }))
        ?.url;
    if (url) source.replace(start, end, JSON.stringify(url));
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
  if (pins.size === 0) return undefined;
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
