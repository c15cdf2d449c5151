// `javascript: "bundle"`: Rolldown links all the entries in one go.
import type { AssetError } from "../../../errors.ts";
import type {
  Bundle,
  Group,
  Linked,
  Sealed,
} from "../../../pipeline/contexts.ts";
import { ROLLDOWN_VERSION } from "../libraries.ts";
import type { Diagnostic } from "../rolldown.ts";
import { type OutputChunk, sealChunks } from "./chunks.ts";
import { ModuleGraph, ROOT } from "./graph.ts";
import { createPlugin } from "./plugin.ts";

interface Rolldown {
  build(options: object): Promise<{ output: OutputChunk[] }>;
}

interface Attempt {
  readonly graph: ModuleGraph;
  readonly chunks: readonly OutputChunk[];
  readonly warnings: readonly Diagnostic[];
  /** The errors of each member that has any. */
  readonly failures: ReadonlyMap<string, AssetError[]>;
}

/** Gives an entry its part of what the bundler made. */
export async function linkWithBundler(
  bundle: Bundle,
): Promise<Linked | Sealed> {
  const result = (await bundle.together(bundleGroup)).get(bundle.path)!;
  if (!Array.isArray(result)) return result;
  for (const error of result) bundle.report(error);
  return { parts: [] };
}

/** A broken member is left out and the rest are tried again, so it harms none. */
async function bundleGroup(
  group: Group,
): Promise<Map<string, Sealed | AssetError[]>> {
  const rolldown = await group.library(
    "rolldown",
    ROLLDOWN_VERSION,
  ) as Rolldown;
  const failed = new Map<string, AssetError[]>();
  for (
    let paths;
    (paths = group.members.filter((p) => !failed.has(p))).length > 0;
  ) {
    const { graph, chunks, warnings, failures } = await attempt(
      rolldown,
      group,
      paths,
    );
    for (const [path, errors] of failures) {
      failed.set(path, errors);
      errors.forEach((error) => group.report(error));
    }
    if (failures.size > 0) continue;
    for (const warning of warnings) {
      const isOurs = graph.nodes.get(warning.id ?? "")?.isForeign === false;
      if (isOurs) group.warn(graph.explain(warning, paths[0]!));
    }
    return new Map<string, Sealed | AssetError[]>([
      ...failed,
      ...await sealChunks(group, graph, { paths, chunks }),
    ]);
  }
  return failed;
}

/** Runs the bundler, and finds out which of `paths` its errors concern. */
async function attempt(
  rolldown: Rolldown,
  group: Group,
  paths: readonly string[],
): Promise<Attempt> {
  const graph = new ModuleGraph();
  const warnings: Diagnostic[] = [];
  const errors: Diagnostic[] = [];
  const built = await rolldown.build({
    ...optionsFor(group),
    input: paths.map((path) => graph.nodeOf(path).id),
    plugins: [createPlugin(group, graph)],
    onLog: (_: string, log: Diagnostic) =>
      (log.code === "UNRESOLVED_IMPORT" ? errors : warnings).push(log),
  }).catch((error) => void errors.push(...error.errors ?? [error]));

  const failures = new Map<string, AssetError[]>();
  for (const path of paths) {
    const reached = graph.reach(graph.nodeOf(path));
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
      for (const failure of (await attempt(rolldown, group, half)).failures) {
        failures.set(...failure);
      }
    }
    for (const path of failures.size === 0 ? paths : []) {
      failures.set(path, errors.map((error) => graph.explain(error, path)));
    }
  }
  const chunks = built?.output.filter(({ type }) => type === "chunk") ?? [];
  return { graph, chunks, warnings, failures };
}

function optionsFor({ options }: Group): object {
  const { targets, define, dev, sourceMaps } = options;
  const environment = dev ? '"development"' : '"production"';
  return {
    write: false,
    platform: "browser",
    tsconfig: false,
    preserveEntrySignatures: "allow-extension",
    transform: {
      define: { "process.env.NODE_ENV": environment, ...define },
      ...targets.length > 0 && { target: targets },
    },
    // Comments that name modules would hold this machine's paths.
    experimental: { attachDebugInfo: "none", onDemandWrapping: true },
    output: {
      dir: ROOT,
      format: "esm",
      sourcemap: sourceMaps && "hidden",
      entryFileNames: "[name].js",
      chunkFileNames: "[name].js",
      // Sharing a chunk must not change the order in which modules run.
      strictExecutionOrder: true,
    },
  };
}
