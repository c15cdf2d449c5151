import type { Bytes } from "../text/bytes.ts";
import { type Code, joinCode, originalCode } from "../text/code.ts";
import { Job } from "./job.ts";
import type { Trace } from "./memo.ts";
import { readSource } from "./read.ts";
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
): Promise<Unit> {
  const job = new Job(path, trace, noFindings());
  const language = trace.run.registry.languageOf(path)!;
  const draft: Draft = {
    file: "",
    bytes: undefined,
    code: joinCode([]),
    facts: undefined,
    imports: [],
    data: {},
  };
  try {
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
  return { path, ...draft, findings: job.findings };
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
