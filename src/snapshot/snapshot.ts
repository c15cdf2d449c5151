import { type Body, type DeferredMap, otherVersions } from "../assets/body.ts";
import { withoutFingerprint } from "../assets/fingerprints.ts";
import type { Loadable } from "../assets/loading.ts";
import type { AssetError } from "../errors.ts";
import type { Islands } from "../islands/islands.ts";
import { LOADER_PATH } from "../islands/paths.ts";
import {
  alphabetically,
  canonicalPath,
  logicalPath,
  packageOf,
} from "../sources/paths.ts";
import { globMatcher } from "../sources/patterns.ts";

/** An asset of a snapshot. */
export interface Published extends Loadable {
  /** Absent if it is broken with no earlier version, or left out of a dump. */
  readonly body: Body | undefined;
  /** Whether a dump needs it under its plain name as well. */
  readonly hasPlainName: boolean;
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
  /** The `base` option, with which every URL here starts. */
  readonly base: string;
  readonly prefix: string;
  /** The logical path of the page for navigations that match nothing. */
  readonly fallback: string | undefined;
  /** The names in the import map, if scripts load through one. */
  readonly pins: ReadonlyMap<string, string> | undefined;
  /** Absent without the `islands` option. */
  readonly islands: Islands | undefined;
  /** By logical path. */
  readonly assets: ReadonlyMap<string, Published>;
  /** Logical paths by served path, such as `/app.scss` for `/app.css`. */
  readonly aliases: ReadonlyMap<string, string>;
  /** Bodies that have only one URL: chunks, maps, and copies outside the prefix. */
  readonly extras: readonly Body[];
  /** Source maps that are only made when asked for, under `dev`, by URL. */
  readonly deferred: ReadonlyMap<string, DeferredMap>;
  /** The bodies of earlier releases. */
  readonly earlier: readonly Body[];
  readonly errors: readonly AssetError[];
  readonly warnings: readonly AssetError[];
  /** The error for a logical path that is not among `assets`. */
  explainMissing(path: string): AssetError;
}

const INDEX = "index.html";
const LOADABLE = /^text\/(?:css|javascript)$/;

/** Everything that is served after one run. It never changes. */
export class Snapshot {
  /** What it was made of. */
  readonly contents: SnapshotContents;
  /** Each body of this release. */
  readonly bodies: readonly Body[];
  readonly #routes = new Map<string, Route>();
  /**
   * Whether a request's path that starts with the base must still have its
   * base. Not so if a URL such as `/base/base/a.js` makes that ambiguous.
   */
  readonly #isBaseUnambiguous: boolean;
  readonly #matches = new Map<string, readonly Published[]>();
  #versionedNames: Set<string | undefined> | undefined;

  constructor(contents: SnapshotContents) {
    this.contents = contents;

    for (const body of [...contents.earlier, ...contents.extras]) {
      const isVersioned = body.url.includes(body.fingerprint);
      this.#routes.set(body.url, { body, isVersioned });
    }

    const bodies = new Map(contents.extras.map((body) => [body.url, body]));
    for (const published of contents.assets.values()) {
      if (!this.#isServed(published)) continue;
      this.#addRoutes(published);
      if (published.body) bodies.set(published.body.url, published.body);
    }
    this.bodies = [...bodies.values()];

    const { base, prefix } = contents;
    const doubled = `${base}${base}/`;
    this.#isBaseUnambiguous = base !== "" &&
      ![`${base}${prefix}/`, ...this.#routes.keys()]
        .some((url) => url.startsWith(doubled));
  }

  /** A copy of this snapshot in which every deferred source map is made. */
  async completed(): Promise<Snapshot> {
    const extras = [...this.contents.extras];
    for (const { make } of this.contents.deferred.values()) {
      extras.push(await make());
    }
    return new Snapshot({ ...this.contents, extras, deferred: new Map() });
  }

  /** The asset at a logical path, if there is one. */
  find(path: string): Published | undefined {
    const { assets, aliases } = this.contents;
    return assets.get(path) ?? assets.get(aliases.get(path)!);
  }

  /** The asset at a path that a user wrote; throws if there is none. */
  get(path: string): Published {
    if (typeof path !== "string") {
      throw new TypeError(`An asset's path is a string, not ${typeof path}`);
    }
    const published = this.find(path) ?? this.find(logicalPath(path));
    if (!published) throw this.contents.explainMissing(logicalPath(path));
    return published;
  }

  /** The scripts and stylesheets that a glob matches, alphabetically. */
  match(glob: string): readonly Published[] {
    const cached = this.#matches.get(glob);
    if (cached) return cached;

    const { assets, aliases, islands } = this.contents;
    const pattern = globMatcher(logicalPath(glob));
    const names = [...assets.keys(), ...aliases.keys()]
      .filter((name) => pattern.test(name)).sort(alphabetically);
    const matches = [...new Set(names.map((name) => this.find(name)!))]
      .filter((published) => isMatchable(published, islands));
    this.#matches.set(glob, matches);
    return matches;
  }

  /**
   * A request's path with the base, as the browser has it. A proxy strips the
   * base, but in development there may be no proxy.
   */
  publicPath(requestPath: string): string {
    const { base } = this.contents;
    const hasBase = this.#isBaseUnambiguous &&
      `${requestPath}/`.startsWith(`${base}/`);
    return hasBase ? requestPath : base + requestPath;
  }

  /** What is served at a URL path, however that is percent-encoded. */
  route(urlPath: string): Route | undefined {
    return this.#routes.get(urlPath) ??
      this.#routes.get(canonicalPath(urlPath));
  }

  /**
   * Whether a URL path that has no route looks like another version of an
   * asset: it has a fingerprint, and a known name or the prefix.
   */
  isOtherVersion(urlPath: string): boolean {
    const name = withoutFingerprint(canonicalPath(urlPath));
    if (name === undefined) return false;

    this.#versionedNames ??= new Set(
      [...this.#routes.keys()].map((url) => withoutFingerprint(url) ?? url),
    );
    if (this.#versionedNames.has(name)) return true;

    const { base, prefix } = this.contents;
    return prefix !== "" && name.startsWith(`${base}${prefix}/`);
  }

  /** What earlier releases served under the name of `body`. */
  earlierVersions(body: Body): Body[] {
    return otherVersions(body, this.contents.earlier);
  }

  /** A broken asset is served too, if only as an error. */
  #isServed({ asset, body }: Published): boolean {
    if (asset.errors.length === 0) return body !== undefined;
    // A source that lost its name to a real file must not take it back.
    return !this.#routes.get(asset.pathUnversioned)?.published;
  }

  /** Routes an asset's plain URL, an index's folder, and its versioned URL. */
  #addRoutes(published: Published): void {
    const { asset: { pathUnversioned: url }, body } = published;
    const route = { body, isVersioned: false, published };
    if (!this.#routes.get(url)?.isVersioned) this.#routes.set(url, route);

    if (url.endsWith(`/${INDEX}`)) {
      this.#routes.set(url.slice(0, -INDEX.length), route);
    }
    if (body && body.url !== url) {
      this.#routes.set(body.url, { body, isVersioned: true, published });
    }
  }
}

/**
 * Whether a glob may match an asset: one of the app's own that a tag can load.
 */
function isMatchable(
  { asset, hasPlainName }: Published,
  islands: Islands | undefined,
): boolean {
  const { path, contentType, isEntry } = asset;
  return (isEntry || hasPlainName) && LOADABLE.test(contentType) &&
    path !== LOADER_PATH && !islands?.components.has(path) &&
    packageOf(path) === undefined;
}
