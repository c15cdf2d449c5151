// Asks the `resolveId` hooks about an import, and finds the file that an id names.
import { isAbsolute } from "../../platform/paths.ts";
import {
  failure,
  fileAt,
  type ImportRequest,
  type Resolution,
} from "../../resolver/resolution.ts";
import { encodePath } from "../../sources/paths.ts";
import type { Job } from "../jobs/job.ts";
import { callHook } from "./call.ts";
import { passesFilter } from "./filters.ts";
import { pathInLoadPaths, withoutQuery } from "./ids.ts";
import type { Plugins } from "./mod.ts";
import type { Hook } from "./plugin.ts";

/** Captures a path from its last "/node_modules/" on. */
const IN_NODE_MODULES = /.*(\/node_modules\/.*)/s;

/** What an import names, before any hook has loaded it. */
export type Resolved = Resolution | { kind: "virtual"; id: string };

/** Asks each `resolveId` hook that is not `skipped`, and then the resolver. */
export async function resolveImport(
  plugins: Plugins,
  job: Job,
  { skipped = [], ...request }: ImportRequest & { skipped?: readonly Hook[] },
): Promise<Resolved> {
  const { specifier, importer, kind } = request;
  const root = job.trace.run.settings.workingDirectory;
  const importerId = plugins.identityOf(job, importer).id;

  for (const hook of plugins.lifecycle.hooks.resolveId) {
    const candidate = { id: specifier, importerId, root };
    if (skipped.includes(hook) || !passesFilter(hook.filter, candidate)) {
      continue;
    }
    const options = {
      attributes: {},
      isEntry: false,
      kind: kind === "require" ? "require-call" : "import-statement",
    };
    const returned = await callHook(
      hook,
      [specifier, importerId, options],
      { ...plugins.callSiteIn(job, hook, skipped), path: importer },
    );

    if (returned === false) return { kind: "external", url: specifier };
    const id = typeof returned === "string" ? returned : returned?.id;
    if (typeof id !== "string") continue;
    if (returned.external) return { kind: "external", url: id };
    return fileWithId(job, id, importer) ?? { kind: "virtual", id };
  }

  // Code that a plugin wrote imports files by their absolute paths.
  return fileWithId(job, specifier, importer) ??
    await job.resolveWithoutPlugins(request);
}

/** Converts to Rollup's `ResolvedId`, which `this.resolve` returns to a hook. */
export function asResolvedId(job: Job, resolved: Resolved): object | null {
  if (resolved.kind === "virtual") return { id: resolved.id, external: false };
  if (resolved.kind === "external") return { id: resolved.url, external: true };
  if (resolved.kind !== "file") return null;
  const file = job.fileOf(resolved.path);
  return { id: (file ?? resolved.path) + resolved.suffix, external: false };
}

/** The failure for an id that a plugin resolved, and that no hook loads. */
export function notLoaded(id: string): Resolution {
  return failure(
    `A plugin resolved this to ${JSON.stringify(id)}, and none loads that`,
    isAbsolute(id)
      ? "If that file is there, add its folder to the load paths"
      : 'Give the plugin a "load" hook for that id',
  );
}

/** The asset that `id` names, if that is an absolute path with an optional query. */
function fileWithId(
  job: Job,
  id: string,
  importer: string,
): Resolution | undefined {
  if (!isAbsolute(id)) return undefined;
  const file = withoutQuery(id);
  const suffix = id.slice(file.length);

  const exact = job.askInventory((inventory) => {
    const path = inventory.pathOf(file);
    return path !== undefined && inventory.catalog.has(path) ? path : undefined;
  });
  if (exact !== undefined) return { ...fileAt(exact), suffix };

  // It may lack its extension, or be in a package that nothing has imported yet.
  const path = IN_NODE_MODULES.exec(file.replaceAll("\\", "/"))?.[1] ??
    pathInLoadPaths(file, job.trace.run);
  if (!path) return undefined;
  const found = job.askResolver((resolver) =>
    resolver.resolve({ specifier: encodePath(path), importer, kind: "import" })
  );
  return found.kind === "file" ? { ...found, suffix } : undefined;
}
