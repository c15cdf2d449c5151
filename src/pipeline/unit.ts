import type { BuildOptions } from "../options.ts";
import type { Bytes } from "../text/bytes.ts";
import { type Code, joinCode, originalCode } from "../text/code.ts";
import type { Scope } from "./contexts.ts";
import { Job } from "./job.ts";
import type { Trace } from "./memo.ts";
import { downloadSource, readSource } from "./read.ts";
import type { Language } from "./registry.ts";
import { applyRules } from "./rules.ts";
import { noFindings, type Run, type Unit } from "./run.ts";
import { SourcePass } from "./source_pass.ts";
import { runStep } from "./steps.ts";

interface Draft {
  file: string;
  bytes: Bytes | undefined;
  code: Code;
  facts: unknown;
  readonly imports: string[];
  readonly data: object;
}

/** Reads, scans and compiles the file at `path`, on its own. */
export async function buildUnit(
  path: string,
  trace: Trace<Run>,
  { scope, isSurvey = false }: { scope?: Scope; isSurvey?: boolean } = {},
): Promise<Unit> {
  let dependsOnScope = false;
  const options = watchScope(
    optionsFor(trace.run.settings.build, scope),
    () => dependsOnScope = true,
  );
  const job = new Job(path, trace, noFindings(), { options, isSurvey });
  const language = job.languageOf(path)!;
  const draft: Draft = {
    file: "",
    bytes: undefined,
    code: joinCode([]),
    facts: undefined,
    imports: [],
    data: {},
  };
  try {
    await downloadSource(job, path);
    const source = readSource(job, path);
    draft.file = source.file;
    if (source.text === undefined) draft.bytes = source.bytes;
    else {
      draft.code = originalCode(path, source.text);
      await translate(job, language, draft);
    }
  } catch (thrown) {
    job.reportThrown(thrown);
  }
  dependsOnScope &&= language.contentType === "text/javascript";
  return { path, ...draft, dependsOnScope, findings: job.findings };
}

/** A file compiled for `scope`. Most compile alike for both, and only once. */
export async function unitIn(
  scope: Scope | undefined,
  { path, run, ask }: { path: string; run: Run; ask: Trace<Run>["ask"] },
): Promise<Unit> {
  const unit = await ask((run) => run.unit(path));
  const usual = run.settings.sharesScope ? "shared" : "module";
  if (!unit.dependsOnScope || (scope ?? usual) === usual) return unit;
  return await ask((run) =>
    run.shared(["twin", path], (trace) => buildUnit(path, trace, { scope }))
  );
}

function optionsFor(usual: BuildOptions, scope?: Scope): BuildOptions {
  if (scope === undefined) return usual;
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
  draft: Draft,
): Promise<void> {
  async function pass(hook: (source: SourcePass) => unknown): Promise<unknown> {
    const source = new SourcePass(job, draft.code, draft.imports);
    const result = await hook(source);
    draft.code = source.finish();
    return result;
  }

  const { scan, compile, next } = language;
  await pass((source) => applyRules(source, language, draft.data));
  // A scanner reads its own language: what is compiled from, or else to.
  if (scan && next) await pass(scan);
  if (compile) {
    if (job.findings.errors.size > 0) return;
    draft.code = await runStep(job, compile, { ...draft, isCached: true });
  }
  if (next) await translate(job, next, draft);
  else if (scan) draft.facts = await pass(scan);
}
