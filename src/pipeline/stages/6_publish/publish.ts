// Stage 6: turns the assets of a run into the snapshot that is served.
import type { Body, DeferredMap } from "../../../assets/body.ts";
import { PLAIN_LOADING } from "../../../assets/loading.ts";
import { type AssetError, AssetNotFoundError } from "../../../errors.ts";
import { LOADER_PATH } from "../../../islands/paths.ts";
import { expandFolderPins } from "../../../resolver/folder_pins.ts";
import type { Settings } from "../../../settings.ts";
import {
  type Published,
  Snapshot,
  type SnapshotContents,
} from "../../../snapshot/snapshot.ts";
import { hasRead } from "../../jobs/findings.ts";
import type { RunResult } from "../../pipeline.ts";
import type { AssetVersion } from "../../results.ts";

/** Makes the snapshot that serves `result`. */
export function publish(result: RunResult, settings: Settings): Snapshot {
  const { inventory, assets, errors, warnings } = result;
  const { base, prefix, importMap } = settings;
  const versions = versionsInUse(result);
  const aliases = [...inventory.catalog.aliases]
    .filter(([, ownPath]) => assets.has(ownPath));

  return new Snapshot({
    base,
    prefix,
    fallback: settings.fallback === true ? onlyPage(result) : settings.fallback,
    pins: importMap &&
      expandFolderPins(importMap, (folder) => scriptsBelow(folder, result)),
    islands: assets.get(LOADER_PATH)?.lastGood?.islands,
    assets: publishAssets(result, versions),
    aliases: new Map(aliases),
    ...extraFilesOf(result, versions),
    earlier: [],
    errors,
    warnings,
    explainMissing: (path) => explainUnpublished(path, result),
  });
}

/**
 * Each version that must be served, and whether it is its asset's latest. The last
 * good version of a broken asset still needs the versions that it named then.
 */
function versionsInUse({ assets }: RunResult): Map<AssetVersion, boolean> {
  const versions = new Map<AssetVersion, boolean>();
  for (const { lastGood } of assets.values()) {
    if (lastGood) versions.set(lastGood, true);
  }
  for (const { findings } of versions.keys()) {
    for (const { lastGood } of findings.embedded) {
      if (lastGood && !versions.has(lastGood)) versions.set(lastGood, false);
    }
  }
  return versions;
}

function publishAssets(
  { assets }: RunResult,
  versions: ReadonlyMap<AssetVersion, boolean>,
): Map<string, Published> {
  const linked = new Set<string>();
  for (const { findings } of versions.keys()) {
    for (const path of findings.linked) linked.add(path);
  }

  const published = new Map<string, Published>();
  for (const [path, built] of assets) {
    const { asset, lastGood } = built;
    const isPage = asset.isEntry && asset.contentType === "text/html";
    published.set(path, {
      asset,
      ...lastGood?.loading ?? PLAIN_LOADING,
      body: lastGood?.body,
      hasPlainName: isPage || linked.has(path),
    });
  }
  return published;
}

/** What is served that is no asset: copies, older versions, chunks and maps. */
function extraFilesOf(
  { assets }: RunResult,
  versions: ReadonlyMap<AssetVersion, boolean>,
): Pick<SnapshotContents, "extras" | "deferred"> {
  const extras: Body[] = [];
  const deferred = new Map<string, DeferredMap>();

  for (const [version, isLatest] of versions) {
    for (const [url, path] of version.findings.copies) {
      const body = assets.get(path)?.lastGood?.body;
      if (body) extras.push({ ...body, url });
    }
    if (!isLatest) extras.push(version.body);

    for (const companion of version.companions) {
      if (!("make" in companion)) extras.push(companion);
      else if (!deferred.has(companion.url)) {
        deferred.set(companion.url, companion);
      }
    }
  }
  return { extras, deferred };
}

function scriptsBelow(
  folder: string,
  { inventory, assets }: RunResult,
): string[] {
  return inventory.matchableBelow(folder.slice(0, -1))
    .filter((path) =>
      assets.get(path)?.asset.contentType === "text/javascript"
    );
}

/** The logical path of the site's index, if the site has no other page. */
function onlyPage({ inventory, assets }: RunResult): string | undefined {
  const { catalog } = inventory;
  const index = catalog.resolve("/index.html");
  if (index === undefined || !assets.has(index)) return undefined;

  // HTML that a script imports as text is a fragment, not a page.
  const isFragment = (path: string): boolean =>
    [...assets.values()].some(({ asset, findings }) =>
      asset.contentType === "text/javascript" &&
      hasRead(findings, catalog.filesOf(path)[0]!)
    );
  const hasOtherPage = [...assets].some(([path, { asset }]) =>
    asset.contentType === "text/html" && path !== index &&
    !catalog.publicPaths.has(path) && !isFragment(path)
  );
  return hasOtherPage ? undefined : index;
}

function explainUnpublished(
  path: string,
  { inventory: { catalog }, absorbed }: RunResult,
): AssetError {
  const ownPath = catalog.resolve(path);
  if (ownPath === undefined) return catalog.explainMissing(path, { path });

  const entry = absorbed.get(ownPath);
  if (entry === undefined) {
    return new AssetNotFoundError(
      "The asset is not published: it is no entry, and no entry refers to it",
      { path, fix: 'Add it to the "entries" option, unless it is a partial' },
    );
  }

  const kind = /\.(?:s?css|sass)$/.test(entry) ? "stylesheet" : "module";
  return new AssetNotFoundError(
    `The asset is not published: it is part of the ${kind} "${entry}"`,
    {
      path,
      fix:
        `Load "${entry}" instead, or name all that templates use in the "entries" option`,
    },
  );
}
