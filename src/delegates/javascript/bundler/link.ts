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
import type { Chunks } from "./output.ts";
import { type BundlerRun, createPlugin, createRun } from "./plugin.ts";
import { errorsBelow, runRolldown, type Task } from "./run.ts";

/** What stays the same from one attempt at a group to the next. */
type Settings =
  & Pick<BundlerRun, "isModule" | "lazyImports">
  & Pick<Task, "strictOrder">;

interface Attempt {
  readonly run: BundlerRun;
  readonly chunks: Chunks;
  readonly warnings: readonly Diagnostic[];
  /** The errors of each member that has any. */
  readonly failures: ReadonlyMap<string, AssetError[]>;
}

/**
 * Bundles the entry's group, once for all its members, and returns the entry's
 * part.
 */
export async function linkWithBundler(
  context: LinkContext,
  { isModule, isIsland }: { isModule: boolean; isIsland?: boolean | undefined },
): Promise<Bundle | FinishedBundle> {
  const { path } = context;
  const results = await context.together(
    (group) => bundleGroup(group, isModule),
    groupOf(context, path),
  );

  const result = results.get(path)!;
  if (Array.isArray(result)) {
    for (const error of result) context.report(error);
    return { parts: [] };
  }

  const { stylesheetPaths } = result;
  const stylesheets =
    await joinAroundIslands(context, stylesheetPaths, { isIsland }) ??
      await joinStylesheets(context, path, stylesheetPaths);
  return { ...result, stylesheets };
}

/**
 * Bundles a group. If a member has errors, the others are bundled again without
 * it.
 */
async function bundleGroup(
  group: GroupContext,
  isModule: boolean,
): Promise<Map<string, BundledEntry | AssetError[]>> {
  const lazyImports = new Set<string>();
  for (const member of group.members) {
    const decision = await decisionFor(group, member);
    for (const path of decision.lazyImports ?? []) lazyImports.add(path);
  }

  // Strict order costs a sixth more bytes, and only shared chunks need it.
  let strictOrder = group.members.length > 1 ||
    (isModule && lazyImports.size > 1);
  const results = new Map<string, BundledEntry | AssetError[]>();

  let paths = group.members;
  while (paths.length > 0) {
    const settings = { isModule, lazyImports, strictOrder };
    const attempt = await tryBundling(group, paths, settings);
    const { run, chunks, failures } = attempt;

    if (failures.size > 0) {
      for (const [path, errors] of failures) {
        results.set(path, errors);
        for (const error of errors) group.report(error);
      }
      paths = paths.filter((path) => !failures.has(path));
    } else if (!strictOrder && chunks.areShared) {
      strictOrder = true;
    } else {
      reportWarnings(attempt);
      const bundles = await new ChunkWriter(run, chunks, paths).write();
      return new Map([...results, ...bundles]);
    }
  }
  return results;
}

/**
 * Passes on Rolldown's warnings about the app's modules, but not about
 * packages.
 */
function reportWarnings({ run: { graph, group }, warnings }: Attempt): void {
  for (const warning of warnings) {
    const node = graph.nodes.get(warning.id ?? "");
    if (node && !packageOf(node.path)) {
      group.warn(graph.explain(warning, node.path));
    }
  }
}

/**
 * Runs Rolldown on the entries at `paths`, and finds out which of them have
 * errors.
 */
async function tryBundling(
  group: GroupContext,
  paths: readonly string[],
  settings: Settings,
): Promise<Attempt> {
  const run = createRun(group, settings);
  const { graph, resolver } = run;
  const { chunks, warnings, errors } = await runRolldown(run, {
    input: paths.map((path) => resolver.nodeOf(path).id),
    plugin: createPlugin(run),
    strictOrder: settings.strictOrder,
  });

  const failures = new Map<string, AssetError[]>();
  const attempt = { run, chunks, warnings, failures };
  for (const path of paths) {
    const entryErrors = errorsBelow(graph, resolver.nodeOf(path), errors, {
      takesAll: paths.length === 1,
    });
    if (entryErrors.length > 0) failures.set(path, entryErrors);
  }
  if (errors.length === 0 || failures.size > 0) return attempt;

  // No error names a module, so bisect the entries.
  const middle = Math.floor(paths.length / 2);
  for (const half of [paths.slice(0, middle), paths.slice(middle)]) {
    const halfAttempt = await tryBundling(group, half, settings);
    for (const [path, halfErrors] of halfAttempt.failures) {
      failures.set(path, halfErrors);
    }
  }
  if (failures.size > 0) return attempt;

  // The entries only fail together, so all of them get the errors.
  for (const path of paths) {
    failures.set(path, errors.map((error) => graph.explain(error, path)));
  }
  return attempt;
}
