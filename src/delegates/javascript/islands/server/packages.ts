// Bundles the packages that islands import, for the server, with Rolldown.
import {
  type Failure,
  ServerPackages,
} from "../../../../islands/server_bundle.ts";
import type { GroupContext } from "../../../../pipeline/interface/mod.ts";
import { createRun } from "../../bundler/plugin.ts";
import { runRolldown } from "../../bundler/run.ts";
import type { FileTarget } from "../../script.ts";
import { failureOf, ServerPlugin, TABLE } from "./plugin.ts";

/** A table of modules, each of which runs when it is first asked for. */
export interface PackageBundle {
  readonly packages: ServerPackages;
  /** The format of each module of the table, by id. */
  readonly formats: Readonly<Record<string, "module" | "commonjs">>;
  /** Why some modules were replaced by ones that throw, by logical path. */
  readonly failures: ReadonlyMap<string, Failure>;
}

/**
 * Bundles `roots` into a table. A module that cannot be bundled is replaced by
 * one that throws, so only the islands that need it fail, and only if they are
 * prerendered.
 */
export async function bundlePackages(
  group: GroupContext,
  roots: readonly FileTarget[],
): Promise<PackageBundle> {
  const failures = new Map<string, Failure>();
  while (true) {
    const run = createRun(group, { isModule: false });
    const { plugin, formats } = new ServerPlugin(run, roots, failures);
    const task = { input: [TABLE], plugin, strictOrder: false };
    const { chunks, errors } = await runRolldown(run, task);
    if (errors.length === 0) {
      const packages = new ServerPackages(chunks.all[0]!.code);
      return { packages, formats, failures };
    }

    // Try again without the modules that failed, for as long as there are new ones.
    const { graph } = run;
    const knownCount = failures.size;
    for (const error of errors) {
      const path = graph.nodes.get(error.id ?? "")?.path;
      if (path === undefined || failures.has(path)) continue;
      failures.set(path, failureOf(graph.explain(error, path)));
    }
    if (failures.size === knownCount) {
      throw graph.explain(errors[0]!, group.path);
    }
  }
}
