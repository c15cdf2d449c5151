// One run of Rolldown on packages, or its stored result where that still holds.
import type { AssetError } from "../../../../errors.ts";
import type { Group, Prebuilt } from "../../../../pipeline/contexts.ts";
import { plainMap } from "../../../../pipeline/cached_step.ts";
import { ChunkWriter } from "../../bundler/chunks.ts";
import { ModuleGraph } from "../../bundler/graph.ts";
import { Chunks, type OutputChunk } from "../../bundler/output.ts";
import { type BundlerRun, createPlugin } from "../../bundler/plugin.ts";
import { ImportResolver } from "../../bundler/resolve.ts";
import { errorsBelow, runRolldown } from "../../bundler/run.ts";
import { stylesheetsOf } from "../../bundler/styles.ts";
import { idOf } from "../../closures/record.ts";
import type { PackageRoot } from "../../plan/notes.ts";
import { withEarlierLayers } from "./earlier.ts";
import { PACKAGES_PATH } from "./path.ts";
import { type Offer, Table } from "./table.ts";
import { Recorder, replay, type Transcript } from "./transcript.ts";

/** All that a layer can be made from again, as plain data. */
export interface LayerRecord {
  readonly roots: readonly PackageRoot[];
  /** The modules that can be taken from it, by id. */
  readonly offers: readonly (readonly [string, Offer])[];
  /** The ids of all the scripts in it. */
  readonly scripts: readonly string[];
  /** Whether it has any of the app's modules, or of a workspace's. */
  readonly hasOwnModules: boolean;
  readonly transcript: Transcript;
  readonly chunks: readonly OutputChunk[];
}

/** A finished bundle of packages. */
export interface Layer {
  readonly record: LayerRecord;
  readonly file: Prebuilt;
  /** The logical paths of the stylesheets that each offer imports, by its id. */
  readonly stylesheets: ReadonlyMap<string, readonly string[]>;
}

/** Bundles those of `roots` that it can, and notes the `failures` of the rest. */
export async function bundleLayer(
  group: Group,
  roots: readonly PackageRoot[],
  options: {
    earlier: readonly Layer[];
    failures: Map<string, readonly AssetError[]>;
    /** Whether to look for top-level `await`, which few packages have. */
    findsAwait?: boolean;
  },
): Promise<Layer | undefined> {
  const { earlier, failures, findsAwait = false } = options;
  const { run, table, plugin } = prepare(group, roots, earlier);
  const recorder = new Recorder(plugin);
  const { chunks, errors } = await runRolldown(run, {
    input: [table.node.id],
    plugin: table.around(recorder.plugin, { findsAwait }),
    guardsOrder: true,
    nameSuffix: earlier.length > 0 ? `.${earlier.length + 1}` : "",
  });
  if (!findsAwait && errors.some(({ code }) => code === "REQUIRE_TLA")) {
    return await bundleLayer(group, roots, { ...options, findsAwait: true });
  }

  const broken = findBroken(run, table, errors);
  if (broken.size > 0) {
    for (const [id, own] of broken) {
      failures.set(id, own);
      own.forEach((error) => group.report(error));
    }
    const sound = roots.filter(({ target }) => !broken.has(idOf(target)));
    return sound.length > 0
      ? await bundleLayer(group, sound, options)
      : undefined;
  }

  const record = {
    roots,
    offers: [...table.offers],
    scripts: [...run.graph.nodes.values()]
      .filter(({ target, code }) => target.kind === "script" && code)
      .map(({ target }) => idOf(target)),
    hasOwnModules: table.ownModules().length > 0,
    transcript: await recorder.finish(),
    chunks: chunks.all.map(plainChunk),
  };
  return await finishLayer(run, record, earlier);
}

/** The layer of `record`, unless Rolldown would now be told anything else. */
export async function restoreLayer(
  group: Group,
  record: LayerRecord,
  earlier: readonly Layer[],
): Promise<Layer | undefined> {
  const exists = ({ target: { path } }: PackageRoot) => group.find(path, path);
  if (!record.roots.every(exists)) return undefined;

  const { run, table, plugin } = prepare(group, record.roots, earlier);
  const isSame = await replay(table.around(plugin), record.transcript);
  return isSame ? await finishLayer(run, record, earlier) : undefined;
}

function prepare(
  group: Group,
  roots: readonly PackageRoot[],
  earlier: readonly Layer[],
) {
  const graph = new ModuleGraph();
  const resolver = new ImportResolver(group, graph);
  const lazyImports = new Set<string>();
  const run: BundlerRun = {
    group,
    graph,
    resolver,
    isModule: true,
    lazyImports,
  };
  const plugin = withEarlierLayers(createPlugin(run), run, earlier);
  return { run, table: new Table(run, roots), plugin };
}

/** The errors of each root that has any. One that names no module is of all. */
function findBroken(
  { graph }: BundlerRun,
  table: Table,
  errors: Parameters<typeof errorsBelow>[2],
): Map<string, AssetError[]> {
  const attribute = (takesAll: boolean) =>
    new Map(
      [...table.roots].map(([id, node]) =>
        [id, errorsBelow(graph, node, errors, { takesAll })] as const
      ).filter(([, own]) => own.length > 0),
    );
  const broken = attribute(false);
  return broken.size === 0 && errors.length > 0 ? attribute(true) : broken;
}

async function finishLayer(
  run: BundlerRun,
  record: LayerRecord,
  earlier: readonly Layer[],
): Promise<Layer> {
  const writer = new ChunkWriter(run, new Chunks(record.chunks), [
    PACKAGES_PATH,
  ]);
  const { body, companions, stylesheetPaths } = (await writer.write())
    .get(PACKAGES_PATH)!;

  const inherited = new Map(earlier.flatMap((layer) => [...layer.stylesheets]));
  const stylesheets = new Map<string, string[]>();
  const hasAny = stylesheetPaths.length + inherited.size > 0;
  const offered = new Map(record.offers);
  for (const node of hasAny ? run.graph.nodes.values() : []) {
    const id = idOf(node.target);
    if (!offered.has(id)) continue;
    const below = [...run.graph.reach(node)]
      .flatMap(({ target }) => inherited.get(idOf(target)) ?? []);
    const own = stylesheetsOf(node, run.graph, stylesheetPaths);
    if (below.length + own.length > 0) stylesheets.set(id, [...below, ...own]);
  }
  return { record, file: { body, companions }, stylesheets };
}

/** Rolldown's own objects hold on to its native memory. */
function plainChunk(chunk: OutputChunk): OutputChunk {
  const { type, fileName, code, isEntry, facadeModuleId } = chunk;
  const { imports, dynamicImports, moduleIds } = chunk;
  const map = plainMap(chunk.map) as OutputChunk["map"] | undefined;
  return {
    type,
    fileName,
    code,
    // The sources are read again anyway.
    map: map ? { ...map, sourcesContent: undefined } : null,
    isEntry,
    facadeModuleId,
    imports,
    dynamicImports,
    moduleIds,
    modules: {},
  };
}
