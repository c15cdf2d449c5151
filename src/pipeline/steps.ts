import { AssetError, AssetSyntaxError, placeOf } from "../errors.ts";
import {
  absolutePath,
  dirname,
  fileStatus,
  resolve,
} from "../platform/files.ts";
import { expandGlob } from "../sources/glob.ts";
import type { Bytes } from "../text/bytes.ts";
import {
  type Code,
  joinCode,
  type Original,
  originalCode,
} from "../text/code.ts";
import { mappedCode, parseSourceMap } from "../text/source_map.ts";
import type { Step, StepResult } from "./delegate.ts";
import type { Job } from "./job.ts";
import { DEFAULT_FIX } from "./rules.ts";
import type { Run } from "./run.ts";

/** What a step works on. */
export interface StepInput {
  readonly code: Code;
  readonly file: string;
  readonly data: object;
  readonly isModule?: boolean | undefined;
  readonly minifyOptions?: object;
}

/** Runs a `compile`, `finalize` or `minify` step; throws if it fails. */
export async function runStep(
  job: Job,
  step: Step<unknown>,
  input: StepInput,
): Promise<Code> {
  const { code, file, data, isModule = false, minifyOptions = {} } = input;
  const { path, options } = job;
  const library = await job.trace.run.libraries.load(step, path);
  const startedAt = Date.now();
  const returned = await step.handler({
    path,
    file,
    data,
    content: code.text,
    library,
    options,
    minifyOptions,
    isModule,
    error(message, { offset, fix = DEFAULT_FIX } = {}) {
      if (offset === undefined) throw new AssetError(message, { path, fix });
      const place = placeOf(code.locate(offset), path);
      throw new AssetSyntaxError(message, { ...place, fix });
    },
  });
  const result = typeof returned === "string"
    ? { content: returned }
    : returned;
  if (typeof result?.content !== "string") {
    throw new AssetError("A step of the delegate returned no content", {
      path,
      fix: "Return a string, or { content } with a string",
    });
  }
  for (const dependency of result.dependencies ?? []) {
    trackFiles(job, locateBeside(file, dependency), startedAt);
  }
  return withOrigin(job, result, input);
}

function locateBeside(file: string, name: string | URL): string {
  return String(name).startsWith("file:")
    ? absolutePath(name)
    : resolve(dirname(file), String(name));
}

function trackFiles(job: Job, pattern: string, startedAt: number): void {
  const files = job.trace.ask(() => expandGlob(pattern).join("\0"));
  for (const file of files.split("\0").filter(Boolean)) {
    job.trace.ask((run) => readIfPresent(run, file));
    // The step may have read what was there before.
    if ((fileStatus(file)?.changedAt ?? 0) > startedAt + 1) job.trace.expire();
  }
}

function readIfPresent(run: Run, file: string): Bytes | undefined {
  try {
    return run.reader.read(file);
  } catch {
    return undefined;
  }
}

function withOrigin(job: Job, result: StepResult, input: StepInput): Code {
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
  const sources = names.map((name, index): Code | Original => {
    const text = map.sourcesContent?.[index] ?? undefined;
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
