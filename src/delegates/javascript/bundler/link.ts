// Rolldown links all the module entries in one go.
import type { AssetError } from "../../../errors.ts";
import type {
  Bundle,
  FinishedBundle,
  GroupContext,
  LinkContext,
} from "../../../pipeline/interface/mod.ts";
import { packageOf } from "../../../sources/paths.ts";
import { joinAroundIslands } from "../islands/stylesheets.ts";
import { decisionFor } from "../plan/mod.ts";
import { groupOf } from "../plan/notes.ts";
import type { Diagnostic } from "../rolldown.ts";
import { joinStylesheets } from "../stylesheets.ts";
import { type BundledEntry, ChunkWriter } from "./chunks.ts";
import { ModuleGraph } from "./graph.ts";
import type { Chunks } from "./output.ts";
import { type BundlerRun, createPlugin } from "./plugin.ts";
import { ImportResolver } from "./resolve.ts";
import { errorsBelow, runRolldown, type Task as RolldownTask } from "./run.ts";

type Task =
  & Omit<BundlerRun, "graph" | "resolver">
  & Pick<RolldownTask, "guardsOrder">;

interface Attempt {
  readonly run: BundlerRun;
  readonly chunks: Chunks;
  readonly warnings: readonly Diagnostic[];
  /** The errors of each member that has any. */
  readonly failures: ReadonlyMap<string, AssetError[]>;
}

/** Gives an entry its part of what the bundler made. */
export async function linkWithBundler(
  bundle: LinkContext,
  { isModule, isIsland }: { isModule: boolean; isIsland?: boolean | undefined },
): Promise<Bundle | FinishedBundle> {
  const { path } = bundle;
  const results = await bundle.together(
    (group) => bundleGroup(group, isModule),
    groupOf(bundle, path),
  );

  const result = results.get(path)!;
  if (Array.isArray(result)) {
    for (const error of result) bundle.report(error);
    return { parts: [] };
  }
  const stylesheets =
    await joinAroundIslands(bundle, result.stylesheetPaths, { isIsland }) ??
      await joinStylesheets(bundle, path, result.stylesheetPaths);
  return { ...result, stylesheets };
}

/** A broken member is left out and the rest are tried again, so it harms none. */
async function bundleGroup(
  group: GroupContext,
  isModule: boolean,
): Promise<Map<string, BundledEntry | AssetError[]>> {
  const lazyImports = new Set<string>();
  for (const member of group.members) {
    const decision = await decisionFor(group, member);
    decision.lazyImports?.forEach((path) => lazyImports.add(path));
  }
  // The wrappers cost a sixth more bytes, and only shared chunks need them.
  const guardsOrder = group.members.length > 1 ||
    isModule && lazyImports.size > 1;
  let task = { group, isModule, guardsOrder, lazyImports };
  const results = new Map<string, BundledEntry | AssetError[]>();

  let paths = group.members;
  while (paths.length > 0) {
    const { run, chunks, warnings, failures } = await attempt(task, paths);
    if (failures.size === 0 && !task.guardsOrder && chunks.areShared) {
      task = { ...task, guardsOrder: true };
      continue;
    }
    if (failures.size === 0) {
      for (const warning of warnings) {
        const node = run.graph.nodes.get(warning.id ?? "");
        if (node && !packageOf(node.path)) {
          group.warn(run.graph.explain(warning, node.path));
        }
      }
      return new Map([
        ...results,
        ...await new ChunkWriter(run, chunks, paths).write(),
      ]);
    }

    for (const [path, errors] of failures) {
      results.set(path, errors);
      errors.forEach((error) => group.report(error));
    }
    paths = paths.filter((path) => !failures.has(path));
  }
  return results;
}

/** Runs the bundler, and finds out which of `paths` its errors concern. */
async function attempt(task: Task, paths: readonly string[]): Promise<Attempt> {
  const { group, guardsOrder } = task;
  const graph = new ModuleGraph();
  const resolver = new ImportResolver(group, graph);
  const run = { ...task, graph, resolver };
  const { chunks, warnings, errors } = await runRolldown(run, {
    input: paths.map((path) => resolver.nodeOf(path).id),
    plugin: createPlugin(run),
    guardsOrder,
  });

  const failures = new Map<string, AssetError[]>();
  for (const path of paths) {
    const own = errorsBelow(graph, resolver.nodeOf(path), errors, {
      takesAll: paths.length === 1,
    });
    if (own.length > 0) failures.set(path, own);
  }
  if (errors.length > 0 && failures.size === 0) {
    // No error names a module, so halve the suspects.
    const middle = paths.length >> 1;
    for (const half of [paths.slice(0, middle), paths.slice(middle)]) {
      for (const failure of (await attempt(task, half)).failures) {
        failures.set(...failure);
      }
    }
    for (const path of failures.size === 0 ? paths : []) {
      failures.set(path, errors.map((error) => graph.explain(error, path)));
    }
  }
  return { run, chunks, warnings, failures };
}
