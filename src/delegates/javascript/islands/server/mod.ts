// Bundles islands for the server. The app's modules are our closures, of which an
// edit compiles one; Rolldown bundles the packages, which an edit leaves alone.
import { browserCode } from "../../../../browser_code/mod.ts";
import { AssetError } from "../../../../errors.ts";
import type { Island } from "../../../../islands/islands.ts";
import {
  HOST_NAMES,
  ServerBundle,
  UNKNOWN_ORIGIN,
} from "../../../../islands/server_bundle.ts";
import type { LinkContext } from "../../../../pipeline/interface/mod.ts";
import { type Code, joinCode } from "../../../../text/code.ts";
import { defineModule } from "../../hot/definition.ts";
import { modeOf } from "../../scan/environment.ts";
import { type AppModules, importersOf, loadApp } from "./app.ts";
import { bundlePackages, type PackageBundle } from "./packages.ts";

/** It numbers its class names in the order that components are defined. */
const COUNTS_COMPONENTS = "styled-components";

/** What the server makes of `islands`, which are given with their renderers. */
export async function bundleForServer(
  bundle: LinkContext,
  islands: ReadonlyMap<string, string>,
): Promise<[string, Island][]> {
  if (islands.size === 0) return [];
  const renderers = new Set(islands.values());
  const roots = [...renderers, ...islands.keys()];
  const app = await bundle.forServer(
    JSON.stringify(["app", roots]),
    (group) => loadApp(group, roots),
  );
  const bundled = await bundle.forServer(
    JSON.stringify(["packages", app.foreign]),
    (group) => bundlePackages(group, app.foreign),
  );

  // One island may be meant for the browser alone, but hardly all of them.
  for (const path of renderers) {
    const failure = bundled.failures.get(path);
    if (!failure) continue;
    const reason =
      `${failure.reason}, so islands cannot be rendered on the server`;
    bundle.warn(new AssetError(reason, { path, fix: failure.fix }));
  }

  const code = writeApp(app, bundled, modeOf(bundle.options));
  const serverBundle = new ServerBundle(code, bundled.packages);
  const unrepeatable = importersOf(COUNTS_COMPONENTS, app);
  return [...islands].map(([path, renderer]) => [
    path,
    { renderer, hydrates: !unrepeatable.has(path), bundle: serverBundle },
  ]);
}

function writeApp(
  { nodes }: AppModules,
  { formats }: PackageBundle,
  mode: string,
): Code {
  const needsBase = nodes.some(({ record }) => record.helpers.has("meta"));
  const surroundings = {
    base: needsBase ? UNKNOWN_ORIGIN : undefined,
    formats,
  };
  return joinCode([
    `"use strict";\nconst process = { env: { NODE_ENV: ${mode} } };\n`,
    `module.exports = ((...all) => {\n${browserCode("linkOnServer")}`,
    "return linkOnServer(...all);\n})([\n",
    ...nodes.flatMap((node) => defineModule(node).parts),
    `], ${JSON.stringify(surroundings)}, ${HOST_NAMES.require});\n`,
  ]);
}
