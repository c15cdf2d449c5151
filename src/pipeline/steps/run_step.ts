// Runs one step of a delegate, or takes its result from the cache.
import { AssetError } from "../../errors.ts";
import { fileStatus } from "../../platform/files.ts";
import { expandGlob } from "../../sources/glob.ts";
import { type Code, joinCode, type Part } from "../../text/code.ts";
import { writeSourceMap } from "../../text/source_map.ts";
import {
  type Inputs,
  type Outcome,
  plainMap,
  slotFor,
} from "../cache/steps.ts";
import type { Step, StepResult } from "../interface/mod.ts";
import { addFindings } from "../jobs/findings.ts";
import type { Job } from "../jobs/job.ts";
import type { Language } from "../registry/registry.ts";
import { createStepContext, relocated, StepLog } from "./context.ts";
import {
  locateBeside,
  type Mapped,
  withFinalOrigin,
  withOrigin,
} from "./origin.ts";

/** What a step works on. */
export interface StepInput {
  readonly code: Code;
  readonly file: string;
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

type Subject = StepInput & { readonly path: string };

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

  // What a step reads from its scratch object or leaves there cannot be keyed.
  const usesData = (): boolean => Object.keys(data).length > 0;
  const subject = { ...input, path };
  const slot = input.isCached && !usesData()
    ? await slotFor(job, step, inputsOf(job, subject))
    : undefined;
  const stored = await slot?.recall();
  if (stored) {
    adopt(job, stored, subject);
    return restore(job, stored, subject);
  }

  const log = new StepLog();
  const startedAt = Date.now();
  const result = await callStep(job, step, { subject, log });
  if (!isSteady(job, log, startedAt)) job.trace.expire();
  else if (slot && log.isRepeatable && !usesData()) {
    await slot.store(outcomeOf(result, log));
  }

  adopt(job, log, subject);
  return {
    code: result.code ?? withOrigin(job, result, { ...subject, ...log }),
    sections: mapValues(result.sections ?? {}, codeOf),
    absorbed: result.absorbed ?? [],
  };
}

/** Calls the handler of `step`, and adds to `log` all that it asks for. */
async function callStep(
  job: Job,
  step: Step<unknown>,
  { subject, log }: { subject: Subject; log: StepLog },
): Promise<StepResult> {
  const { path, file, code, data } = subject;
  const context = createStepContext(job, log, {
    ...inputsOf(job, subject),
    step,
    code,
    data,
    library: await job.trace.run.libraries.load(step, path),
    compile: (path, code) =>
      code
        ? compilePiece(job, log, { path, code })
        : compileFile(job, log, path),
  });

  let returned: string | StepResult;
  try {
    returned = await step.handler(context);
  } catch (thrown) {
    throw relocated(thrown, subject);
  }
  const result = typeof returned === "string"
    ? { content: returned }
    : returned;
  if (typeof result?.content !== "string") {
    throw new AssetError("A step of the delegate returned no content", {
      path,
      fix: "Return a string, or { content } with a string",
    });
  }

  log.isRepeatable &&= result.isCacheable ?? true;
  for (const each of result.dependencies ?? []) {
    log.dependencies.push(locateBeside(file, each));
  }
  return { ...result, map: plainMap(result.map) };
}

/** Another file as its own unit has it, before its language's `transforms`. */
async function compileFile(
  job: Job,
  log: StepLog,
  path: string,
): Promise<Code> {
  log.isRepeatable = false;
  const { code, imports, findings } = await job.inTurn(() =>
    job.trace.ask((run) => run.compiledModule(path))
  );
  addFindings(job.findings, findings);
  const [error] = findings.errors;
  if (error) throw error;
  if (imports.length === 0) return code;
  throw new AssetError("Cannot inline a file whose delegate adds imports", {
    path,
    fix: "Import it from a script, or link it from the page",
  });
}

/** Runs the `compile` steps for `path` on `code`, as part of the step in `log`. */
async function compilePiece(
  job: Job,
  log: StepLog,
  { path, code }: { path: string; code: Code },
): Promise<Code> {
  const file = job.fileOf(path) ?? "";
  log.lookups.push({ compilerOf: path });

  let language: Language = job.languageOf(path);
  for (; language.next; language = language.next) {
    const step = language.compile!;
    if (step.when?.(code.text, job.options, path) === false) continue;
    const subject = { path, file, code, data: {} };
    log.loaded.push({ library: step.library, version: step.version });
    const result = await callStep(job, step, { subject, log });
    code = result.code ?? withOrigin(job, result, { ...subject, ...log });
  }
  return code;
}

function inputsOf({ options }: Job, subject: Subject): Inputs {
  const { path, file, code, isModule = false, minifyOptions = {} } = subject;
  return { path, file, content: code.text, options, minifyOptions, isModule };
}

/** Whether the files that a step read by itself are older than its start. */
function isSteady(job: Job, log: StepLog, startedAt: number): boolean {
  return log.dependencies
    .flatMap((each) => expandGlob(job.trace.run.disk, each))
    .every((each) => (fileStatus(each)?.changedAt ?? 0) <= startedAt + 1);
}

/** Has `job` depend on what a step read, and gives it the step's warnings. */
function adopt(
  job: Job,
  { dependencies, warnings }: Pick<Outcome, "dependencies" | "warnings">,
  subject: Subject,
): void {
  for (const pattern of dependencies) job.trackFiles(pattern);
  for (const { reason, ...details } of warnings) {
    job.warn(relocated(new AssetError(reason, details), subject));
  }
}

function outcomeOf(result: StepResult, log: StepLog): Outcome {
  const { content, map, code, sections = {}, absorbed } = result;
  const { files, dependencies, lookups, loaded, warnings } = log;
  const plain = (part: Part): Mapped => {
    const code = codeOf(part);
    return { content: code.text, map: writeSourceMap(code) };
  };
  return {
    ...code ? { ...plain(code), isMapFinal: true } : { content, map },
    sections: mapValues(sections, plain),
    absorbed,
    dependencies: [...files, ...dependencies],
    lookups,
    loaded,
    warnings,
  };
}

function restore(job: Job, outcome: Outcome, subject: Subject): StepOutput {
  const { isMapFinal, sections = {}, absorbed = [], lookups } = outcome;
  return {
    code: isMapFinal
      ? withFinalOrigin(outcome)
      : withOrigin(job, outcome, { ...subject, lookups }),
    sections: mapValues(sections, withFinalOrigin),
    absorbed,
  };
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
