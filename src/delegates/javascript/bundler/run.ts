// Calls Rolldown, and finds out which entry each of its errors concerns.
import type { AssetError } from "../../../errors.ts";
import { UNKNOWN_ORIGIN } from "../../../islands/server_bundle.ts";
import type { BuildOptions } from "../../../options.ts";
import { ROLLDOWN } from "../libraries.ts";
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
  /**
   * Whether to wrap modules, so that those in shared chunks run in the order of
   * their imports.
   */
  readonly strictOrder: boolean;
  /** Added to the file names, to tell them from those of another run. */
  readonly nameSuffix?: string;
}

/** The result of a run. With errors, there are no chunks. */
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

/** A classic script has no `import.meta`. */
const CLASSIC_CONSTANTS = {
  "import.meta.url": "self.location.href",
  "import.meta.hot": "undefined",
};

/** An island must render as it would in a browser, so it sees no secrets. */
const SERVER_CONSTANTS = {
  "process.env": "{}",
  "import.meta.url": JSON.stringify(`${UNKNOWN_ORIGIN}/`),
};

/** Runs the bundler once. */
export async function runRolldown(
  run: BundlerRun,
  task: Task,
): Promise<Outcome> {
  const { library, version } = ROLLDOWN;
  const rolldown = await run.group.library(library, version) as Rolldown;

  const warnings: Diagnostic[] = [];
  const errors: Diagnostic[] = [];
  function onLog(_level: string, log: Diagnostic): void {
    if (log.code === "UNRESOLVED_IMPORT") errors.push(log);
    else warnings.push(log);
  }
  function onFailure(error: Diagnostic & { errors?: Diagnostic[] }): undefined {
    errors.push(...error.errors ?? [error]);
  }

  const options = { ...optionsFor(run, task), onLog };
  const built = await rolldown.build(options).catch(onFailure);
  const chunks = built?.output.filter(({ type }) => type === "chunk") ?? [];
  return { chunks: new Chunks(chunks), warnings, errors };
}

/**
 * The errors of `root` and its imports. With `takesAll`, every one of Rolldown's
 * `errors` counts, whichever module it names.
 */
export function errorsBelow(
  graph: ModuleGraph,
  root: GraphNode,
  errors: readonly Diagnostic[],
  { takesAll }: { takesAll: boolean },
): AssetError[] {
  // If a module failed to load or resolve, Rolldown's errors only follow from that.
  const reached = graph.reach(root);
  const loadErrors = [...reached].flatMap((node) => node.errors);
  if (loadErrors.length > 0) return loadErrors;

  return errors
    .filter(({ id = "" }) => takesAll || reached.has(graph.nodes.get(id)!))
    .map((error) => graph.explain(error, root.path));
}

function optionsFor(
  { group: { options }, isModule }: BundlerRun,
  { input, plugin, strictOrder, nameSuffix = "" }: Task,
): object {
  const { targets, sourceMaps, isServer } = options;
  const isLowered = targets.length > 0 && !isServer;
  const browserFormat = isModule ? "esm" : "iife";
  return {
    input,
    plugins: [plugin],
    write: false,
    platform: isServer ? "neutral" : "browser",
    tsconfig: false,
    preserveEntrySignatures: isModule || isServer ? "allow-extension" : false,
    transform: {
      define: constantsFor(options, isModule),
      ...(isLowered ? { target: targets } : {}),
    },
    // Debug comments would put the ids of modules into the bundle.
    experimental: { attachDebugInfo: "none", onDemandWrapping: strictOrder },
    output: {
      dir: ROOT,
      format: isServer ? "cjs" : browserFormat,
      codeSplitting: isModule,
      sourcemap: sourceMaps && !isServer ? "hidden" : false,
      entryFileNames: `[name]${nameSuffix}.js`,
      chunkFileNames: ({ name }: { name: string }) =>
        `${safeStem(name)}${nameSuffix}.js`,
      strictExecutionOrder: strictOrder,
    },
  };
}

function constantsFor(
  options: BuildOptions,
  isModule: boolean,
): Record<string, string> {
  return {
    "process.env.NODE_ENV": modeOf(options),
    // Packages expect their bundler to define this. A page may have its own.
    "process.env": "(globalThis.process?.env ?? {})",
    ...VUE_FLAGS,
    ...(isModule ? {} : CLASSIC_CONSTANTS),
    ...(options.isServer ? SERVER_CONSTANTS : {}),
    ...options.define,
  };
}

/**
 * A chunk's name without its extension, and without characters that a URL
 * escapes.
 */
function safeStem(name: string): string {
  return name.replace(/\.[jt]sx?$/, "").replace(/[^\w.-]+/g, "_");
}
