// Stage 1: gets the source of an asset from a file, a section of one, or a plugin.
import { packageOf } from "../../../sources/paths.ts";
import type { Bytes } from "../../../text/bytes.ts";
import { type Code, originalCode } from "../../../text/code.ts";
import type { Job } from "../../jobs/job.ts";
import { downloadSource, readSource } from "./file.ts";
import { hostOfSection, readSection } from "./sections.ts";

/** The content of an asset before any hook of its delegate sees it. */
export interface Source {
  /** Where it is on disk; empty if it is nowhere. */
  readonly file: string;
  /** Absent for a binary file. */
  readonly code?: Code | undefined;
  /** Present if it is the whole of a file. */
  readonly bytes?: Bytes | undefined;
}

/** The source of the asset that `job` builds; throws if it cannot be read. */
export async function loadSource(job: Job): Promise<Source> {
  const { path } = job;
  const host = hostOfSection(job, path);
  if (host !== undefined) return await readSection(job, host);
  if (packageOf(path)) await downloadSource(job, path);

  const fromPlugins = await job.trace.run.plugins?.load(job);
  if (fromPlugins) return fromPlugins;

  const { file, bytes, text, decode } = readSource(job, path);
  if (text === undefined) return { file, bytes };
  return { file, bytes, code: originalCode(path, text, decode) };
}
