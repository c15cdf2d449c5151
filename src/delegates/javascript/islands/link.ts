// Links the loader. Its output stands for all the islands: it has their files
// published, and carries what renders them on the server.
import { AssetError } from "../../../errors.ts";
import type { Island } from "../../../islands/islands.ts";
import type { LinkContext } from "../../../pipeline/interface/mod.ts";
import type { ScriptBundle } from "../../../pipeline/interface/script_bundle.ts";
import { islandPlanOf } from "../plan/notes.ts";
import { renderersOf, writeLoader } from "./frameworks.ts";
import { bundleForServer } from "./server/mod.ts";

/** Writes the loader, and builds the islands for both sides. */
export async function linkIslands(bundle: LinkContext): Promise<ScriptBundle> {
  const { frameworks, refusals } = islandPlanOf(bundle);
  if (Object.keys(frameworks).length === 0) bundle.warn(noIslands(refusals));

  const sound = new Map<string, string>();
  for (const [path, framework] of Object.entries(frameworks)) {
    if (await builds(bundle, path) && framework !== null) {
      sound.set(path, renderersOf(framework).server);
    }
  }
  const earlier = bundle.memory.islands as Map<string, Island> | undefined;
  const components = new Map<string, Island>();
  // The browser gets the last good version of a broken one, so the server must.
  for (const path of Object.keys(frameworks)) {
    const lastGood = earlier?.get(path);
    if (lastGood) components.set(path, lastGood);
  }
  for (const entry of await bundleForServer(bundle, sound)) {
    components.set(...entry);
  }

  bundle.memory.islands = components;
  return {
    parts: [writeLoader()],
    isModule: true,
    islands: { components, refusals: new Map(Object.entries(refusals)) },
  };
}

/** Has the script at `path` published; `false` if it has errors. */
async function builds(bundle: LinkContext, path: string): Promise<boolean> {
  const built = await bundle.build(path, () => ({ path }));
  return built?.asset.errors.length === 0;
}

function noIslands(refusals: object): AssetError {
  const [path, refusal] = Object.entries(refusals)[0] ?? [];
  const lead = 'The "islands" option matches no component';
  return path === undefined
    ? new AssetError(lead, {
      path: "/",
      fix: 'Name a folder within a load path, such as "islands"',
    })
    : new AssetError(`${lead}, and of this script: ${refusal.reason}`, {
      path,
      fix: refusal.fix,
    });
}
