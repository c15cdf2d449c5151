// What a step's handler is given.
import { AssetError, AssetSyntaxError, placeOf } from "../../errors.ts";
import { mayRead } from "../../platform/permissions.ts";
import type { CompilerOptions } from "../../resolver/config/compiler_options.ts";
import type { Unresolved } from "../../resolver/resolution.ts";
import { answerLookup, type Lookup } from "../cache/lookups.ts";
import { DEFAULT_FIX } from "../interface/hook_context.ts";
import type { Step, StepContext } from "../interface/mod.ts";
import type { Job } from "../jobs/job.ts";
import type { Run } from "../run.ts";
import type { StepLog } from "./log.ts";
import { summarize } from "./summaries.ts";

type Context = StepContext<unknown>;

/** The part of a step's context that is plain data, and keys the cache. */
export type HandlerInput = Pick<
  Context,
  "path" | "file" | "content" | "options" | "minifyOptions" | "isModule"
>;

/** What the caller of a step supplies for its context. */
export interface ContextParts
  extends HandlerInput, Pick<Context, "code" | "data" | "library" | "compile"> {
  readonly step: Step<unknown>;
}

/** The context for one call of a step. What the step asks goes into `log`. */
export function createStepContext(
  job: Job,
  log: StepLog,
  { step, ...parts }: ContextParts,
): Context {
  const { path, code } = parts;
  const { settings, libraries } = job.trace.run;
  const { workingDirectory, loadPaths, cache, postcss } = settings;

  function lookUp<Answer>(lookup: Lookup): Answer {
    log.lookups.push(lookup);
    return answerLookup(job, lookup) as Answer;
  }

  /** For an answer that another process could not check. */
  function uncacheable<Answer>(answer: Answer): Answer {
    log.isCacheable = false;
    return answer;
  }

  return {
    ...parts,
    project: { workingDirectory, loadPaths, cache, postcss },
    load(library, version, from) {
      log.libraries.push({ library, version, from });
      return libraries.load({ library, version, from }, path);
    },

    read: (path) => lookUp({ kind: "source", path }),
    findPackage: (name, from) => lookUp({ kind: "package", name, from }),
    resolve: (request) => lookUp({ kind: "import", request }),
    findConfig: (names) => lookUp({ kind: "config", names }),
    filesNamed: (path) => lookUp({ kind: "files named", path }),
    filesBelow: (folder) => lookUp({ kind: "files below", folder }),
    readFile(file) {
      if (!mayRead(file)) return undefined;
      log.files.push(file);
      return job.trackFile(file);
    },
    compilerOptions() {
      const found: CompilerOptions | Unresolved = lookUp(
        { kind: "compiler options", path },
      );
      if ("kind" in found) throw job.explainUnresolved(found, { path });
      return found;
    },

    summarize: (path, summarizer) =>
      uncacheable(summarize(job, path, summarizer)),
    glob: (pattern) => uncacheable(job.glob(pattern).map(({ path }) => path)),
    fileOf: (path) => uncacheable(job.fileOf(path)),
    projectFolders: () =>
      uncacheable(job.askResolver((resolver) => resolver.projectFolders())),
    listFolder: (folder) => uncacheable(job.listFolder(folder)),
    memory: () => uncacheable(memoryOf(job.trace.run, path, step)),

    warn(reason, { offset, ...details } = {}) {
      const position = offset === undefined ? undefined : code.locate(offset);
      const place = placeOf(position, path);
      log.warnings.push({ reason, ...place, fix: DEFAULT_FIX, ...details });
    },
    error(message, { offset, fix = DEFAULT_FIX } = {}) {
      if (offset === undefined) throw new AssetError(message, { path, fix });
      const place = placeOf(code.locate(offset), path);
      throw new AssetSyntaxError(message, { ...place, fix });
    },
  };
}

function memoryOf(
  { stepMemory }: Run,
  path: string,
  step: Step<unknown>,
): Record<string, unknown> {
  if (!stepMemory.has(path)) stepMemory.set(path, new Map());
  const byStep = stepMemory.get(path)!;

  if (!byStep.has(step)) byStep.set(step, {});
  return byStep.get(step)!;
}
