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
import { concatenate, loadInOrder } from "./concat.ts";
import { linkHot } from "./hot/link.ts";
import { linkNativeModule } from "./importmap.ts";
import { linkIslands } from "./islands/link.ts";
import { withRendererAsFirstPreload } from "./islands/renderer.ts";
import { decisionFor } from "./plan/mod.ts";
import type { Decision, LinkerName } from "./plan/notes.ts";
import { completePrecache } from "./precache.ts";
import { scriptOf } from "./script.ts";

/** The `link` hook. */
export async function linkScript(
  context: LinkContext,
): Promise<Bundle | FinishedBundle> {
  const decision = await decisionFor(context, context.path);
  for (const { reason, ...details } of decision.errors ?? []) {
    context.report(new AssetError(reason, details));
  }

  const bundle = await runLinker(context, decision);
  if (decision.renderer) {
    return await withRendererAsFirstPreload(context, bundle, decision.renderer);
  }
  return "parts" in bundle ? await completePrecache(context, bundle) : bundle;
}

function runLinker(
  context: LinkContext,
  { linker, hot, isIsland, registry }: Decision,
): Awaitable<Bundle | FinishedBundle> {
  if (hot) return linkHot(context, { linker, hot, isIsland });

  switch (linker) {
    case "classic":
      return linkClassic(context);
    case "concat":
    case "sprockets":
      return linkInOneScope(context, linker);
    case "iife":
      return linkClosures(context, { isModule: false });
    case "closures":
      return linkClosures(context, { isModule: true, registry });
    case "importmap":
      return linkNativeModule(context);
    case "bundler":
      return linkWithBundler(context, { isModule: true, isIsland });
    case "bundler-iife":
      return linkWithBundler(context, { isModule: false });
    case "islands":
      return linkIslands(context);
  }
}

/**
 * Joins scripts in one scope. Sprockets' rules apply if any of them has
 * directives that require files: the entry, or a script that it imports.
 */
async function linkInOneScope(
  context: LinkContext,
  linker: LinkerName,
): Promise<Bundle> {
  if (linker === "concat") {
    const modules = await loadInOrder(context);
    if (!modules) return { parts: [] };
    const hasDirectives = modules.some((module) =>
      scriptOf(module)?.requirements
    );
    if (!hasDirectives) return concatenate(context, modules);
  }
  return await linkRequired(context);
}
