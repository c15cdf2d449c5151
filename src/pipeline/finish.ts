// The steps between linking and fingerprinting.
import type { MinifyOptions } from "../options.ts";
import { encodePath } from "../sources/paths.ts";
import { encodeText } from "../text/bytes.ts";
import { endLine, joinCode } from "../text/code.ts";
import { writeSourceMap } from "../text/source_map.ts";
import { type Body, createBody } from "./body.ts";
import type { Linked } from "./contexts.ts";
import type { Job } from "./job.ts";
import type { Unit } from "./run.ts";
import { runStep } from "./steps.ts";

const MINIFY_KEYS: Readonly<Record<string, keyof MinifyOptions>> = {
  "text/javascript": "javascript",
  "text/css": "css",
  "image/svg+xml": "svg",
  "text/html": "html",
};

/** The final text of a file, and its source map if it has one. */
export interface Finished {
  readonly text: string;
  readonly maps: readonly Body[];
}

/** Finishes `linked`, to be served at `path`, as the language of `owner` does. */
export async function finish(
  job: Job,
  { parts, isModule }: Linked,
  { path, owner }: { path: string; owner: Unit },
): Promise<Finished> {
  const { registry, settings } = job.trace.run;
  const { finalize, lower, minify, mapComment, contentType } = registry
    .languageOf(owner.path)!;
  const input = { file: owner.file, data: owner.data, isModule };
  const key = MINIFY_KEYS[contentType];
  const choice = settings.minify && !settings.isMinified(owner.path) &&
    (key ? settings.minify[key] : true);

  let code = joinCode(parts);
  if (finalize) code = await runStep(job, finalize, { ...input, code });
  if (lower && settings.targets.length > 0) {
    code = await runStep(job, lower, { ...input, code, isCached: true });
  }
  if (minify && choice) {
    code = await runStep(job, minify, {
      ...input,
      code,
      minifyOptions: choice === true ? {} : choice,
      isCached: true,
    });
  }
  if (!mapComment || !settings.sourceMaps) return { text: code.text, maps: [] };

  const map = await createBody(encodeText(writeSourceMap(code)), {
    url: settings.prefix + encodePath(`${registry.servedPath(path)}.map`),
    contentType: "application/json",
  });
  const text = `${code.text}${endLine(code)}${mapComment(map.url)}\n`;
  return { text, maps: [map] };
}
