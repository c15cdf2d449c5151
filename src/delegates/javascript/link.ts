// Hands a script to the linker that the plan chose for it.
import { AssetError } from "../../errors.ts";
import type {
  Bundle,
  FinishedBundle,
  LinkContext,
} from "../../pipeline/contexts.ts";
import type { Awaitable } from "../../pipeline/delegate.ts";
import { linkWithBundler } from "./bundler/link.ts";
import { linkClassic } from "./classic.ts";
import { linkClosures } from "./closures/link.ts";
import { linkInOneScope } from "./concat.ts";
import { linkNativeModule } from "./importmap.ts";
import { withRenderer } from "./islands/renderer.ts";
import { decisionFor } from "./plan/mod.ts";
import type { Decision, LinkerName } from "./plan/notes.ts";
import { completePrecache } from "./precache.ts";

const LINKERS: Record<
  LinkerName,
  (
    bundle: LinkContext,
    decision: Decision,
  ) => Awaitable<Bundle | FinishedBundle>
> = {
  "classic": linkClassic,
  "concat": linkInOneScope,
  "sprockets": async (bundle) =>
    (await import("../sprockets/scripts.ts")).linkRequired(bundle),
  "iife": (bundle) => linkClosures(bundle, { isModule: false }),
  "closures": (bundle, { registry }) =>
    linkClosures(bundle, { isModule: true, registry }),
  "importmap": linkNativeModule,
  "bundler": (bundle, { isIsland }) =>
    linkWithBundler(bundle, { isModule: true, isIsland }),
  "bundler-iife": (bundle) => linkWithBundler(bundle, { isModule: false }),
  "islands": async (bundle) =>
    (await import("./islands/link.ts")).linkIslands(bundle),
};

/** The `link` hook. */
export async function linkScript(
  bundle: LinkContext,
): Promise<Bundle | FinishedBundle> {
  const decision = await decisionFor(bundle, bundle.path);
  for (const { reason, ...details } of decision.errors ?? []) {
    bundle.report(new AssetError(reason, details));
  }
  const { linker, hot, isIsland, renderer } = decision;
  const linked = hot
    ? await (await import("./hot/link.ts")).linkHot(bundle, {
      linker,
      hot,
      isIsland,
    })
    : await LINKERS[linker](bundle, decision);
  if (renderer) return await withRenderer(bundle, linked, renderer);
  return "parts" in linked ? await completePrecache(bundle, linked) : linked;
}
