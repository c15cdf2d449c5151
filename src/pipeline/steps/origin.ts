// Works out where each part of a step's result was written.
import { absolutePath, dirname, resolve } from "../../platform/files.ts";
import {
  type Code,
  joinCode,
  type Original,
  originalCode,
} from "../../text/code.ts";
import { mappedCode, parseSourceMap } from "../../text/source_map.ts";
import type { Lookup } from "../cache/steps.ts";
import type { StepResult } from "../interface/mod.ts";
import type { Job } from "../jobs/job.ts";

/** Text, and perhaps a source map for it. */
export type Mapped = Pick<StepResult, "content" | "map">;

/** What a step was given, and what it asked for. */
export interface Given {
  readonly path: string;
  readonly file: string;
  readonly code: Code;
  readonly lookups: readonly Lookup[];
}

/** The absolute path for a name that is relative to `file`, or a `file:` URL. */
export function locateBeside(file: string, name: string | URL): string {
  return String(name).startsWith("file:")
    ? absolutePath(name)
    : resolve(dirname(file), String(name));
}

/** A result whose map, if it has one, leads back to what was `given`. */
export function withOrigin(job: Job, result: Mapped, given: Given): Code {
  const { content } = result;
  const { path, code, file, lookups } = given;
  if (!result.map) {
    if (content === code.text) return code;
    // A banner or a wrapper leaves the origin of what it surrounds plain.
    const start = content.indexOf(code.text);
    if (start < 0) return originalCode(path, content);
    const end = start + code.text.length;
    return joinCode([content.slice(0, start), code, content.slice(end)]);
  }

  const map = parseSourceMap(result.map);
  const names = map.sources?.length ? map.sources : [path];
  const read = new Set(lookups.map((each) => "path" in each && each.path));
  const sources = names.map((name, index): Code | Original => {
    const text = map.sourcesContent?.[index] ?? undefined;
    if (name && name !== path && read.has(name)) return { path: name, text };
    const source = locateBeside(file, name ?? "");
    const isInput = text === code.text || name === path || source === file ||
      names.length === 1 && text === undefined;
    return isInput ? code : { path: publicPath(job, source), text };
  });
  return mappedCode(content, map, sources);
}

/** Text whose map leads straight to the files as they were written. */
export function withFinalOrigin({ content, map: given }: Mapped): Code {
  const map = parseSourceMap(given!);
  const sources = map.sources!.map((path, index) => (
    { path: path!, text: map.sourcesContent?.[index] ?? undefined }
  ));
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
