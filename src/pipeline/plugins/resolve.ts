// Asks the `resolveId` hooks about an import, and finds the file that an id names.
import { isAbsolute } from "../../platform/files.ts";
import {
  failure,
  fileAt,
  type ImportRequest,
  type Resolution,
} from "../../resolver/resolution.ts";
import { encodePath } from "../../sources/paths.ts";
import type { Job } from "../jobs/job.ts";
import { callHook } from "./call.ts";
import { passes } from "./filters.ts";
import { pathInLoadPaths } from "./ids.ts";
import type { Plugins } from "./mod.ts";
import type { Hook } from "./plugin.ts";

/** What an import names, before any hook has loaded it. */
export type Answer = Resolution | { kind: "virtual"; id: string };

/** The first answer of a hook that is not `skipped`; or else the resolver's. */
export async function resolveImport(
  plugins: Plugins,
  job: Job,
  { skipped = [], ...request }: ImportRequest & { skipped?: readonly Hook[] },
): Promise<Answer> {
  const { specifier, importer, kind } = request;
  const root = job.trace.run.settings.workingDirectory;
  const importerId = plugins.identityOf(job, importer).id;

  for (const hook of plugins.lifecycle.hooks.resolveId) {
    const candidate = { id: specifier, importerId, root };
    if (skipped.includes(hook) || !passes(hook.filter, candidate)) continue;
    const options = {
      attributes: {},
      isEntry: false,
      kind: kind === "require" ? "require-call" : "import-statement",
    };
    const returned = await callHook(
      hook,
      [specifier, importerId, options],
      { ...plugins.occasionIn(job, hook, skipped), path: importer },
    );

    if (returned === false) return { kind: "external", url: specifier };
    const id = typeof returned === "string" ? returned : returned?.id;
    if (typeof id !== "string") continue;
    if (returned.external) return { kind: "external", url: id };
    return fileWithId(job, id, importer) ?? { kind: "virtual", id };
  }

  // Code that a plugin wrote names files by their place on disk.
  return fileWithId(job, specifier, importer) ??
    await job.resolveWithoutPlugins(request);
}

/** `answer` as `this.resolve` gives it to a hook. */
export function asResolvedId(job: Job, answer: Answer): object | null {
  if (answer.kind === "virtual") return { id: answer.id, external: false };
  if (answer.kind === "external") return { id: answer.url, external: true };
  if (answer.kind !== "file") return null;
  const file = job.fileOf(answer.path);
  return { id: (file ?? answer.path) + answer.suffix, external: false };
}

/** Why the module `id` is not to be had. */
export function notLoaded(id: string): Resolution {
  return failure(
    `A plugin resolved this to ${JSON.stringify(id)}, and none loads that`,
    isAbsolute(id)
      ? "If that file is there, add its folder to the load paths"
      : 'Give the plugin a "load" hook for that id',
  );
}

/** The asset whose absolute path `id` is, but for a query. */
function fileWithId(
  job: Job,
  id: string,
  importer: string,
): Resolution | undefined {
  if (!isAbsolute(id)) return undefined;
  const [, file, suffix] = /^([^?]*)(.*)$/s.exec(id)!;
  const exact = job.askInventory((sources) => {
    const own = sources.pathOf(file!);
    return own !== undefined && sources.catalog.has(own) ? own : undefined;
  });
  if (exact !== undefined) return { ...fileAt(exact), suffix: suffix! };

  // Its ending may be left out, or it is in a package that no import has named yet.
  const inner =
    /.*(\/node_modules\/.*)/s.exec(file!.replaceAll("\\", "/"))?.[1] ??
      pathInLoadPaths(file!, job.trace.run);
  const found = inner &&
    job.askResolver((resolver) =>
      resolver.resolve({
        specifier: encodePath(inner),
        importer,
        kind: "import",
      })
    );
  return found && found.kind === "file"
    ? { ...found, suffix: suffix! }
    : undefined;
}
