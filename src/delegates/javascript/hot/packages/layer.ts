// One run of Rolldown on packages, or its stored result where that still holds.
import type { AssetError } from "../../../../errors.ts";
import type {
  FinishedFile,
  GroupContext,
} from "../../../../pipeline/interface/mod.ts";
import { ChunkWriter } from "../../bundler/chunks.ts";
import { ModuleGraph } from "../../bundler/graph.ts";
import { Chunks, type OutputChunk, plainChunk } from "../../bundler/output.ts";
import {
  type BundlerRun,
  createPlugin,
  type Plugin,
} from "../../bundler/plugin.ts";
import { ImportResolver } from "../../bundler/resolve.ts";
import { errorsBelow, runRolldown } from "../../bundler/run.ts";
import { stylesheetsOf } from "../../bundler/styles.ts";
import { idOf } from "../../closures/record.ts";
import { ROLLDOWN } from "../../libraries.ts";
import type { PackageRoot } from "../../plan/notes.ts";
import type { Diagnostic } from "../../rolldown.ts";
import { withEarlierLayers } from "./earlier.ts";
import { PACKAGES_PATH } from "./path.ts";
import { type Offer, Table } from "./table.ts";
import { Recorder, replay, type Transcript } from "./transcript.ts";

/** What Rolldown made of some roots, as plain data. */
export interface LayerRecord {
  readonly offers: readonly Offer[];
  /** The ids of all the scripts in it. */
  readonly scripts: readonly string[];
  /** Whether it has any of the app's modules, or of a workspace's. */
  readonly hasOwnModules: boolean;
  readonly transcript: Transcript;
  readonly chunks: readonly OutputChunk[];
}

/** A bundle of packages. If all its roots are broken, it has no record or file. */
export interface Layer {
  /** Stands for its roots and the layers before it. */
  readonly key: string;
  readonly roots: readonly PackageRoot[];
  /** The errors of the roots that were left out, by id. */
  readonly failures: ReadonlyMap<string, readonly AssetError[]>;
  readonly record?: LayerRecord;
  readonly file?: FinishedFile;
  /** The modules that can be taken from it, by id. */
  readonly offers: ReadonlyMap<string, Offer>;
  /** The logical paths of the stylesheets that one of those imports. */
  stylesheetsOf(id: string): readonly string[];
}

/** What one attempt at a layer works with. */
interface Attempt {
  readonly run: BundlerRun;
  readonly table: Table;
  readonly plugin: Plugin;
  readonly earlier: readonly Layer[];
}

type Failures = Map<string, readonly AssetError[]>;
type Bundled = readonly [Attempt, LayerRecord];

/** The layer for `roots`, on top of those `earlier`. */
export function layerOf(
  outer: GroupContext,
  roots: readonly PackageRoot[],
  earlier: readonly Layer[],
): Promise<Layer> {
  const below = [...earlier];
  const { define, targets, sourceMaps } = outer.options;
  const urls = below.map(({ file }) => file?.body.url);
  const key = JSON.stringify([roots, urls, define, targets, sourceMaps]);

  return outer.apart(key, async (group) => {
    const failures: Failures = new Map();
    const restored = await restore(attemptAt(group, roots, below), key);
    const bundled = restored ??
      await bundle(group, roots, { earlier: below, failures });
    if (bundled && !restored && failures.size === 0) {
      await group.store(ROLLDOWN, ["layer", key], bundled[1]);
    }

    const nothing = { offers: new Map(), stylesheetsOf: () => [] };
    return {
      key,
      roots,
      failures,
      ...bundled ? await finish(bundled) : nothing,
    };
  });
}

function attemptAt(
  group: GroupContext,
  roots: readonly PackageRoot[],
  earlier: readonly Layer[],
): Attempt {
  const graph = new ModuleGraph();
  const resolver = new ImportResolver(group, graph);
  const lazyImports = new Set<string>();
  const run = { group, graph, resolver, isModule: true, lazyImports };
  const plugin = withEarlierLayers(createPlugin(run), run, earlier);
  return { run, table: new Table(run, roots), plugin, earlier };
}

