// Calls Rolldown, and finds out which entry each of its errors concerns.
import type { AssetError } from "../../../errors.ts";
import { UNKNOWN_ORIGIN } from "../../../islands/server_bundle.ts";
import { ROLLDOWN_VERSION } from "../libraries.ts";
import type { Diagnostic } from "../rolldown.ts";
import { modeOf } from "../scan/environment.ts";
import { type GraphNode, type ModuleGraph, ROOT } from "./graph.ts";
import { Chunks, type OutputChunk } from "./output.ts";
import type { BundlerRun, Plugin } from "./plugin.ts";

interface Rolldown {
  build(options: object): Promise<{ output: OutputChunk[] }>;
}

/** What to bundle. */
export interface Task {
  /** Rolldown's ids of the entries. */
  readonly input: readonly string[];
  readonly plugin: Plugin;
  /** Whether modules are wrapped, so that shared chunks keep their order. */
  readonly guardsOrder: boolean;
  /** Tells its files from those of another run. */
  readonly nameSuffix?: string;
}

/** What Rolldown gave. With errors, there are no chunks. */
export interface Outcome {
  readonly chunks: Chunks;
  readonly warnings: readonly Diagnostic[];
  readonly errors: readonly Diagnostic[];
}

/** Vue expects its bundler to define these, and warns if they are not. */
const VUE_FLAGS = {
  __VUE_OPTIONS_API__: "true",
  __VUE_PROD_DEVTOOLS__: "false",
  __VUE_PROD_HYDRATION_MISMATCH_DETAILS__: "false",
};

/** An island renders what it would in a browser, so it sees no secrets. */
const SERVER_CONSTANTS = {
  "process.env": "{}",
  "import.meta.url": JSON.stringify(`${UNKNOWN_ORIGIN}/`),
};

/** Runs the bundler once. */
export async function runRolldown(
  run: BundlerRun,
  task: Task,
): Promise<Outcome> {
  const rolldown = await run.group.library("rolldown", ROLLDOWN_VERSION);
  const warnings: Diagnostic[] = [];
  const errors: Diagnostic[] = [];
  const built = await (rolldown as Rolldown).build({
    ...optionsFor(run, task),
    onLog: (_: string, log: Diagnostic) =>
      (log.code === "UNRESOLVED_IMPORT" ? errors : warnings).push(log),
  }).catch((error) => void errors.push(...error.errors ?? [error]));

  const chunks = built?.output.filter(({ type }) => type === "chunk") ?? [];
  return { chunks: new Chunks(chunks), warnings, errors };
}

/** The errors of `root` and its imports. With `takesAll`, any of Rolldown's is. */
export function errorsBelow(
  graph: ModuleGraph,
  root: GraphNode,
  errors: readonly Diagnostic[],
  { takesAll }: { takesAll: boolean },
): AssetError[] {
  const reached = graph.reach(root);
  const own = [...reached].flatMap((node) => node.errors);
  // What Rolldown says of a module that could not be loaded is only an echo.
  return own.length > 0 ? own : errors
    .filter(({ id = "" }) => takesAll || reached.has(graph.nodes.get(id)!))
    .map((error) => graph.explain(error, root.path));
}

function optionsFor(
  { group: { options }, isModule }: BundlerRun,
  { input, plugin, guardsOrder, nameSuffix = "" }: Task,
): object {
  const { targets, define, sourceMaps, isServer } = options;
  const nameOf = (name: string): string =>
    name.replace(/\.[jt]sx?$/, "").replace(/[^\w.-]+/g, "_");
  return {
    input,
    plugins: [plugin],
    write: false,
    platform: isServer ? "neutral" : "browser",
    tsconfig: false,
    preserveEntrySignatures: (isModule || isServer) && "allow-extension",
    transform: {
      define: {
        "process.env.NODE_ENV": modeOf(options),
        // Packages count on their bundler for this. A page may have one of its own.
        "process.env": "(globalThis.process?.env ?? {})",
        ...VUE_FLAGS,
        ...!isModule && {
          "import.meta.url": "self.location.href",
          "import.meta.hot": "undefined",
        },
        ...isServer && SERVER_CONSTANTS,
        ...define,
      },
      ...targets.length > 0 && !isServer && { target: targets },
    },
    // Comments that name modules would hold the ids.
    experimental: { attachDebugInfo: "none", onDemandWrapping: guardsOrder },
    output: {
      dir: ROOT,
      format: isServer ? "cjs" : isModule ? "esm" : "iife",
      codeSplitting: isModule,
      sourcemap: sourceMaps && !isServer && "hidden",
      entryFileNames: `[name]${nameSuffix}.js`,
      chunkFileNames: ({ name }: { name: string }) =>
        `${nameOf(name)}${nameSuffix}.js`,
      strictExecutionOrder: guardsOrder,
    },
  };
}
