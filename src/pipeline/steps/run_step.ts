// Runs one step of a delegate, or takes its result from the cache.
import { AssetError } from "../../errors.ts";
import { fileStatus } from "../../platform/files.ts";
import { expandGlob } from "../../sources/glob.ts";
import { type Code, joinCode, type Part } from "../../text/code.ts";
import { writeSourceMap } from "../../text/source_map.ts";
import { type CachedResult, slotFor } from "../cache/steps.ts";
import type { Step, StepResult } from "../interface/mod.ts";
import type { Job } from "../jobs/job.ts";
import { callStep, handlerInputOf, type StepSubject } from "./call.ts";
import { StepLog } from "./log.ts";
import {
  type Mapped,
  placeInHostFile,
  withFinalOrigin,
  withOrigin,
} from "./origin.ts";

/** What a step works on. */
export interface StepInput {
  readonly code: Code;
  /** Where the asset's source is on disk. */
  readonly file: string;
  /** The scratch object that the asset's hooks share. */
  readonly data: object;
  readonly isModule?: boolean | undefined;
  readonly minifyOptions?: object;
  /** Whether the `cache` folder may keep the result. */
  readonly isCached?: boolean;
}

/** What a step made. */
export interface StepOutput {
  readonly code: Code;
  readonly sections: Readonly<Record<string, Code>>;
  readonly absorbed: readonly string[];
}

/** Runs one step of a delegate; throws if it fails. */
export async function runStep(
  job: Job,
  step: Step<unknown>,
  input: StepInput,
): Promise<StepOutput> {
  const { path, options } = job;
  const { code, data } = input;
  if (step.when?.(code.text, options, path) === false) {
    return { code, sections: {}, absorbed: [] };
  }

  // What a step reads from the scratch object, or leaves there, is not cached.
  const usesData = (): boolean => Object.keys(data).length > 0;
  const subject = { ...input, path };
  const slot = input.isCached && !usesData()
    ? await slotFor(job, step, handlerInputOf(job, subject))
    : undefined;

  const cached = await slot?.recall();
  if (cached) {
    addToJob(job, cached, subject);
    return outputOfCached(job, cached, subject);
  }

  const log = new StepLog();
  const startedAt = Date.now();
  const result = await callStep(job, step, { subject, log });
  if (hasChangedSince(job, log.dependencies, startedAt)) job.trace.expire();
  else if (slot && log.isCacheable && !usesData()) {
    await slot.store(toCached(result, log));
  }

  addToJob(job, log, subject);
  return {
    code: result.code ?? withOrigin(job, result, { ...subject, ...log }),
    sections: mapValues(result.sections ?? {}, codeOf),
    absorbed: result.absorbed ?? [],
  };
}

/** A step reads its dependencies before we do, and may have seen an older version. */
function hasChangedSince(
  job: Job,
  dependencies: readonly string[],
  time: number,
): boolean {
  return dependencies
    .flatMap((pattern) => expandGlob(job.trace.run.disk, pattern))
    .some((file) => (fileStatus(file)?.changedAt ?? 0) > time + 1);
}

/** Makes `job` depend on what a step read, and gives it the step's warnings. */
function addToJob(
  job: Job,
  { dependencies, warnings }: Pick<CachedResult, "dependencies" | "warnings">,
  subject: StepSubject,
): void {
  for (const pattern of dependencies) job.trackFiles(pattern);
  for (const { reason, ...details } of warnings) {
    job.warn(placeInHostFile(new AssetError(reason, details), subject));
  }
}

function toCached(result: StepResult, log: StepLog): CachedResult {
  const { content, map, code, sections = {}, absorbed } = result;
  const { files, dependencies, lookups, libraries, warnings } = log;
  const text = code
    ? { ...toMapped(code), isMapFinal: true }
    : { content, map };
  return {
    ...text,
    sections: mapValues(sections, toMapped),
    absorbed,
    dependencies: [...files, ...dependencies],
    lookups,
    libraries,
    warnings,
  };
}

function outputOfCached(
  job: Job,
  cached: CachedResult,
  subject: StepSubject,
): StepOutput {
  const { isMapFinal, sections = {}, absorbed = [], lookups } = cached;
  return {
    code: isMapFinal
      ? withFinalOrigin(cached)
      : withOrigin(job, cached, { ...subject, lookups }),
    sections: mapValues(sections, withFinalOrigin),
    absorbed,
  };
}

function toMapped(part: Part): Mapped {
  const code = codeOf(part);
  return { content: code.text, map: writeSourceMap(code) };
}

function codeOf(part: Part): Code {
  return typeof part === "string" ? joinCode([part]) : part;
}

function mapValues<From, To>(
  record: Readonly<Record<string, From>>,
  convert: (value: From) => To,
): Record<string, To> {
  return Object.fromEntries(
    Object.entries(record).map(([key, value]) => [key, convert(value)]),
  );
}
