// Links the loader of islands. Its asset represents all the islands: building it
// publishes their files, and it carries the bundle that renders them on the server.
import { AssetError } from "../../../errors.ts";
import type { Island, Refusal } from "../../../islands/islands.ts";
import type { LinkContext } from "../../../pipeline/interface/mod.ts";
import type { ScriptBundle } from "../../../pipeline/interface/script_bundle.ts";
import { islandPlanOf } from "../plan/notes.ts";
import { renderersOf, writeLoader } from "./frameworks.ts";
import { bundleForServer } from "./server/mod.ts";

/** Writes the loader, and builds the islands for both sides. */
export async function linkIslands(context: LinkContext): Promise<ScriptBundle> {
  const { frameworks, refusals } = islandPlanOf(context);
  if (Object.keys(frameworks).length === 0) context.warn(noIslands(refusals));

  // The server's renderer for each island that has no errors.
  const renderers = new Map<string, string>();
  for (const [path, framework] of Object.entries(frameworks)) {
    const built = await context.build(path, () => ({ path }));
    if (built?.asset.errors.length === 0 && framework !== null) {
      renderers.set(path, renderersOf(framework).server);
    }
  }

  // Browsers get the last good version of a broken island, so the server must too.
  const previous = context.memory.islands as Map<string, Island> | undefined;
  const components = new Map<string, Island>();
  for (const path of Object.keys(frameworks)) {
    const lastGood = previous?.get(path);
    if (lastGood) components.set(path, lastGood);
  }
  for (const [path, island] of await bundleForServer(context, renderers)) {
    components.set(path, island);
  }

  context.memory.islands = components;
  return {
    parts: [writeLoader()],
    isModule: true,
    islands: { components, refusals: new Map(Object.entries(refusals)) },
  };
}

function noIslands(refusals: Readonly<Record<string, Refusal>>): AssetError {
  const lead = 'The "islands" option matches no component';
  const [first] = Object.entries(refusals);
  if (!first) {
    return new AssetError(lead, {
      path: "/",
      fix: 'Name a folder within a load path, such as "islands"',
    });
  }

  const [path, { reason, fix }] = first;
  return new AssetError(`${lead}, and of this script: ${reason}`, {
    path,
    fix,
  });
}
