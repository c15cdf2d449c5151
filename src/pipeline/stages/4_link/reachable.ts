// Builds the entries, and then every asset that those refer to.
import { AssetError } from "../../../errors.ts";
import { LIMITS } from "../../../limits.ts";
import { configNotServed } from "../../../sources/project_root.ts";
import { formatSize } from "../../../text/bytes.ts";
import type { FinalFindings } from "../../jobs/findings.ts";
import { isEntryAt } from "../../jobs/probes.ts";
import type { BuiltAsset } from "../../results.ts";
import type { Run } from "../../run.ts";

/** The assets of a run, and the problems that belong to none of them. */
export interface Reachable {
  /** By logical path. */
  readonly assets: ReadonlyMap<string, BuiltAsset>;
  readonly errors: readonly AssetError[];
  readonly warnings: readonly AssetError[];
}

/** A logical path; or a joined asset, which cannot be built from its path. */
type Wanted = string | BuiltAsset;

/** Builds all that is to be published. It stops early if the bundles grow too large. */
export async function buildReachable(run: Run): Promise<Reachable> {
  const { catalog, inventory } = run;
  const assets = new Map<string, BuiltAsset>();
  const warnings: AssetError[] = [];
  const total = { modules: 0, bytes: 0 };

  // The loop also visits what it adds to the set.
  const queue = new Set<Wanted>(
    [...inventory.entries].filter((path) => isEntryAt(run, path)),
  );
  for (const wanted of queue) {
    if (typeof wanted === "string") {
      // The last good version of a broken asset may name a file that is gone.
      if (!catalog.has(wanted)) continue;
      if (inventory.isPrivate(wanted)) {
        warnings.push(configNotServed(wanted, { path: wanted }));
        continue;
      }
    }

    const built = typeof wanted === "string" ? await run.asset(wanted) : wanted;
    const { asset: { path }, findings, lastGood } = built;
    if (!assets.has(path)) assets.set(path, built);
    addReferences(queue, findings);
    if (!lastGood) continue;

    addReferences(queue, lastGood.findings);
    total.modules += lastGood.moduleCount;
    if (lastGood.moduleCount > 1) total.bytes += lastGood.body.size;
    if (total.modules > LIMITS.allModules || total.bytes > LIMITS.allBundles) {
      return { assets, errors: [tooManyBundles(path)], warnings };
    }
  }
  return { assets, errors: [], warnings };
}

function addReferences(queue: Set<Wanted>, findings: FinalFindings): void {
  for (const path of findings.linked) queue.add(path);
  for (const built of findings.embedded) {
    queue.add(built.joined ? built : built.asset.path);
  }
}

function tooManyBundles(path: string): AssetError {
  const size = formatSize(LIMITS.allBundles);
  return new AssetError(
    `Stopped here, as the bundles together are over the limit of ${LIMITS.allModules} modules or ${size}`,
    {
      path,
      fix:
        'Name what pages load in the "entries" option, or else every file is a bundle of its own',
    },
  );
}