/** The stored layer, unless Rolldown would now be told anything else. */
async function restore(
  attempt: Attempt,
  key: string,
): Promise<Bundled | undefined> {
  const { run: { group }, plugin } = attempt;
  const records = group.memory.records as Map<string, LayerRecord> | undefined;
  const record = records?.get(key) ??
    await group.recall(ROLLDOWN, ["layer", key]) as LayerRecord | undefined;
  const holds = record && await replay(plugin, record.transcript);
  return holds ? [attempt, record] : undefined;
}

/** Bundles those of `roots` that it can, and notes the `failures` of the rest. */
async function bundle(
  group: GroupContext,
  roots: readonly PackageRoot[],
  options: {
    earlier: readonly Layer[];
    failures: Failures;
    /** Whether to look for top-level `await`, which few packages have. */
    findsAwait?: boolean;
  },
): Promise<Bundled | undefined> {
  const { earlier, failures, findsAwait = false } = options;
  const attempt = attemptAt(group, roots, earlier);
  const { run, table } = attempt;
  const recorder = new Recorder(attempt.plugin);
  const { chunks, errors } = await runRolldown(run, {
    input: [table.node.id],
    plugin: table.around(recorder.plugin, { findsAwait }),
    guardsOrder: true,
    nameSuffix: earlier.length > 0 ? `.${earlier.length + 1}` : "",
  });
  if (!findsAwait && errors.some(({ code }) => code === "REQUIRE_TLA")) {
    return await bundle(group, roots, { ...options, findsAwait: true });
  }

  const broken = findBroken(attempt, errors);
  for (const [id, own] of broken) {
    failures.set(id, own);
    own.forEach((error) => group.report(error));
  }
  if (broken.size > 0) {
    const sound = roots.filter(({ target }) => !broken.has(idOf(target)));
    return sound.length > 0 ? await bundle(group, sound, options) : undefined;
  }

  return [attempt, {
    offers: table.offers,
    scripts: [...run.graph.nodes.values()]
      .filter(({ target, code }) => target.kind === "script" && code)
      .map(({ target }) => idOf(target)),
    hasOwnModules: table.ownModules().length > 0,
    transcript: await recorder.finish(),
    chunks: chunks.all.map(plainChunk),
  }];
}

/** The errors of each root that has any. One that names no module is of all. */
function findBroken(
  { run: { graph }, table }: Attempt,
  errors: readonly Diagnostic[],
): Failures {
  const attribute = (takesAll: boolean): Failures =>
    new Map(
      [...table.roots].map(([id, node]) =>
        [id, errorsBelow(graph, node, errors, { takesAll })] as const
      ).filter(([, own]) => own.length > 0),
    );
  const broken = attribute(false);
  return broken.size === 0 && errors.length > 0 ? attribute(true) : broken;
}

async function finish(
  [{ run, earlier }, record]: Bundled,
): Promise<Omit<Layer, "key" | "roots" | "failures">> {
  const { graph } = run;
  const writer = new ChunkWriter(run, new Chunks(record.chunks), [
    PACKAGES_PATH,
  ]);
  const { body, companions, stylesheetPaths } = (await writer.write())
    .get(PACKAGES_PATH)!;
  const nodes = new Map(
    [...graph.nodes.values()].map((node) => [idOf(node.target), node]),
  );

  function ownAndEarlierStylesheets(id: string): string[] {
    const node = nodes.get(id)!;
    const taken = [...graph.reach(node)].map(({ target }) => idOf(target))
      .flatMap((each) =>
        earlier.find(({ offers }) => offers.has(each))?.stylesheetsOf(each) ??
          []
      );
    return [...taken, ...stylesheetsOf(node, graph, stylesheetPaths)];
  }
  const hasStylesheets = stylesheetPaths.length > 0 ||
    earlier.some((layer) => layer.stylesheetsOf !== noStylesheets);
  return {
    record,
    file: { body, companions },
    offers: new Map(record.offers.map((offer) => [idOf(offer.target), offer])),
    stylesheetsOf: hasStylesheets ? ownAndEarlierStylesheets : noStylesheets,
  };
}

function noStylesheets(): string[] {
  return [];
}
