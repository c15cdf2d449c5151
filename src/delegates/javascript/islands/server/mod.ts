// Bundles islands for the server. The app's modules are our closures, so an edit
// compiles only one. Rolldown bundles the packages, which an edit does not rebuild.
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

/**
 * This package numbers its class names in the order that components are
 * defined, so an island that uses it cannot be hydrated.
 */
const UNHYDRATABLE_PACKAGE = "styled-components";

/**
 * Bundles `islands`, which maps each island's logical path to that of its
 * renderer.
 */
export async function bundleForServer(
  context: LinkContext,
  islands: ReadonlyMap<string, string>,
): Promise<[string, Island][]> {
  if (islands.size === 0) return [];
  const renderers = new Set(islands.values());
  const roots = [...renderers, ...islands.keys()];
  const app = await context.forServer(
    JSON.stringify(["app", roots]),
    (group) => loadApp(group, roots),
  );
  const bundled = await context.forServer(
    JSON.stringify(["packages", app.foreign]),
    (group) => bundlePackages(group, app.foreign),
  );

  // An island that fails may be meant for the browser alone, but a renderer
  // that fails affects them all.
  for (const path of renderers) {
    const failure = bundled.failures.get(path);
    if (!failure) continue;
    const reason =
      `${failure.reason}, so islands cannot be rendered on the server`;
    context.warn(new AssetError(reason, { path, fix: failure.fix }));
  }

  const code = writeApp(app, bundled, modeOf(context.options));
  const serverBundle = new ServerBundle(code, bundled.packages);
  const unhydratable = importersOf(UNHYDRATABLE_PACKAGE, app);
  return [...islands].map(([path, renderer]) => [
    path,
    { renderer, hydrates: !unhydratable.has(path), bundle: serverBundle },
  ]);
}

function writeApp(
  { nodes }: AppModules,
  { formats }: PackageBundle,
  mode: string,
): Code {
  const needsBase = nodes.some(({ record }) => record.helpers.has("meta"));
  const environment = {
    base: needsBase ? UNKNOWN_ORIGIN : undefined,
    formats,
  };
  return joinCode([
    `"use strict";\nconst process = { env: { NODE_ENV: ${mode} } };\n`,
    `module.exports = ((...all) => {\n${browserCode("linkOnServer")}`,
    "return linkOnServer(...all);\n})([\n",
    ...nodes.flatMap((node) => defineModule(node).parts),
    `], ${JSON.stringify(environment)}, ${HOST_NAMES.require});\n`,
  ]);
}
