// Hands a script to the linker that the plan chose for it.
import type { Awaitable } from "../../async.ts";
import { AssetError } from "../../errors.ts";
import type {
  Bundle,
  FinishedBundle,
  LinkContext,
} from "../../pipeline/interface/mod.ts";
import { linkRequired } from "../sprockets/scripts.ts";
import { linkWithBundler } from "./bundler/link.ts";
import { linkClassic } from "./classic.ts";
import { linkClosures } from "./closures/link.ts";
import { linkInOneScope } from "./concat.ts";
import { linkHot } from "./hot/link.ts";
import { linkNativeModule } from "./importmap.ts";
import { linkIslands } from "./islands/link.ts";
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
  "sprockets": linkRequired,
  "iife": (bundle) => linkClosures(bundle, { isModule: false }),
  "closures": (bundle, { registry }) =>
    linkClosures(bundle, { isModule: true, registry }),
  "importmap": linkNativeModule,
  "bundler": (bundle, { isIsland }) =>
    linkWithBundler(bundle, { isModule: true, isIsland }),
  "bundler-iife": (bundle) => linkWithBundler(bundle, { isModule: false }),
  "islands": linkIslands,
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
    ? await linkHot(bundle, {
      linker,
      hot,
      isIsland,
    })
    : await LINKERS[linker](bundle, decision);
  if (renderer) return await withRenderer(bundle, linked, renderer);
  return "parts" in linked ? await completePrecache(bundle, linked) : linked;
}
