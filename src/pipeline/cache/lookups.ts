// What a step may ask of the build, as plain data, so that another process can
// ask it again before it trusts a cached result.
import type { ImportRequest } from "../../resolver/resolution.ts";
import type { Job } from "../jobs/job.ts";
import { resolutionOf } from "../jobs/probes.ts";
import { readSource } from "../stages/1_read/file.ts";

/** One question of a step. */
export type Lookup =
  | { kind: "source"; path: string }
  | { kind: "package"; name: string; from: string }
  | { kind: "import"; request: ImportRequest }
  | { kind: "compiler options"; path: string }
  | { kind: "config"; names: readonly string[] }
  | { kind: "files named"; path: string }
  | { kind: "files below"; folder: string }
  | { kind: "compiler"; path: string };

/** The present answer to `lookup`, on which `job` then depends. */
export function answerLookup(job: Job, lookup: Lookup): unknown {
  switch (lookup.kind) {
    case "source":
      return sourceText(job, lookup.path);
    case "package":
      return job.findPackage(lookup.name, lookup.from);
    case "import":
      return job.trace.askPerEpoch(resolutionOf, lookup.request);
    case "compiler options":
      return job.askResolver((r) => r.compilerOptions(lookup.path));
    case "config":
      return job.askResolver((r) => r.findConfig(lookup.names));
    case "files named":
      return job.filesNamed(lookup.path);
    case "files below":
      return job.filesBelow(lookup.folder);
    case "compiler":
      return String(job.languageOf(lookup.path).compile?.handler);
  }
}

function sourceText(job: Job, path: string): string | undefined {
  const exists = job.find(path, path)?.path === path;
  return exists ? readSource(job, path).text : undefined;
}
