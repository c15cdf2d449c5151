// Compares two snapshots, to tell open pages what to swap and whether to reload.
// Hot modules are left to updates.ts.
import type { Asset } from "../assets/asset.ts";
import { withoutFingerprint } from "../assets/fingerprints.ts";
import type { Change, Swap } from "../browser_code/protocol.ts";
import type { Published, Snapshot } from "../snapshot/snapshot.ts";

/** What the comparison needs to know that the snapshots do not say. */
export interface AssetFacts {
  /** Whether the entry at a logical path takes hot updates in both snapshots. */
  isHot(path: string): boolean;
  /** Whether an open page may have loaded `asset` by its own URL. */
  mayBeLoaded(asset: Asset): boolean;
}

/** A changed asset. A new one has no `before`. */
type Pair = readonly [before: Published | undefined, after: Published];

/** The changed assets, by how a page gets the new version. */
interface ChangedAssets {
  /** Stylesheets, images and fonts, whose URLs the client replaces. */
  readonly swapped: Pair[];
  /** Entries that take hot updates. */
  readonly hot: Pair[];
  /** Assets that only a reload can replace. */
  readonly others: Pair[];
}

const INTEGRITY = /sha384-[\w+/]{64}/g;
const LINK_TAG = /<link [^>]*>\n?/g;

/** What open pages must do to get from the snapshot `before` to `after`. */
export function changeBetween(
  before: Snapshot,
  after: Snapshot,
  facts: AssetFacts,
): Change {
  const changed = findChanged(before, after, facts);
  const removed = findRemoved(before, after, facts);
  const reloads = removed !== undefined ||
    changed.others.some((pair) => !differsOnlyInReferences(pair, changed));
  return {
    removed: removed?.path,
    reloads,
    entries: changed.hot.map(([, { asset }]) => asset.pathUnversioned),
    swaps: swapsOf(changed.swapped.map(([, { asset }]) => asset)),
  };
}

/** The swaps that make pages load these versions of stylesheets or images. */
export function swapsOf(assets: readonly Asset[]): Record<string, Swap> {
  return Object.fromEntries(assets.map((asset) => {
    const { pathUnversioned, pathVersioned, fingerprint, integrity } = asset;
    // A pristine asset has only the one URL, which the browser has cached.
    const query = pathVersioned === pathUnversioned ? `?${fingerprint}` : "";
    return [pathUnversioned, { url: pathVersioned + query, integrity }];
  }));
}

function findChanged(
  before: Snapshot,
  after: Snapshot,
  { isHot, mayBeLoaded }: AssetFacts,
): ChangedAssets {
  const imported = new Set(
    [...after.contents.assets.values()]
      .flatMap(({ imports }) => imports.map(({ path }) => path)),
  );

  const changed: ChangedAssets = { swapped: [], hot: [], others: [] };
  for (const [path, current] of after.contents.assets) {
    const previous = before.find(path);
    const isSame = previous?.asset.fingerprint === current.asset.fingerprint &&
      stylesheetNamesOf(previous) === stylesheetNamesOf(current);
    if (isSame) continue;

    const pair: Pair = [previous, current];
    if (isHot(path)) {
      changed.hot.push(pair);
    } else if (isSwappable(current.asset) && !imported.has(path)) {
      changed.swapped.push(pair);
    } else if (mayBeLoaded(current.asset)) {
      changed.others.push(pair);
    }
  }
  return changed;
}

/** The first asset whose removal makes pages reload. */
function findRemoved(
  before: Snapshot,
  after: Snapshot,
  { mayBeLoaded }: AssetFacts,
): Asset | undefined {
  for (const { asset } of before.contents.assets.values()) {
    if (after.find(asset.path) || isSwappable(asset)) continue;
    if (mayBeLoaded(asset)) return asset;
  }
  return undefined;
}

function stylesheetNamesOf({ stylesheets }: Published): string {
  return stylesheets.map(({ url }) => withoutFingerprint(url)).join();
}

/** Fonts count, as the stylesheet that names a changed font changes too. */
function isSwappable({ contentType, isImage, isFont }: Asset): boolean {
  return contentType === "text/css" || isImage || isFont;
}

/** Whether an HTML page changed only in its references to swapped or hot assets. */
function differsOnlyInReferences(
  [before, after]: Pair,
  { swapped, hot }: ChangedAssets,
): boolean {
  if (!before || after.asset.contentType !== "text/html") return false;

  let oldHtml = before.asset.text;
  for (const [previous, { asset }] of [...swapped, ...hot]) {
    if (!previous?.asset.integrity) continue;
    const oldUrl = previous.asset.pathVersioned;
    oldHtml = oldHtml.replaceAll(oldUrl, asset.pathVersioned);
  }

  // A hot entry adds and removes its own `<link>`s, so they need no reload.
  const linkUrls = hot.flat()
    .flatMap((entry) => entry ? [...entry.stylesheets, ...entry.preloads] : [])
    .map(({ url }) => url);
  return normalize(oldHtml, linkUrls) === normalize(after.asset.text, linkUrls);
}

/** `html` without integrity hashes, and without the `<link>`s to `linkUrls`. */
function normalize(html: string, linkUrls: readonly string[]): string {
  const isListed = (tag: string) => linkUrls.some((url) => tag.includes(url));
  return html
    .replace(INTEGRITY, "")
    .replace(LINK_TAG, (tag) => isListed(tag) ? "" : tag);
}
