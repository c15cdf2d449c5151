// Calls the handler of a step, and checks what it returns.
import { AssetError } from "../../errors.ts";
import type { Code } from "../../text/code.ts";
import type { Step, StepResult } from "../interface/mod.ts";
import { addFindings } from "../jobs/findings.ts";
import type { Job } from "../jobs/job.ts";
import type { Language } from "../registry/language.ts";
import { compiledModuleAt } from "../stages/2_compile/variants.ts";
import { createStepContext, type HandlerInput } from "./context.ts";
import type { StepLog } from "./log.ts";
import {
  locateBeside,
  placeInHostFile,
  plainMap,
  withOrigin,
} from "./origin.ts";
import type { StepInput } from "./run_step.ts";

/** What a step works on, and the logical path that it takes that for. */
export interface StepSubject extends StepInput {
  readonly path: string;
}

/** Calls the handler of `step`, and adds to `log` all that it asks for. */
export async function callStep(
  job: Job,
  step: Step<unknown>,
  { subject, log }: { subject: StepSubject; log: StepLog },
): Promise<StepResult> {
  const { path, file, code, data } = subject;
  const context = createStepContext(job, log, {
    ...handlerInputOf(job, subject),
    step,
    code,
    data,
    library: await job.trace.run.libraries.load(step, path),
    compile: (path, code) =>
      code
        ? compileFragment(job, log, { path, code })
        : compileFile(job, log, path),
  });

  let returned: string | StepResult;
  try {
    returned = await step.handler(context);
  } catch (thrown) {
    throw placeInHostFile(thrown, subject);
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

  log.isCacheable &&= result.isCacheable ?? true;
  for (const dependency of result.dependencies ?? []) {
    log.dependencies.push(locateBeside(file, dependency));
  }
  return { ...result, map: plainMap(result.map) };
}

/** The plain data that a handler is given about `subject`. */
export function handlerInputOf(
  { options }: Job,
  subject: StepSubject,
): HandlerInput {
  const { path, file, code, isModule = false, minifyOptions = {} } = subject;
  return { path, file, content: code.text, options, minifyOptions, isModule };
}

/** `context.compile(path)`: another file, up to its language's `transforms`. */
async function compileFile(
  job: Job,
  log: StepLog,
  path: string,
): Promise<Code> {
  log.isCacheable = false;
  const { code, imports, findings } = await job.inTurn(() =>
    job.trace.ask(compiledModuleAt, path)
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

/** `context.compile(path, code)`: runs the `compile` steps of `path` on `code`. */
async function compileFragment(
  job: Job,
  log: StepLog,
  { path, code }: { path: string; code: Code },
): Promise<Code> {
  const file = job.fileOf(path) ?? "";
  log.lookups.push({ kind: "compiler", path });

  let language: Language = job.languageOf(path);
  for (; language.next; language = language.next) {
    const step = language.compile!;
    if (step.when?.(code.text, job.options, path) === false) continue;

    const subject = { path, file, code, data: {} };
    log.libraries.push({ library: step.library, version: step.version });
    const result = await callStep(job, step, { subject, log });
    code = result.code ?? withOrigin(job, result, { ...subject, ...log });
  }
  return code;
}
