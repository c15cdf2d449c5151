// Works out where each part of a step's result was written.
import { AssetError, placeOf } from "../../errors.ts";
import { absolutePath, dirname, resolve } from "../../platform/paths.ts";
import { splitSection } from "../../sources/paths.ts";
import {
  type Code,
  joinCode,
  type Original,
  originalCode,
} from "../../text/code.ts";
import { Lines } from "../../text/lines.ts";
import { mappedCode, parseSourceMap } from "../../text/source_map.ts";
import type { Lookup } from "../cache/lookups.ts";
import type { StepResult } from "../interface/mod.ts";
import type { Job } from "../jobs/job.ts";

/** Text, and perhaps a source map for it. */
export type Mapped = Pick<StepResult, "content" | "map">;

/** What a step was given, and what it asked for. */
export interface StepSources {
  readonly path: string;
  readonly file: string;
  readonly code: Code;
  readonly lookups: readonly Lookup[];
}

/** The innermost `/node_modules/` of a path, and all that follows it. */
const PATH_IN_PACKAGE = /\/node_modules\/(?!.*\/node_modules\/).*/;

/** The absolute path for a name that is relative to `file`, or a `file:` URL. */
export function locateBeside(file: string, name: string | URL): string {
  return String(name).startsWith("file:")
    ? absolutePath(name)
    : resolve(dirname(file), String(name));
}

/** Only the fields of a map that are used, as a library's may be getters. */
export function plainMap(map: StepResult["map"]): StepResult["map"] {
  if (!map) return undefined;
  const { mappings, sources, sourcesContent, names } = parseSourceMap(map);
  return { mappings, sources, sourcesContent, names };
}

/** A step's result as code. Its map, if it has one, leads back to the step's input. */
export function withOrigin(job: Job, result: Mapped, input: StepSources): Code {
  if (!result.map) return guessOrigin(result.content, input);

  const { path, code, file, lookups } = input;
  const map = parseSourceMap(result.map);
  const names = map.sources?.length ? map.sources : [path];
  const assetsRead = new Set(
    lookups.flatMap((lookup) => lookup.kind === "source" ? lookup.path : []),
  );

  const sources = names.map((name, index): Code | Original => {
    const text = map.sourcesContent?.[index] ?? undefined;
    if (name && name !== path && assetsRead.has(name)) {
      return { path: name, text };
    }

    // Libraries name their input in all these ways.
    const source = locateBeside(file, name ?? "");
    const isInput = text === code.text || name === path || source === file ||
      (names.length === 1 && text === undefined);
    return isInput ? code : { path: publicPath(job, source), text };
  });
  return mappedCode(result.content, map, sources);
}

/** Text whose map leads straight to the files as they were written. */
export function withFinalOrigin(result: Mapped): Code {
  const map = parseSourceMap(result.map!);
  const sources = map.sources!.map((path, index) => ({
    path: path!,
    text: map.sourcesContent?.[index] ?? undefined,
  }));
  return mappedCode(result.content, map, sources);
}

/**
 * Moves an error from its line in a section to the line in the file that holds
 * the section. Anything else is returned as it is.
 */
export function placeInHostFile<Problem>(
  problem: Problem,
  { path, code }: Pick<StepSources, "path" | "code">,
): Problem | AssetError {
  const isInSection = problem instanceof AssetError && problem.path === path &&
    problem.line !== undefined && splitSection(path) !== undefined;
  if (!isInSection) return problem;

  const { reason, line, column = 1, fix, cause } = problem;
  const offset = new Lines(code.text).startOf(line! - 1) + column - 1;
  const position = offset <= code.text.length ? code.locate(offset) : undefined;
  if (!position) return problem;

  const ErrorClass = problem.constructor as typeof AssetError;
  return new ErrorClass(reason, { ...placeOf(position, path), fix, cause });
}

/** With no map, the input can still be found within a banner or a wrapper. */
function guessOrigin(content: string, { path, code }: StepSources): Code {
  if (content === code.text) return code;

  const start = content.indexOf(code.text);
  if (start < 0) return originalCode(path, content);

  const end = start + code.text.length;
  return joinCode([content.slice(0, start), code, content.slice(end)]);
}

/** A name for `file` that says nothing about this machine's folders. */
function publicPath(job: Job, file: string): string {
  const withSlashes = (path: string): string => path.replaceAll("\\", "/");
  const path = withSlashes(file);
  const inPackage = PATH_IN_PACKAGE.exec(path)?.[0];
  if (inPackage) return inPackage;

  const loadPath = job.trace.run.settings.loadPaths.map(withSlashes)
    .find((folder) => path.startsWith(`${folder}/`));
  return path.slice(loadPath?.length ?? path.lastIndexOf("/"));
}
