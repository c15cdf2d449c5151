// Keeps the results of slow steps in the `cache` folder.
import { hashText } from "../../assets/fingerprints.ts";
import type { WantedLibrary } from "../../libraries.ts";
import { digestOf } from "../../platform/digest.ts";
import { expandGlob } from "../../sources/glob.ts";
import { decodeText, encodeText, toHex } from "../../text/bytes.ts";
import type { Step } from "../interface/mod.ts";
import type { Job } from "../jobs/job.ts";
import type { HandlerInput } from "../steps/context.ts";
import type { StepWarning } from "../steps/log.ts";
import type { Mapped } from "../steps/origin.ts";
import { answerLookup, type Lookup } from "./lookups.ts";

/** A step's result as plain data, with all that the step asked for. */
export interface CachedResult extends Mapped {
  /** Whether `map` leads to the files as written, and not to the step's input. */
  readonly isMapFinal?: boolean;
  readonly sections?: Readonly<Record<string, Mapped>>;
  readonly absorbed?: readonly string[] | undefined;
  /** The absolute paths or globs of the files that it read. */
  readonly dependencies: readonly string[];
  readonly lookups: readonly Lookup[];
  /** The libraries that it loaded, beside the one that it names. */
  readonly libraries: readonly WantedLibrary[];
  readonly warnings: readonly StepWarning[];
}

/** The place in the cache for one step on one input. */
export interface CacheSlot {
  /** What any process stored, if all that the step asked for is as it was. */
  recall(): Promise<CachedResult | undefined>;
  store(result: CachedResult): Promise<void>;
}

interface StoredResult {
  readonly result: CachedResult;
  /** A digest of its dependencies, lookups and libraries as they were. */
  readonly stamp: string;
}

/** Changes with the shape of `StoredResult`, so that an older entry is not read. */
const FORMAT = "step 2";

/** The slot for `step` and `input`, if there is a `cache` folder. */
export async function slotFor(
  job: Job,
  step: Step<unknown>,
  { file, ...input }: HandlerInput,
): Promise<CacheSlot | undefined> {
  const { cache, libraries } = job.trace.run;
  if (!cache) return undefined;

  const { library, version, handler } = step;
  const installed = await libraries.versionOf(step, input.path);
  const key = [FORMAT, library, version, installed, handler, input];
  return {
    async recall() {
      const bytes = await cache.get(key);
      if (!bytes) return undefined;
      const { result, stamp }: StoredResult = JSON.parse(decodeText(bytes));
      return stamp === await stampOf(job, file, result) ? result : undefined;
    },
    async store(result) {
      const stamp = await stampOf(job, file, result);
      const stored: StoredResult = { result, stamp };
      await cache.set(key, encodeText(JSON.stringify(stored)));
    },
  };
}

async function stampOf(
  job: Job,
  file: string,
  result: CachedResult,
): Promise<string> {
  const { disk, libraries } = job.trace.run;
  // Dependencies are absolute, so they only hold for a file in the same place.
  const facts: unknown[] = [result.dependencies.length > 0 ? file : ""];

  for (const path of result.dependencies.flatMap((d) => expandGlob(disk, d))) {
    const bytes = disk.files.readIfPresent(path);
    facts.push(path, bytes && toHex(await digestOf(bytes, "sha256")));
  }
  for (const library of result.libraries) {
    facts.push(String(await libraries.versionOf(library, job.path)));
  }
  for (const lookup of result.lookups) facts.push(answerLookup(job, lookup));

  return await hashText(JSON.stringify(facts));
}
