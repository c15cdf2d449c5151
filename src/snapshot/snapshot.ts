import type { AssetError } from "../errors.ts";
import { type Body, withoutFingerprint } from "../pipeline/body.ts";
import type { Loadable } from "../pipeline/contexts.ts";
import { decodePath, encodePath, logicalPath } from "../sources/paths.ts";

/** An asset that a snapshot serves. */
export interface Published extends Loadable {
  /** Absent if it is broken and has no earlier version. */
  readonly body: Body | undefined;
  /** Whether another asset names it by its unversioned URL. */
  readonly isLinked: boolean;
}

/** What is served at one URL. */
export interface Route {
  /** Absent for a broken asset with no earlier version. */
  readonly body: Body | undefined;
  readonly isVersioned: boolean;
  /** Absent for chunks, source maps and earlier versions. */
  readonly published?: Published;
}

/** What a snapshot is made of. */
export interface SnapshotContents {
  readonly prefix: string;
  readonly assets: ReadonlyMap<string, Published>;
  /** Bodies that have only a versioned URL: chunks, maps, earlier versions. */
  readonly extras: readonly Body[];
  readonly errors: readonly AssetError[];
  readonly warnings: readonly AssetError[];
  /** The error for a logical path that is not among `assets`. */
  explainMissing(path: string): AssetError;
}

const INDEX = "index.html";

/** Everything that is served after one run. It never changes. */
export class Snapshot {
  /** What it was made of. */
  readonly contents: SnapshotContents;
  readonly #routes = new Map<string, Route>();
  /** The unversioned form of every URL that has a fingerprint. */
  readonly #versionedNames = new Set<string | undefined>();

  constructor(contents: SnapshotContents) {
    this.contents = contents;
    for (const body of contents.extras) this.#addVersioned({ body });
    for (const published of contents.assets.values()) {
      const { asset: { pathUnversioned: url }, body } = published;
      const route = { body, isVersioned: false, published };
      this.#routes.set(url, route);
      this.#versionedNames.add(url);
      if (url.endsWith(`/${INDEX}`)) {
        this.#routes.set(url.slice(0, -INDEX.length), route);
      }
    }
    for (const published of contents.assets.values()) {
      const { asset, body } = published;
      if (body && body.url !== asset.pathUnversioned) {
        this.#addVersioned({ body, published });
      }
    }
  }

  /** The asset at a logical path; throws if there is none. */
  get(path: string): Published {
    if (typeof path !== "string") {
      throw new TypeError(`An asset's path is a string, not ${typeof path}`);
    }
    const { assets, explainMissing } = this.contents;
    const published = assets.get(path) ?? assets.get(logicalPath(path));
    if (!published) throw explainMissing(logicalPath(path));
    return published;
  }

  /** What is served at a URL path, however that is percent-encoded. */
  route(urlPath: string): Route | undefined {
    return this.#routes.get(urlPath) ?? this.#routes.get(canonical(urlPath));
  }

  /** Whether a URL path that has no route still looks like one of ours. */
  isOtherVersion(urlPath: string): boolean {
    const name = withoutFingerprint(canonical(urlPath));
    const { prefix } = this.contents;
    return name !== undefined && (this.#versionedNames.has(name) ||
      prefix !== "" && name.startsWith(`${prefix}/`));
  }

  #addVersioned(route: { body: Body; published?: Published }): void {
    this.#routes.set(route.body.url, { ...route, isVersioned: true });
    this.#versionedNames.add(withoutFingerprint(route.body.url));
  }
}

function canonical(urlPath: string): string {
  return encodePath(decodePath(urlPath));
}
