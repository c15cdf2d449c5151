// A page that takes hot updates goes on running the files that it loaded, long
// after rebuilds have replaced them. Its stack traces need their source maps.
import type { DeferredMap } from "../assets/body.ts";
import type { Snapshot } from "../snapshot/snapshot.ts";
import { decodeText } from "../text/bytes.ts";

const MAX_SNAPSHOTS = 8;
/** Longer than any comment that names a map. */
const TAIL_BYTES = 2048;

/** The maps of the scripts of the latest snapshots that pages were made from. */
export class RunningMaps {
  /** For each snapshot, latest first: by the URL path of the script, and of the map. */
  #kept: ReadonlyMap<string, DeferredMap>[] = [];
  #latest: WeakRef<Snapshot> | undefined;

  /** Notes that a page loads scripts of `snapshot`. */
  keep(snapshot: Snapshot): void {
    if (this.#latest?.deref() === snapshot) return;
    this.#latest = new WeakRef(snapshot);

    const { deferred, assets } = snapshot.contents;
    const maps = new Map<string, DeferredMap>();
    for (const { url, bytes, contentType } of snapshot.bodies) {
      if (contentType !== "text/javascript") continue;
      const tail = decodeText(bytes.subarray(-TAIL_BYTES));
      const named = /\/\/# sourceMappingURL=(\S+)\n$/.exec(tail)?.[1] ?? "";
      const map = deferred.get(named) ??
        [...deferred.values()].find((each) => named.endsWith(each.url));
      if (map) maps.set(url, map).set(map.url, map);
    }
    for (const { asset } of assets.values()) {
      const map = maps.get(asset.pathVersioned);
      if (map) maps.set(asset.pathUnversioned, map);
    }
    this.#kept = [maps, ...this.#kept].slice(0, MAX_SNAPSHOTS);
  }

  /** The map at a URL path, or of the script there. */
  find(url: string): DeferredMap | undefined {
    return this.#kept.find((maps) => maps.has(url))?.get(url);
  }
}
