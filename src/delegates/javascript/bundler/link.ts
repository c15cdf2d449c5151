// Rolldown links all the module entries in one go.
import type { AssetError } from "../../../errors.ts";
import type {
  Bundle,
  Group,
  Linked,
  Sealed,
} from "../../../pipeline/contexts.ts";
import { packageOf } from "../../../sources/paths.ts";
import { ROLLDOWN_VERSION } from "../libraries.ts";
import { decisionFor } from "../plan/mod.ts";
import { groupOf } from "../plan/notes.ts";
import type { Diagnostic } from "../rolldown.ts";
import { modeOf } from "../scan/environment.ts";
import { joinStylesheets } from "../stylesheets.ts";
import { type BundledEntry, ChunkWriter } from "./chunks.ts";
import { ModuleGraph, ROOT } from "./graph.ts";
import { Chunks, type OutputChunk } from "./output.ts";
import { type BundlerRun, createPlugin } from "./plugin.ts";
import { ImportResolver } from "./resolve.ts";

interface Rolldown {
  build(options: object): Promise<{ output: OutputChunk[] }>;
}

interface Task extends Omit<BundlerRun, "graph" | "resolver"> {
  readonly rolldown: Rolldown;
  /** Whether modules are wrapped, so that shared chunks keep their order. */
  readonly guardsOrder: boolean;
}

interface Attempt {
  readonly run: BundlerRun;
  readonly chunks: Chunks;
  readonly warnings: readonly Diagnostic[];
  /** The errors of each member that has any. */
  readonly failures: ReadonlyMap<string, AssetError[]>;
}

/** Gives an entry its part of what the bundler made. */
export async function linkWithBundler(
  bundle: Bundle,
  { isModule }: { isModule: boolean },
): Promise<Linked | Sealed> {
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
  const stylesheets = await joinStylesheets(
    bundle,
    path,
    result.stylesheetPaths,
  );
  return { ...result, stylesheets };
}

/** A broken member is left out and the rest are tried again, so it harms none. */
async function bundleGroup(
  group: Group,
  isModule: boolean,
): Promise<Map<string, BundledEntry | AssetError[]>> {
  const rolldown = await group.library(
    "rolldown",
    ROLLDOWN_VERSION,
  ) as Rolldown;
  const lazyImports = new Set<string>();
  for (const member of group.members) {
    const decision = await decisionFor(group, member);
    decision.lazyImports?.forEach((path) => lazyImports.add(path));
  }
  // The wrappers cost a sixth more bytes, and only shared chunks need them.
  const guardsOrder = group.members.length > 1 ||
    isModule && lazyImports.size > 1;
  let task = { rolldown, group, isModule, guardsOrder, lazyImports };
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
  const { rolldown, group } = task;
  const graph = new ModuleGraph();
  const resolver = new ImportResolver(group, graph);
  const run = { ...task, graph, resolver };
  const warnings: Diagnostic[] = [];
  const errors: Diagnostic[] = [];
  const built = await rolldown.build({
    ...optionsFor(task),
    input: paths.map((path) => resolver.nodeOf(path).id),
    plugins: [createPlugin(run)],
    onLog: (_: string, log: Diagnostic) =>
      (log.code === "UNRESOLVED_IMPORT" ? errors : warnings).push(log),
  }).catch((error) => void errors.push(...error.errors ?? [error]));

  const failures = new Map<string, AssetError[]>();
  for (const path of paths) {
    const reached = graph.reach(resolver.nodeOf(path));
    const own = [...reached].flatMap((node) => node.errors);
    // What Rolldown says of a module that could not be loaded is only an echo.
    const all = own.length > 0 ? own : errors
      .filter(({ id = "" }) =>
        paths.length === 1 || reached.has(graph.nodes.get(id)!)
      )
      .map((error) => graph.explain(error, path));
    if (all.length > 0) failures.set(path, all);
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
  const chunks = new Chunks(
    built?.output.filter(({ type }) => type === "chunk") ?? [],
  );
  return { run, chunks, warnings, failures };
}

function optionsFor(
  { group: { options }, isModule, guardsOrder }: Task,
): object {
  const { targets, define, sourceMaps } = options;
  return {
    write: false,
    platform: "browser",
    tsconfig: false,
    preserveEntrySignatures: isModule && "allow-extension",
    transform: {
      define: {
        "process.env.NODE_ENV": modeOf(options),
        ...!isModule && { "import.meta.url": "self.location.href" },
        ...define,
      },
      ...targets.length > 0 && { target: targets },
    },
    // Comments that name modules would hold the ids.
    experimental: { attachDebugInfo: "none", onDemandWrapping: guardsOrder },
    output: {
      dir: ROOT,
      format: isModule ? "esm" : "iife",
      codeSplitting: isModule,
      sourcemap: sourceMaps && "hidden",
      entryFileNames: "[name].js",
      chunkFileNames: ({ name }: { name: string }) =>
        `${name.replace(/\.[jt]sx?$/, "").replace(/[^\w.-]+/g, "_")}.js`,
      strictExecutionOrder: guardsOrder,
    },
  };
}
