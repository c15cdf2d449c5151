// What a new snapshot means for open pages, but for the modules that they replace.
import type { Asset } from "../assets/asset.ts";
import { withoutFingerprint } from "../assets/fingerprints.ts";
import type { Change, Swap } from "../browser_code/protocol.ts";
import type { Published, Snapshot } from "../snapshot/snapshot.ts";

/** What is known of the assets beyond the snapshots. */
export interface Knowledge {
  /** Whether the entry at a logical path takes hot updates, before and after. */
  isHot(path: string): boolean;
  /** Whether a page that is open may have loaded it as a file of its own. */
  mayBeLoaded(asset: Asset): boolean;
}

type Pair = readonly [before: Published | undefined, after: Published];

/** What changed from `before` to `after`. */
export function changeBetween(
  before: Snapshot,
  after: Snapshot,
  { isHot, mayBeLoaded }: Knowledge,
): Change {
  const imported = new Set(
    [...after.contents.assets.values()]
      .flatMap(({ imports }) => imports.map(({ path }) => path)),
  );
  const [swapped, updated, others]: [Pair[], Pair[], Pair[]] = [[], [], []];
  for (const [path, now] of after.contents.assets) {
    const earlier = before.find(path);
    const isSame = earlier?.asset.fingerprint === now.asset.fingerprint &&
      sheetNamesOf(earlier) === sheetNamesOf(now);
    if (isSame) continue;

    const pair: Pair = [earlier, now];
    if (isHot(path)) updated.push(pair);
    else if (isSwappable(now.asset) && !imported.has(path)) swapped.push(pair);
    else if (mayBeLoaded(now.asset)) others.push(pair);
  }

  const removed = [...before.contents.assets.values()].map(({ asset }) => asset)
    .find((asset) =>
      !after.find(asset.path) && !isSwappable(asset) && mayBeLoaded(asset)
    );
  return {
    removed: removed?.path,
    reloads: removed !== undefined ||
      others.some((page) => !differsOnlyBy(page, { swapped, updated })),
    entries: updated.map(([, { asset }]) => asset.pathUnversioned),
    swaps: swapsOf(swapped.map(([, { asset }]) => asset)),
  };
}

/** What has pages use these versions of stylesheets or images. */
export function swapsOf(assets: readonly Asset[]): Record<string, Swap> {
  return Object.fromEntries(assets.map((asset) => {
    const { pathUnversioned, pathVersioned, fingerprint, integrity } = asset;
    // A pristine asset has only the one URL, which the browser has cached.
    const query = pathVersioned === pathUnversioned ? `?${fingerprint}` : "";
    return [pathUnversioned, { url: pathVersioned + query, integrity }];
  }));
}

function sheetNamesOf({ stylesheets }: Published): string {
  return stylesheets.map(({ url }) => withoutFingerprint(url)).join();
}

/** A font only shows through a stylesheet, which changes with it. */
function isSwappable({ contentType, isImage, isFont }: Asset): boolean {
  return contentType === "text/css" || isImage || isFont;
}

/** Whether a page changed only in how it names what is swapped or updated. */
function differsOnlyBy(
  [before, after]: Pair,
  { swapped, updated }: { swapped: readonly Pair[]; updated: readonly Pair[] },
): boolean {
  if (!before || after.asset.contentType !== "text/html") return false;

  let { text } = before.asset;
  for (const [earlier, { asset }] of [...swapped, ...updated]) {
    if (!earlier?.asset.integrity) continue;
    text = text.replaceAll(earlier.asset.pathVersioned, asset.pathVersioned);
  }
  // An entry that is updated sees to its own links.
  const companions = updated.flat().flatMap((entry) =>
    entry ? [...entry.stylesheets, ...entry.preloads] : []
  ).map(({ url }) => url);
  const essenceOf = (html: string): string =>
    html.replace(/sha384-[\w+/]{64}/g, "").replace(
      /<link [^>]*>\n?/g,
      (tag) => companions.some((url) => tag.includes(url)) ? "" : tag,
    );
  return essenceOf(text) === essenceOf(after.asset.text);
}
