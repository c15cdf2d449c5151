import type { BuildOptions } from "../../../options.ts";
import type { Bytes } from "../../../text/bytes.ts";
import { type Code, joinCode } from "../../../text/code.ts";
import type { ScriptScope, Step } from "../../interface/mod.ts";
import { noFindings } from "../../jobs/findings.ts";
import { Job } from "../../jobs/job.ts";
import type { Trace } from "../../memo/memo.ts";
import type { Language } from "../../registry/registry.ts";
import type { BuiltModule } from "../../results.ts";
import type { Run } from "../../run.ts";
import { runStep } from "../../steps/run_step.ts";
import { stepsOfHosts } from "../1_read/sections.ts";
import { loadSource } from "../1_read/source.ts";
import { applyRules, hasRules } from "./rules.ts";
import { ScanJob } from "./scan_job.ts";

interface Draft {
  file: string;
  bytes: Bytes | undefined;
  written: Code;
  code: Code;
  facts: unknown;
  readonly imports: string[];
  readonly absorbed: string[];
  readonly sections: Record<string, Code>;
  readonly data: object;
}

/** Reads, scans and compiles the file at `path`, on its own. */
export async function buildModule(
  path: string,
  trace: Trace<Run>,
  { options: wanted, isSurvey = false, onlyCompiles = false }: {
    options?: BuildOptions;
    isSurvey?: boolean;
    onlyCompiles?: boolean;
  } = {},
): Promise<BuiltModule> {
  let dependsOnScope = false;
  const options = watchScope(
    wanted ?? trace.run.options,
    () => dependsOnScope = true,
  );
  const job = new Job(path, trace, noFindings(), { options, isSurvey });
  const language = job.languageOf(path);
  const draft: Draft = {
    file: "",
    bytes: undefined,
    written: joinCode([]),
    code: joinCode([]),
    facts: undefined,
    imports: [],
    absorbed: [],
    sections: {},
    data: {},
  };
  try {
    const source = await loadSource(job);
    draft.file = source.file;
    draft.bytes = source.bytes;
    if (source.code) {
      draft.code = draft.written = source.code;
      await translate(job, language, { draft, onlyCompiles });
    }
  } catch (thrown) {
    job.reportThrown(thrown);
  }
  dependsOnScope &&= language.contentType === "text/javascript";
  const { written: _, ...unit } = draft;
  return { path, ...unit, dependsOnScope, findings: job.findings };
}

/** Whether `unit` is also what its file compiles to for `scope`, as most are. */
export function suits(
  unit: BuiltModule,
  scope: ScriptScope | undefined,
  run: Run,
): boolean {
  const usual = run.settings.sharesScope ? "shared" : "module";
  return !unit.dependsOnScope || (scope ?? usual) === usual;
}

/** The file at `path`, compiled for the scope that its usual unit does not suit. */
export function twinOf(
  path: string,
  scope: ScriptScope,
  run: Run,
): Promise<BuiltModule> {
  return run.memoized(
    ["twin", path],
    (trace) =>
      buildModule(path, trace, {
        options: optionsFor(run.options, scope),
      }),
  );
}

/** The script at `path`, compiled and resolved for the server. */
export function serverModuleOf(path: string, run: Run): Promise<BuiltModule> {
  const options = serverOptions(run.options);
  return run.memoized(
    ["server", path],
    (trace) => buildModule(path, trace, { options }),
  );
}

/** The options for scripts that the server runs. */
export function serverOptions(usual: BuildOptions): BuildOptions {
  const asModule = usual.sharesScope ? optionsFor(usual, "module") : usual;
  return { ...asModule, isServer: true };
}

function optionsFor(usual: BuildOptions, scope: ScriptScope): BuildOptions {
  const sharesScope = scope === "shared";
  return { ...usual, sharesScope, javascript: sharesScope ? "concat" : "auto" };
}

/** `options`, which call `onAsk` when one that tells of the scope is read. */
function watchScope(options: BuildOptions, onAsk: () => void): BuildOptions {
  return new Proxy(options, {
    get(target, name: keyof BuildOptions) {
      if (name === "sharesScope" || name === "javascript") onAsk();
      return target[name];
    },
  });
}

async function translate(
  job: Job,
  language: Language,
  { draft, onlyCompiles }: { draft: Draft; onlyCompiles: boolean },
): Promise<void> {
  async function pass(hook: (source: ScanJob) => unknown): Promise<unknown> {
    const source = new ScanJob(job, draft);
    const result = await hook(source);
    draft.code = source.finish();
    return result;
  }

  async function run(
    step: Step<unknown>,
    { isCached = false } = {},
  ): Promise<void> {
    const result = await runStep(job, step, { ...draft, isCached });
    draft.code = result.code;
    draft.absorbed.push(...result.absorbed);
    Object.assign(draft.sections, result.sections);
  }

  const { scan, compile, transforms = [], next } = language;
  if (hasRules(language)) {
    await pass((source) => applyRules(source, language, draft.data));
  }
  // A scanner reads its own language: what is compiled from, or else to.
  if (scan && next) await pass(scan);
  if (compile) {
    if (job.findings.errors.size > 0) return;
    await run(compile, { isCached: true });
  }
  if (onlyCompiles && !next) return;
  for (const step of transforms) await run(step);

  if (next) {
    const { plugins } = job.trace.run;
    if (plugins && !next.next) {
      draft.code = await plugins.transformCompiled(job, draft.code);
    }
    return await translate(job, next, { draft, onlyCompiles });
  }
  for (const step of stepsOfHosts(job)) await run(step);
  if (scan) draft.facts = await pass(scan);
}
