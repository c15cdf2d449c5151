import { type Body, otherVersions } from "../assets/body.ts";
import { withoutFingerprint } from "../assets/fingerprints.ts";
import { canonicalPath } from "../sources/paths.ts";
import type { Route, Snapshot } from "./snapshot.ts";

const LIFETIME_MS = 60 * 60 * 1000;
const MAX_BYTES = 32 * 1024 * 1024;
/** Under `dev` there is a version for each save, and open pages follow along. */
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

  /** Takes in what `next` no longer serves, and lets the oldest go. */
  update(previous: Snapshot | undefined, next: Snapshot): void {
    const now = Date.now();
    const replaced = (previous?.bodies ?? [])
      .filter(({ url }) =>
        !next.route(url) && previous!.route(url)?.isVersioned
      );
    for (const body of replaced) this.keep(body);

    const counts = new Map<string | undefined, number>();
    const isFresh = new Set(replaced);
    let size = 0;
    for (const { body, until } of [...this.#kept.values()].reverse()) {
      size += body.size + OVERHEAD_BYTES;
      const name = withoutFingerprint(body.url);
      counts.set(name, (counts.get(name) ?? 0) + 1);
      const isExcess =
        (size > MAX_BYTES || counts.get(name)! > this.#maxVersions) &&
        replaced.length > 0 && !isFresh.has(body);
      if (isExcess || until <= now || next.route(body.url)) {
        this.#kept.delete(body.url);
      }
    }
  }

  /** What is still served at a URL path. */
  route(urlPath: string): Route | undefined {
    if (this.#kept.size === 0) return undefined;
    const route = this.#kept.get(canonicalPath(urlPath));
    return route && route.until > Date.now() ? route : undefined;
  }

  /** All that is kept. */
  bodies(): Body[] {
    return [...this.#kept.values()].map(({ body }) => body);
  }

  /** What was served under the name of `body` before it. */
  earlierVersions(body: Body): Body[] {
    return otherVersions(body, this.bodies());
  }
}
