// What a rebuild means for a page that is open.
import type { Asset } from "../pipeline/asset.ts";
import { withoutFingerprint } from "../pipeline/body.ts";
import type { Snapshot } from "../snapshot/snapshot.ts";

/** The difference between two snapshots. */
export interface Change {
  /** Whether pages must load again. */
  readonly reloads: boolean;
  /** The logical path of an asset that is gone, if any is. */
  readonly removed: string | undefined;
  /** The new stylesheets and images, by unversioned URL. */
  readonly swaps: Readonly<Record<string, { url: string; integrity: string }>>;
}

/** What changed from `before` to `after`; `undefined` if nothing did. */
export function changeBetween(
  before: Snapshot,
  after: Snapshot,
): Change | undefined {
  const swapped: [Asset | undefined, Asset][] = [];
  const others: [Asset | undefined, Asset][] = [];
  const imported = new Set(
    [...after.contents.assets.values()].flatMap(({ imports }) =>
      imports.map((i) => i.path)
    ),
  );
  const removed = [...before.contents.assets.keys()]
    .find((path) =>
      !after.find(path) && !isSwappable(before.find(path)!.asset)
    );
  let reloads = removed !== undefined;
  for (const [path, { asset, stylesheets }] of after.contents.assets) {
    const earlier = before.find(path);
    const names = (list: typeof stylesheets) =>
      list.map(({ url }) => withoutFingerprint(url)).join();
    reloads ||=
      names(stylesheets) !== names(earlier?.stylesheets ?? stylesheets);
    if (earlier?.asset.fingerprint === asset.fingerprint) continue;
    const list = isSwappable(asset) && !imported.has(path) ? swapped : others;
    list.push([earlier?.asset, asset]);
  }
  if (!reloads && swapped.length + others.length === 0) return undefined;
  return {
    removed,
    reloads: reloads || others.some((pair) => !differsOnlyBy(swapped, pair)),
    swaps: Object.fromEntries(swapped.map(([, asset]) => {
      const { pathUnversioned, pathVersioned, fingerprint, integrity } = asset;
      // A pristine asset has only the one URL, which the browser has cached.
      const query = pathVersioned === pathUnversioned ? `?${fingerprint}` : "";
      return [pathUnversioned, { url: pathVersioned + query, integrity }];
    })),
  };
}

/** A font only shows through a stylesheet, which changes with it. */
function isSwappable({ contentType, isImage, isFont }: Asset): boolean {
  return contentType === "text/css" || isImage || isFont;
}

/** Whether a page changed only in how it names what is swapped. */
function differsOnlyBy(
  swapped: readonly [Asset | undefined, Asset][],
  [before, after]: [Asset | undefined, Asset],
): boolean {
  if (!before || after.contentType !== "text/html") return false;
  let { text } = before;
  for (const [earlier, asset] of swapped) {
    if (!earlier?.integrity) continue;
    text = text.replaceAll(earlier.pathVersioned, asset.pathVersioned);
  }
  const withoutIntegrity = (html: string) =>
    html.replace(/sha384-[\w+/]{64}/g, "");
  return withoutIntegrity(text) === withoutIntegrity(after.text);
}
