import type { Body, DeferredMap } from "../../../assets/body.ts";
import { type AssetError, AssetNotFoundError } from "../../../errors.ts";
import { LOADER_PATH } from "../../../islands/paths.ts";
import { expandFolderPins } from "../../../resolver/folder_pins.ts";
import type { Settings } from "../../../settings.ts";
import { type Published, Snapshot } from "../../../snapshot/snapshot.ts";
import type { RunResult } from "../../pipeline.ts";
import type { AssetVersion } from "../../results.ts";

/** Makes the snapshot that serves `build`. */
export function publish(build: RunResult, settings: Settings): Snapshot {
  const { inventory: { catalog }, assets, errors, warnings } = build;
  const contents = new Set<AssetVersion>();
  for (const { lastGood } of assets.values()) {
    if (lastGood) contents.add(lastGood);
  }
  const current = new Set(contents);

  const linked = new Set<string>();
  const extras: Body[] = [];
  const deferred = new Map<string, DeferredMap>();
  for (const content of contents) {
    content.findings.linked.forEach((path) => linked.add(path));
    for (const [url, path] of content.findings.copies) {
      const body = assets.get(path)?.lastGood?.body;
      if (body) extras.push({ ...body, url });
    }
    // The last good version of a broken asset still needs what it named then.
    for (const { lastGood: named } of content.findings.embedded) {
      if (named) contents.add(named);
    }
    if (!current.has(content)) extras.push(content.body);
    for (const companion of content.companions) {
      if (!("make" in companion)) extras.push(companion);
      else if (!deferred.has(companion.url)) {
        deferred.set(companion.url, companion);
      }
    }
  }

  const published = new Map<string, Published>();
  for (const [path, output] of assets) {
    const {
      asset,
      lastGood,
      isModule,
      isClassic,
      imports,
      preloads,
      stylesheets,
    } = output;
    const loadable = {
      asset,
      isModule,
      isClassic,
      imports,
      preloads,
      stylesheets,
    };
    const { isEntry, contentType } = asset;
    const hasPlainName = linked.has(path) ||
      isEntry && contentType === "text/html";
    published.set(path, { ...loadable, body: lastGood?.body, hasPlainName });
  }

  return new Snapshot({
    base: settings.base,
    prefix: settings.prefix,
    fallback: settings.fallback === true ? onlyPage(build) : settings.fallback,
    pins: settings.importMap &&
      expandFolderPins(
        settings.importMap,
        (folder) => scriptsBelow(folder, build),
      ),
    islands: assets.get(LOADER_PATH)?.lastGood?.islands,
    assets: published,
    aliases: new Map([...catalog.aliases].filter(([, own]) => assets.has(own))),
    extras,
    deferred,
    earlier: [],
    errors,
    warnings,
    explainMissing: (path) => explainUnpublished(path, build),
  });
}

function scriptsBelow(
  folder: string,
  { inventory, assets }: RunResult,
): string[] {
  return inventory.catalog.pathsBelow(folder.slice(0, -1)).filter((path) =>
    inventory.isMatchable(path) &&
    assets.get(path)?.asset.contentType === "text/javascript"
  );
}

/** The logical path of the site's index, if it has no other page. */
function onlyPage(
  { inventory: { catalog }, assets }: RunResult,
): string | undefined {
  const index = catalog.resolve("/index.html");
  // What a script takes in as text is a part of a page.
  const isPartial = (path: string): boolean =>
    [...assets.values()].some(({ asset, findings }) =>
      asset.contentType === "text/javascript" &&
      findings.filesRead.has(catalog.filesOf(path)[0]!)
    );
  const hasOthers = [...assets].some(([path, { asset }]) =>
    asset.contentType === "text/html" && path !== index &&
    !catalog.publicPaths.has(path) && !isPartial(path)
  );
  return index !== undefined && assets.has(index) && !hasOthers
    ? index
    : undefined;
}

function explainUnpublished(
  path: string,
  { inventory: { catalog }, absorbed }: RunResult,
): AssetError {
  const own = catalog.resolve(path);
  if (own === undefined) return catalog.explainMissing(path, { path });

  const entry = absorbed.get(own);
  const cause = entry === undefined
    ? "it is no entry, and no entry refers to it"
    : `it is part of the ${
      /\.(?:s?css|sass)$/.test(entry) ? "stylesheet" : "module"
    } "${entry}"`;
  return new AssetNotFoundError(`The asset is not published: ${cause}`, {
    path,
    fix: entry === undefined
      ? 'Add it to the "entries" option, unless it is a partial'
      : `Load "${entry}" instead, or name all that templates use in the "entries" option`,
  });
}
