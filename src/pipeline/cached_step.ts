// Keeps the results of slow steps in the `cache` folder.
import type { ImportRequest } from "../resolver/resolution.ts";
import type { AssetErrorDetails } from "../errors.ts";
import { digestOf } from "../platform/digest.ts";
import { expandGlob } from "../sources/glob.ts";
import { decodeText, encodeText, toHex } from "../text/bytes.ts";
import { parseSourceMap } from "../text/source_map.ts";
import { hashText } from "./body.ts";
import type { Step, StepContext, StepResult } from "./delegate.ts";
import type { Job } from "./job.ts";
import { readSource } from "./read.ts";

/** A step's result, with its dependencies as absolute paths and globs. */
export interface Outcome extends StepResult {
  readonly dependencies: readonly string[];
  readonly lookups: readonly Lookup[];
  /** The libraries that it asked for, beside the one that it names. */
  readonly loaded?: readonly Pick<Step, "library" | "version">[];
  readonly warnings: readonly (AssetErrorDetails & { reason: string })[];
}

/** What a step asked of the build: a source, a package, an import, a config. */
export type Lookup =
  | { path: string }
  | { name: string; from: string }
  | { request: ImportRequest }
  | { configOf: string };

/** The present answer to `lookup`, on which `job` then depends. */
export function answer(job: Job, lookup: Lookup): unknown {
  if ("name" in lookup) return job.findPackage(lookup.name, lookup.from);
  if ("request" in lookup) {
    return job.askResolver((resolver) => resolver.resolve(lookup.request));
  }
  if ("configOf" in lookup) {
    return job.askResolver((r) => r.compilerOptions(lookup.configOf));
  }
  const { path } = lookup;
  const exists = job.find(path, path)?.path === path;
  return exists ? readSource(job, path).text : undefined;
}

interface Entry {
  readonly outcome: Outcome;
  /** Sums up the dependencies and libraries as they were. */
  readonly stamp: string;
}

type Inputs = Omit<
  StepContext<unknown>,
  | "library"
  | "error"
  | "load"
  | "read"
  | "findPackage"
  | "resolve"
  | "compilerOptions"
  | "warn"
>;

/** What `compute` gives, or gave to any process for the same inputs. */
export async function throughCache(
  job: Job,
  { step, inputs }: { step: Step<unknown>; inputs: Inputs },
  compute: () => Promise<{ outcome: Outcome; isSteady: boolean }>,
): Promise<Outcome> {
  const { cache, libraries } = job.trace.run;
  const { file, data, ...rest } = inputs;
  // What a step reads from its scratch object or leaves there cannot be keyed.
  const usesData = (): boolean => Object.keys(data).length > 0;
  if (!cache || usesData()) return (await compute()).outcome;

  const { library, version, handler } = step;
  const installed = await libraries.versionOf(step, rest.path);
  const key = ["step", library, version, installed, handler, rest];
  const stored = await cache.get(key);
  const entry: Entry | undefined = stored && JSON.parse(decodeText(stored));
  if (entry && entry.stamp === await stampOf(job, file, entry.outcome)) {
    return entry.outcome;
  }

  const { outcome, isSteady } = await compute();
  if (isSteady && !usesData()) {
    const stamp = await stampOf(job, file, outcome);
    await cache.set(key, encodeText(JSON.stringify({ outcome, stamp })));
  }
  return outcome;
}

/** Only the fields of a map that are used, as a library's may be getters. */
export function plainMap(map: StepResult["map"]): StepResult["map"] {
  if (!map) return undefined;
  const { mappings, sources, sourcesContent, names } = parseSourceMap(map);
  return { mappings, sources, sourcesContent, names };
}

async function stampOf(
  job: Job,
  file: string,
  { dependencies, lookups, loaded = [] }: Outcome,
): Promise<string> {
  // Dependencies are absolute, so they only hold for a file in the same place.
  let stamp = dependencies.length > 0 ? file : "";
  const { disk, libraries } = job.trace.run;
  for (const dependency of dependencies.flatMap((d) => expandGlob(disk, d))) {
    const bytes = disk.files.readIfPresent(dependency);
    stamp += `\0${dependency}\0${
      bytes && toHex(await digestOf(bytes, "sha256"))
    }`;
  }
  for (const library of loaded) {
    stamp += `\0${await libraries.versionOf(library, job.path)}`;
  }
  return await hashText(
    JSON.stringify([stamp, lookups.map((lookup) => answer(job, lookup))]),
  );
}
