import { AssetError, AssetSyntaxError, placeOf } from "../errors.ts";
import {
  absolutePath,
  dirname,
  fileStatus,
  resolve,
} from "../platform/files.ts";
import { expandGlob } from "../sources/glob.ts";
import type { CompilerOptions } from "../resolver/config/compiler_options.ts";
import type { Package } from "../resolver/packages/package_files.ts";
import type { Resolution, Unresolved } from "../resolver/resolution.ts";
import {
  type Code,
  joinCode,
  type Original,
  originalCode,
} from "../text/code.ts";
import { mappedCode, parseSourceMap } from "../text/source_map.ts";
import {
  answer,
  type Lookup,
  type Outcome,
  plainMap,
  throughCache,
} from "./cached_step.ts";
import type { Step, StepResult } from "./delegate.ts";
import type { Job } from "./job.ts";
import { DEFAULT_FIX } from "./rules.ts";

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

/** Runs one step of a delegate; throws if it fails. */
export async function runStep(
  job: Job,
  step: Step<unknown>,
  input: StepInput,
): Promise<Code> {
  const { code, file, data, isModule = false, minifyOptions = {} } = input;
  const { path, options, trace: { run } } = job;
  const content = code.text;
  if (step.when?.(content, options) === false) return code;
  const inputs = {
    path,
    file,
    data,
    content,
    options,
    minifyOptions,
    isModule,
  };

  async function compute(): Promise<{ outcome: Outcome; isSteady: boolean }> {
    const library = await run.libraries.load(step, path);
    const startedAt = Date.now();
    const lookups: Lookup[] = [];
    const loaded: Pick<Step, "library" | "version">[] = [];
    const warnings: Outcome["warnings"][number][] = [];
    const look = (
      lookup: Lookup,
    ) => (lookups.push(lookup), answer(job, lookup));
    const returned = await step.handler({
      ...inputs,
      library,
      load(library, version) {
        loaded.push({ library, version });
        return run.libraries.load({ library, version }, path);
      },
      read: (path) => look({ path }) as string | undefined,
      findPackage: (name, from) => look({ name, from }) as Package | undefined,
      resolve: (request) => look({ request }) as Resolution,
      compilerOptions() {
        const found = look({ configOf: path }) as CompilerOptions | Unresolved;
        if ("kind" in found) throw job.explainUnresolved(found, { path });
        return found;
      },
      warn(reason, { offset, ...details } = {}) {
        const position = offset === undefined ? undefined : code.locate(offset);
        const place = placeOf(position, path);
        warnings.push({ reason, ...place, fix: DEFAULT_FIX, ...details });
      },
      error(message, { offset, fix = DEFAULT_FIX } = {}) {
        if (offset === undefined) throw new AssetError(message, { path, fix });
        const place = placeOf(code.locate(offset), path);
        throw new AssetSyntaxError(message, { ...place, fix });
      },
    });
    const outcome = {
      ...outcomeOf(returned, inputs),
      lookups,
      loaded,
      warnings,
    };
    // The step may have read what was there before.
    const isSteady = outcome.dependencies.flatMap((each) =>
      expandGlob(run.disk, each)
    ).every((each) => (fileStatus(each)?.changedAt ?? 0) <= startedAt + 1);
    if (!isSteady) job.trace.expire();
    return { outcome, isSteady };
  }

  const outcome = input.isCached
    ? await throughCache(job, { step, inputs }, compute)
    : (await compute()).outcome;
  for (const pattern of outcome.dependencies) job.trackFiles(pattern);
  for (const { reason, ...details } of outcome.warnings) {
    job.warn(new AssetError(reason, details));
  }
  return withOrigin(job, outcome, input);
}

function outcomeOf(
  returned: string | StepResult,
  { path, file }: { path: string; file: string },
): Omit<Outcome, "lookups" | "loaded" | "warnings"> {
  const result = typeof returned === "string"
    ? { content: returned }
    : returned;
  if (typeof result?.content !== "string") {
    throw new AssetError("A step of the delegate returned no content", {
      path,
      fix: "Return a string, or { content } with a string",
    });
  }
  return {
    content: result.content,
    map: plainMap(result.map),
    dependencies: (result.dependencies ?? []).map((d) => locateBeside(file, d)),
  };
}

function locateBeside(file: string, name: string | URL): string {
  return String(name).startsWith("file:")
    ? absolutePath(name)
    : resolve(dirname(file), String(name));
}

function withOrigin(job: Job, result: Outcome, input: StepInput): Code {
  const { content } = result;
  const { code, file } = input;
  if (!result.map) {
    // A banner or a wrapper leaves the origin of what it surrounds plain.
    const start = content.indexOf(code.text);
    if (start < 0) return originalCode(job.path, content);
    const end = start + code.text.length;
    return joinCode([content.slice(0, start), code, content.slice(end)]);
  }
  const map = parseSourceMap(result.map);
  const names = map.sources ?? [];
  const read = new Set(
    result.lookups.map((each) => "path" in each && each.path),
  );
  const sources = names.map((name, index): Code | Original => {
    const text = map.sourcesContent?.[index] ?? undefined;
    if (name && name !== job.path && read.has(name)) {
      return { path: name, text };
    }
    const source = locateBeside(file, name ?? "");
    const isInput = text === code.text || name === job.path ||
      source === file ||
      names.length === 1 && text === undefined;
    return isInput ? code : { path: publicPath(job, source), text };
  });
  return mappedCode(content, map, sources);
}

/** A name for `file` that says nothing about this machine's folders. */
function publicPath(job: Job, file: string): string {
  const slashed = (path: string): string => path.replaceAll("\\", "/");
  const path = slashed(file);
  const inPackage = /\/node_modules\/(?!.*\/node_modules\/).*/.exec(path);
  const loadPath = job.trace.run.settings.loadPaths.map(slashed)
    .find((folder) => path.startsWith(`${folder}/`));
  return inPackage?.[0] ??
    path.slice(loadPath?.length ?? path.lastIndexOf("/"));
}
