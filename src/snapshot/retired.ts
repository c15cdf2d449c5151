import { type Body, otherVersions } from "../assets/body.ts";
import { withoutFingerprint } from "../assets/fingerprints.ts";
import { canonicalPath } from "../sources/paths.ts";
import type { Route, Snapshot } from "./snapshot.ts";

const LIFETIME_MS = 60 * 60 * 1000;
const MAX_BYTES = 32 * 1024 * 1024;
/** Under `dev` each save makes a version, and open pages soon update to it. */
const MAX_VERSIONS_IN_DEV = 20;
/** What keeping a body costs beside its bytes. */
const OVERHEAD_BYTES = 2048;

/**
 * Versions that a rebuild replaced, kept so that pages already open still get
 * their chunks. Those of the latest rebuild stay whatever their size.
 */
export class Retired {
  /** By URL, oldest first. */
  readonly #kept = new Map<string, Route & { body: Body; until: number }>();

  readonly #maxVersions: number;

  constructor({ dev }: { dev: boolean }) {
    this.#maxVersions = dev ? MAX_VERSIONS_IN_DEV : Infinity;
  }

  /** Serves `body` for a while. */
  keep(body: Body): void {
    const until = Date.now() + LIFETIME_MS;
    this.#kept.delete(body.url);
    this.#kept.set(body.url, { body, isVersioned: true, until });
  }

  /** Keeps what `previous` served and `next` does not, and drops the oldest. */
  update(previous: Snapshot | undefined, next: Snapshot): void {
    const now = Date.now();
    const replaced = new Set(previous ? replacedBodies(previous, next) : []);
    for (const body of replaced) this.keep(body);

    const versionCounts = new Map<string | undefined, number>();
    let size = 0;
    const newestFirst = [...this.#kept.values()].reverse();
    for (const { body, until } of newestFirst) {
      const name = withoutFingerprint(body.url);
      const versions = (versionCounts.get(name) ?? 0) + 1;
      versionCounts.set(name, versions);
      size += body.size + OVERHEAD_BYTES;

      // The latest rebuild to replace anything is exempt from the limits.
      const isExempt = replaced.size === 0 || replaced.has(body);
      const isOverLimit = size > MAX_BYTES || versions > this.#maxVersions;
      const isNeedless = until <= now || next.route(body.url) !== undefined;
      if (isNeedless || (isOverLimit && !isExempt)) this.#kept.delete(body.url);
    }
  }

  /** What is still served at a URL path. */
  route(urlPath: string): Route | undefined {
    if (this.#kept.size === 0) return undefined;
    const route = this.#kept.get(canonicalPath(urlPath));
    return route && route.until > Date.now() ? route : undefined;
  }

  /** Every body that is kept. */
  bodies(): Body[] {
    return [...this.#kept.values()].map(({ body }) => body);
  }

  /** What was served under the name of `body` before it. */
  earlierVersions(body: Body): Body[] {
    return otherVersions(body, this.bodies());
  }
}

/** The versioned bodies that `previous` serves and `next` does not. */
function replacedBodies(previous: Snapshot, next: Snapshot): Body[] {
  return previous.bodies.filter(({ url }) =>
    !next.route(url) && previous.route(url)?.isVersioned
  );
}
