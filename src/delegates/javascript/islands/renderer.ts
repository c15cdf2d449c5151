// Ties an island to its renderer. The two must have the same copy of their
// framework, so the last good version of a broken island keeps the one it had.
import { companionOf } from "../../../assets/loading.ts";
import type {
  Bundle,
  FinishedBundle,
  LinkContext,
} from "../../../pipeline/interface/mod.ts";

/** `linked`, with the module at `renderer` as the first of its preloads. */
export async function withRenderer(
  bundle: LinkContext,
  linked: Bundle | FinishedBundle,
  renderer: string,
): Promise<Bundle | FinishedBundle> {
  const built = await bundle.build(renderer, () => ({ path: bundle.path }));
  if (!built) return linked;
  const { asset, preloads } = built;
  for (const error of asset.errors) bundle.report(error);

  const all = [companionOf(asset), ...linked.preloads ?? [], ...preloads];
  const byUrl = new Map(all.map((each) => [each.url, each]));
  return { ...linked, preloads: [...byUrl.values()] };
}
