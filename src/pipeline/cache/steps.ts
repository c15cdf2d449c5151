// Keeps the results of slow steps in the `cache` folder.
import { hashText } from "../../assets/fingerprints.ts";
import type { AssetErrorDetails } from "../../errors.ts";
import type { WantedLibrary } from "../../libraries.ts";
import { digestOf } from "../../platform/digest.ts";
import type { ImportRequest } from "../../resolver/resolution.ts";
import { expandGlob } from "../../sources/glob.ts";
import { decodeText, encodeText, toHex } from "../../text/bytes.ts";
import { parseSourceMap } from "../../text/source_map.ts";
import type { Step, StepContext, StepResult } from "../interface/mod.ts";
import type { Job } from "../jobs/job.ts";
import { readSource } from "../stages/1_read/file.ts";

/** A step's result as plain data, with absolute paths for its dependencies. */
export interface Outcome extends Pick<StepResult, "content" | "map"> {
  /** Whether `map` leads to the files as written, and not to the step's input. */
  readonly isMapFinal?: boolean;
  readonly sections?: Readonly<
    Record<string, Pick<StepResult, "content" | "map">>
  >;
  readonly absorbed?: readonly string[] | undefined;
  readonly dependencies: readonly string[];
  readonly lookups: readonly Lookup[];
  /** The libraries that it asked for, beside the one that it names. */
  readonly loaded?: readonly WantedLibrary[];
  readonly warnings: readonly (AssetErrorDetails & { reason: string })[];
}

/** What a step asked of the build: a source, a package, an import, a config. */
export type Lookup =
  | { path: string }
  | { name: string; from: string }
  | { request: ImportRequest }
  | { configOf: string }
  | { configNamed: readonly string[] }
  | { filesNamed: string }
  | { filesBelow: string }
  | { compilerOf: string };

/** The present answer to `lookup`, on which `job` then depends. */
export function answer(job: Job, lookup: Lookup): unknown {
  if ("name" in lookup) return job.findPackage(lookup.name, lookup.from);
  if ("request" in lookup) {
    return job.askResolver((resolver) => resolver.resolve(lookup.request));
  }
  if ("configOf" in lookup) {
    return job.askResolver((r) => r.compilerOptions(lookup.configOf));
  }
  if ("configNamed" in lookup) {
    return job.askResolver((r) => r.findConfig(lookup.configNamed));
  }
  if ("filesNamed" in lookup) return job.filesNamed(lookup.filesNamed);
  if ("filesBelow" in lookup) return job.filesBelow(lookup.filesBelow);
  if ("compilerOf" in lookup) {
    return String(job.languageOf(lookup.compilerOf).compile?.handler);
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

/** What tells one run of a step from another. */
export type Inputs = Pick<
  StepContext<unknown>,
  "path" | "file" | "content" | "options" | "minifyOptions" | "isModule"
>;

/** Where the cache has the outcome of one step for some inputs. */
export interface Slot {
  /** What any process stored, if all that the step asked is as it was. */
  recall(): Promise<Outcome | undefined>;
  store(outcome: Outcome): Promise<void>;
}

/** The slot for `step` and `inputs`, if there is a `cache` folder. */
export async function slotFor(
  job: Job,
  step: Step<unknown>,
  { file, ...inputs }: Inputs,
): Promise<Slot | undefined> {
  const { cache, libraries } = job.trace.run;
  if (!cache) return undefined;

  const { library, version, handler } = step;
  const installed = await libraries.versionOf(step, inputs.path);
  const key = ["step", library, version, installed, handler, inputs];
  return {
    async recall() {
      const stored = await cache.get(key);
      const entry: Entry | undefined = stored && JSON.parse(decodeText(stored));
      const holds = entry &&
        entry.stamp === await stampOf(job, file, entry.outcome);
      return holds ? entry.outcome : undefined;
    },
    async store(outcome) {
      const stamp = await stampOf(job, file, outcome);
      await cache.set(key, encodeText(JSON.stringify({ outcome, stamp })));
    },
  };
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
