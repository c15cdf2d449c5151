// Ties an island to its renderer. The two must use the same copy of their
// framework, so the last good version of a broken island keeps its old renderer.
import { companionOf } from "../../../assets/loading.ts";
import type {
  Bundle,
  FinishedBundle,
  LinkContext,
} from "../../../pipeline/interface/mod.ts";

/**
 * Builds the module at `rendererPath`, and makes it the first of an island's
 * preloads. That position is how the renderer is found: the island's HTML lists
 * the component and then its preloads (src/islands/html.ts), and the loader
 * imports the first two as the component and the renderer.
 */
export async function withRendererAsFirstPreload(
  context: LinkContext,
  island: Bundle | FinishedBundle,
  rendererPath: string,
): Promise<Bundle | FinishedBundle> {
  const place = () => ({ path: context.path });
  const renderer = await context.build(rendererPath, place);
  if (!renderer) return island;
  for (const error of renderer.asset.errors) context.report(error);

  const rendererFirst = [
    companionOf(renderer.asset),
    ...(island.preloads ?? []),
    ...renderer.preloads,
  ];
  const byUrl = new Map(rendererFirst.map((preload) => [preload.url, preload]));
  return { ...island, preloads: [...byUrl.values()] };
}
