import { AssetError, DuplicateAssetError, messageOf } from "../errors.ts";
import { decodeSource } from "../sources/decode.ts";
import type { Bytes } from "../text/bytes.ts";
import { type Code, joinCode, originalCode } from "../text/code.ts";
import { kindOf } from "./content_type.ts";
import { Job } from "./job.ts";
import type { Trace } from "./memo.ts";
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
    draft.file = soleFile(job);
    const bytes = read(job, draft.file);
    if (isText(language)) {
      const text = decodeSource(path, bytes, language.charset);
      draft.code = originalCode(path, text);
      await translate(job, language, draft);
    } else draft.bytes = bytes;
  } catch (thrown) {
    job.reportThrown(thrown);
  }
  return { path, ...draft, findings: job.findings };
}

function soleFile({ path, trace }: Job): string {
  const files = trace.ask((run) => run.catalog.files.get(path)?.join("\0"))!
    .split("\0");
  if (files.length > 1) {
    throw new DuplicateAssetError(
      `More than one file has this path: ${files.join(" and ")}`,
      { path, fix: "Rename or remove all but one" },
    );
  }
  return files[0]!;
}

function read({ path, trace }: Job, file: string): Bytes {
  try {
    return trace.ask((run) => run.reader.read(file));
  } catch (cause) {
    throw new AssetError(`Cannot read the file: ${messageOf(cause)}`, {
      path,
      fix: "Check its permissions and, if it is a link, its target",
      cause,
    });
  }
}

function isText(language: Language): boolean {
  const { contentType, parse = {}, ...hooks } = language;
  return !kindOf("", contentType).isBinary ||
    Object.values({ ...parse, ...hooks, extends: undefined }).some(Boolean);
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
