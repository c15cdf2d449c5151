// Builds one layer of packages: by running Rolldown, or from a stored result
// that is still valid.
import type { AssetError } from "../../../../errors.ts";
import type {
  FinishedFile,
  GroupContext,
} from "../../../../pipeline/interface/mod.ts";
import { ChunkWriter } from "../../bundler/chunks.ts";
import { Chunks, type OutputChunk, plainChunk } from "../../bundler/output.ts";
import {
  type BundlerRun,
  createPlugin,
  createRun,
  type Plugin,
} from "../../bundler/plugin.ts";
import { errorsBelow, runRolldown } from "../../bundler/run.ts";
import { stylesheetsOf } from "../../bundler/styles.ts";
import { idOf } from "../../closures/record.ts";
import { ROLLDOWN } from "../../libraries.ts";
import type { PackageRoot } from "../../plan/notes.ts";
import type { Diagnostic } from "../../rolldown.ts";
import { withEarlierLayers } from "./earlier.ts";
import { type Offer, PACKAGES_PATH, Table } from "./table.ts";
import { Recorder, replay, type Transcript } from "./transcript.ts";

/** Rolldown's result for a layer, as plain data that can be stored. */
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
  /** The cache key, made of its roots, the layers before it and the options. */
  readonly key: string;
  readonly roots: readonly PackageRoot[];
  /** The errors of the roots that were left out, by id. */
  readonly failures: ReadonlyMap<string, readonly AssetError[]>;
  readonly record?: LayerRecord;
  readonly file?: FinishedFile;
  /** The modules that can be loaded from it, by id. */
  readonly offers: ReadonlyMap<string, Offer>;
  /** The logical paths of the stylesheets that an offered module imports. */
  stylesheetsOf(id: string): readonly string[];
}

/** The state of one attempt at bundling a layer. */
interface Attempt {
  readonly run: BundlerRun;
  readonly table: Table;
  readonly plugin: Plugin;
  readonly earlier: readonly Layer[];
}

type Failures = Map<string, readonly AssetError[]>;

interface Bundled {
  readonly attempt: Attempt;
  readonly record: LayerRecord;
}

/** The layer for `roots`, on top of the `earlier` layers. */
export function layerOf(
  outer: GroupContext,
  roots: readonly PackageRoot[],
  earlier: readonly Layer[],
): Promise<Layer> {
  // The caller goes on to add to its array.
  const below = [...earlier];
  const { define, targets, sourceMaps } = outer.options;
  const urls = below.map(({ file }) => file?.body.url);
  const key = JSON.stringify([roots, urls, define, targets, sourceMaps]);

  return outer.apart(key, async (group) => {
    const failures: Failures = new Map();
    const restored = await restore(createAttempt(group, roots, below), key);
    const bundled = restored ??
      await bundleRoots(group, roots, { earlier: below, failures });
    if (bundled && !restored && failures.size === 0) {
      await group.store(ROLLDOWN, ["layer", key], bundled.record);
    }

    const contents = bundled
      ? await finish(bundled)
      : { offers: new Map(), stylesheetsOf: () => [] };
    return { key, roots, failures, ...contents };
  });
}

function createAttempt(
  group: GroupContext,
  roots: readonly PackageRoot[],
  earlier: readonly Layer[],
): Attempt {
  const run = createRun(group, { isModule: true });
  const plugin = withEarlierLayers(createPlugin(run), run, earlier);
  return { run, table: new Table(run, roots), plugin, earlier };
}

/**
 * The stored layer, if the plugin still gives the answers that it was built
 * from.
 */
async function restore(
  attempt: Attempt,
  key: string,
): Promise<Bundled | undefined> {
  const { run: { group }, plugin } = attempt;
  const records = group.memory.records as Map<string, LayerRecord> | undefined;
  const record = records?.get(key) ??
    await group.recall(ROLLDOWN, ["layer", key]) as LayerRecord | undefined;
  if (!record) return undefined;

  const isValid = await replay(plugin, record.transcript);
  return isValid ? { attempt, record } : undefined;
}

/**
 * Bundles the `roots` that have no errors, and adds the errors of the rest to
 * `failures`.
 */
async function bundleRoots(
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
  const attempt = createAttempt(group, roots, earlier);
  const { run, table } = attempt;
  const recorder = new Recorder(attempt.plugin);
  const { chunks, errors } = await runRolldown(run, {
    input: [table.node.id],
    plugin: table.addTo(recorder.plugin, { findsAwait }),
    strictOrder: true,
    nameSuffix: earlier.length > 0 ? `.${earlier.length + 1}` : "",
  });
  if (!findsAwait && errors.some(({ code }) => code === "REQUIRE_TLA")) {
    return await bundleRoots(group, roots, { ...options, findsAwait: true });
  }

  const broken = findBroken(attempt, errors);
  for (const [id, rootErrors] of broken) {
    failures.set(id, rootErrors);
    for (const error of rootErrors) group.report(error);
  }
  if (broken.size > 0) {
    const rest = roots.filter(({ target }) => !broken.has(idOf(target)));
    return rest.length > 0
      ? await bundleRoots(group, rest, options)
      : undefined;
  }

  const record: LayerRecord = {
    offers: table.offers,
    scripts: [...run.graph.nodes.values()]
      .filter(({ target, code }) => target.kind === "script" && code)
      .map(({ target }) => idOf(target)),
    hasOwnModules: table.ownModules().length > 0,
    transcript: await recorder.finish(),
    chunks: chunks.all.map(plainChunk),
  };
  return { attempt, record };
}

/**
 * The errors of each root that has any. If Rolldown's errors name no root's
 * module, every root gets them.
 */
function findBroken(
  { run: { graph }, table }: Attempt,
  errors: readonly Diagnostic[],
): Failures {
  function errorsByRoot({ takesAll }: { takesAll: boolean }): Failures {
    const failures: Failures = new Map();
    for (const [id, node] of table.roots) {
      const rootErrors = errorsBelow(graph, node, errors, { takesAll });
      if (rootErrors.length > 0) failures.set(id, rootErrors);
    }
    return failures;
  }

  const broken = errorsByRoot({ takesAll: false });
  if (broken.size > 0 || errors.length === 0) return broken;
  return errorsByRoot({ takesAll: true });
}

async function finish(
  { attempt: { run, earlier }, record }: Bundled,
): Promise<Omit<Layer, "key" | "roots" | "failures">> {
  const { graph } = run;
  const chunks = new Chunks(record.chunks);
  const bundles = await new ChunkWriter(run, chunks, [PACKAGES_PATH]).write();
  const { body, companions, stylesheetPaths } = bundles.get(PACKAGES_PATH)!;
  const nodes = new Map(
    [...graph.nodes.values()].map((node) => [idOf(node.target), node]),
  );

  function ownAndEarlierStylesheets(id: string): string[] {
    const node = nodes.get(id)!;
    const fromEarlier = [...graph.reach(node)].flatMap(({ target }) => {
      const imported = idOf(target);
      const layer = earlier.find(({ offers }) => offers.has(imported));
      return layer?.stylesheetsOf(imported) ?? [];
    });
    return [...fromEarlier, ...stylesheetsOf(node, graph, stylesheetPaths)];
  }

  // Without stylesheets, the layer need not keep the graph in memory.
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
