// Where the text of a unit comes from: a file, a section of one, or a plugin.
import { packageOf } from "../../../sources/paths.ts";
import type { Bytes } from "../../../text/bytes.ts";
import { type Code, originalCode } from "../../../text/code.ts";
import type { Job } from "../../jobs/job.ts";
import { downloadSource, readSource } from "./file.ts";
import { hostOfSection, readSection } from "./sections.ts";

/** The text of an asset before its own language sees it, or else its bytes. */
export interface Source {
  /** Where it is on disk; empty if it is nowhere. */
  readonly file: string;
  readonly code?: Code | undefined;
  readonly bytes?: Bytes | undefined;
}

/** The source of the asset that `job` builds; throws if it cannot be read. */
export async function loadSource(job: Job): Promise<Source> {
  const { path, trace: { run: { plugins } } } = job;
  const host = hostOfSection(job, path);
  if (host !== undefined) return await readSection(job, host);
  if (packageOf(path)) await downloadSource(job, path);

  const fromPlugins = await plugins?.load(job);
  if (fromPlugins) return fromPlugins;
  const { file, text, bytes } = readSource(job, path);
  return text === undefined
    ? { file, bytes }
    : { file, code: originalCode(path, text) };
}
