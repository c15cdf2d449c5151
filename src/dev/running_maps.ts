// A page that takes hot updates goes on running the files that it loaded, long
// after rebuilds have replaced them. Its stack traces need their source maps.
import type { DeferredMap } from "../assets/body.ts";
import type { Snapshot } from "../snapshot/snapshot.ts";
import { decodeText } from "../text/bytes.ts";

const MAX_SNAPSHOTS = 8;
/** Longer than any comment that names a map. */
const TAIL_BYTES = 2048;
const MAP_COMMENT = /\/\/# sourceMappingURL=(\S+)\n$/;

/**
 * Keeps the source maps of the last few snapshots that pages loaded scripts
 * from.
 */
export class RunningMaps {
  /** The `mapsOf` each snapshot, latest first. */
  #kept: ReadonlyMap<string, DeferredMap>[] = [];
  #latest: WeakRef<Snapshot> | undefined;

  /** Notes that a page loads scripts of `snapshot`. */
  keep(snapshot: Snapshot): void {
    if (this.#latest?.deref() === snapshot) return;
    this.#latest = new WeakRef(snapshot);
    this.#kept = [mapsOf(snapshot), ...this.#kept].slice(0, MAX_SNAPSHOTS);
  }

  /** Finds a source map by its own URL path, or by that of its script. */
  find(url: string): DeferredMap | undefined {
    return this.#kept.find((maps) => maps.has(url))?.get(url);
  }
}

/** The source map of each script, by the URL paths of the script and of the map. */
function mapsOf(snapshot: Snapshot): Map<string, DeferredMap> {
  const { deferred, assets } = snapshot.contents;
  const maps = new Map<string, DeferredMap>();
  for (const { url, bytes, contentType } of snapshot.bodies) {
    if (contentType !== "text/javascript") continue;
    const tail = decodeText(bytes.subarray(-TAIL_BYTES));
    const mapUrl = MAP_COMMENT.exec(tail)?.[1] ?? "";
    const map = deferred.get(mapUrl) ??
      [...deferred.values()].find(({ url }) => mapUrl.endsWith(url));
    if (map) maps.set(url, map).set(map.url, map);
  }

  for (const { asset } of assets.values()) {
    const map = maps.get(asset.pathVersioned);
    if (map) maps.set(asset.pathUnversioned, map);
  }
  return maps;
}
