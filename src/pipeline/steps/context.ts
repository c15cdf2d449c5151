// What a step's handler is given, and the record of how it used that.
import { AssetError, AssetSyntaxError, placeOf } from "../../errors.ts";
import type { WantedLibrary } from "../../libraries.ts";
import { mayRead } from "../../platform/permissions.ts";
import type { CompilerOptions } from "../../resolver/config/compiler_options.ts";
import type { Package } from "../../resolver/packages/package_files.ts";
import type { Resolution, Unresolved } from "../../resolver/resolution.ts";
import type { LayeredFile } from "../../sources/layers.ts";
import { splitSection } from "../../sources/paths.ts";
import type { Code } from "../../text/code.ts";
import { Lines } from "../../text/lines.ts";
import {
  answer,
  type Inputs,
  type Lookup,
  type Outcome,
} from "../cache/steps.ts";
import type { StepContext } from "../interface/mod.ts";
import type { Job } from "../jobs/job.ts";
import { DEFAULT_FIX } from "../stages/2_compile/rules.ts";
import { summarize } from "./summaries.ts";

/** What one run of a step asked for, and what it warned of. */
export class StepLog {
  readonly lookups: Lookup[] = [];
  readonly loaded: WantedLibrary[] = [];
  /** The files that it asked for, and those that it says it read by itself. */
  readonly files: string[] = [];
  readonly dependencies: string[] = [];
  readonly warnings: Outcome["warnings"][number][] = [];
  /** Whether the lists above hold all that its result depends on. */
  isRepeatable = true;
}

type Context = StepContext<unknown>;

/** The context for one call of the handler of `step`. */
export function createStepContext(
  job: Job,
  log: StepLog,
  { step, ...given }:
    & Inputs
    & Pick<Context, "code" | "data" | "library" | "compile">
    & { step: object },
): Context {
  const { path, code } = given;
  const { settings, libraries, stepMemory } = job.trace.run;
  const { workingDirectory, loadPaths, cache, postcss } = settings;

  function look(lookup: Lookup): unknown {
    log.lookups.push(lookup);
    return answer(job, lookup);
  }
  /** For an answer that the cache could not check in another process. */
  function unlogged<T>(value: T): T {
    log.isRepeatable = false;
    return value;
  }

  return {
    ...given,
    project: { workingDirectory, loadPaths, cache, postcss },
    load(library, version, from) {
      log.loaded.push({ library, version, from });
      return libraries.load({ library, version, from }, path);
    },

    read: (path) => look({ path }) as string | undefined,
    findPackage: (name, from) => look({ name, from }) as Package | undefined,
    resolve: (request) => look({ request }) as Resolution,
    findConfig: (names) => look({ configNamed: names }) as string | undefined,
    filesNamed: (path) => look({ filesNamed: path }) as LayeredFile[],
    filesBelow: (folder) =>
      look({ filesBelow: folder }) as LayeredFile[] | undefined,
    readFile(file) {
      if (!mayRead(file)) return undefined;
      log.files.push(file);
      return job.trackFile(file);
    },
    compilerOptions() {
      const found = look({ configOf: path }) as CompilerOptions | Unresolved;
      if ("kind" in found) throw job.explainUnresolved(found, { path });
      return found;
    },

    summarize: (path, summarizer) => unlogged(summarize(job, path, summarizer)),
    glob: (pattern) => unlogged(job.glob(pattern).map(({ path }) => path)),
    fileOf: (path) => unlogged(job.fileOf(path)),
    projectFolders: () => unlogged(job.askResolver((r) => r.projectFolders())),
    listFolder: (folder) => unlogged(job.listFolder(folder)),
    memory() {
      const ofAsset = stepMemory.get(path) ?? new Map();
      if (!ofAsset.has(step)) stepMemory.set(path, ofAsset.set(step, {}));
      return unlogged(ofAsset.get(step));
    },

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

/** A library counts lines within a section; its author, within the whole file. */
export function relocated<Problem>(
  problem: Problem,
  { path, code }: { path: string; code: Code },
): Problem | AssetError {
  const isInSection = problem instanceof AssetError && problem.path === path &&
    problem.line !== undefined && splitSection(path) !== undefined;
  if (!isInSection) return problem;

  const { reason, line, column = 1, fix, cause } = problem;
  const offset = new Lines(code.text).startOf(line! - 1) + column - 1;
  const position = offset <= code.text.length ? code.locate(offset) : undefined;
  const Kind = problem.constructor as typeof AssetError;
  return position
    ? new Kind(reason, { ...placeOf(position, path), fix, cause })
    : problem;
}
