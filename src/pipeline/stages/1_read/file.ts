import { kindOf } from "../../../assets/content_type.ts";
import { AssetError, DuplicateAssetError, messageOf } from "../../../errors.ts";
import { decodeSource } from "../../../sources/decode.ts";
import type { Bytes } from "../../../text/bytes.ts";
import type { Job } from "../../jobs/job.ts";
import { bytesOf, filesAt } from "../../jobs/probes.ts";
import type { Language } from "../../registry/language.ts";

const NOT_HOOKS = ["contentType", "extends", "extension", "partial"];

/** The content of an asset's file. */
export interface StoredFile {
  /** Where it is on disk; empty if a delegate supplies it. */
  readonly file: string;
  /** Absent if a delegate supplies it. */
  readonly bytes?: Bytes;
  /** Absent for a binary file. */
  readonly text?: string;
  /** Decodes `bytes` to `text` again. */
  decode?(): string;
}

/** Downloads the file at `path`, if it is on JSR; throws if it cannot. */
export async function downloadSource(
  job: Job,
  path: string,
  { asText = false } = {},
): Promise<void> {
  const [url] = job.trace.run.catalog.filesOf(path);
  if (url === undefined || !isUrl(url)) return;
  try {
    await job.trace.run.jsr.downloadFile(url, {
      isText: asText || isText(job.languageOf(path)),
    });
  } catch (cause) {
    throw new AssetError(`Cannot download the file: ${messageOf(cause)}`, {
      path,
      fix: "Check that the registry answers, and start again",
      cause,
    });
  }
}

/** Reads the asset at `path`, on which `job` then depends; throws if it cannot. */
export function readSource(
  job: Job,
  path: string,
  { asText = false } = {},
): StoredFile {
  const { registry } = job.trace.run;
  const [file = "", ...duplicates] = job.trace.askPerEpoch(filesAt, path);
  if (duplicates.length > 0) {
    throw new DuplicateAssetError(
      `More than one file has this path: ${
        [file, ...duplicates].join(" and ")
      }`,
      { path, fix: "Rename or remove all but one" },
    );
  }
  if (!file) return { file, text: registry.provided.get(path)!(job.options) };

  const downloaded = isUrl(file) ? job.trace.run.jsr.content(file) : undefined;
  const bytes = downloaded ?? readBytes(job, path, file);
  const language = job.languageOf(path);
  if (!asText && !isText(language)) return { file, bytes };

  const decode = decodeSource.bind(null, path, bytes, language.charset);
  return { file, bytes, text: decode(), decode };
}

function isUrl(file: string): boolean {
  return /^https?:/.test(file);
}

function readBytes(
  { trace, findings }: Job,
  path: string,
  file: string,
): Bytes {
  findings.filesRead.add(file);
  try {
    return trace.ask(bytesOf, file);
  } catch (cause) {
    throw new AssetError(`Cannot read the file: ${messageOf(cause)}`, {
      path,
      fix: cause instanceof RangeError
        ? 'List it in the "exclude" option, and serve it from disk'
        : "Check its permissions and, if it is a link, its target",
      cause,
    });
  }
}

/** Whether its type is text, or else it has a hook, which needs text to work on. */
function isText(language: Language): boolean {
  if (language.isVerbatim) return false;
  if (!kindOf("", language.contentType).isBinary) return true;

  const { parse = {}, ...members } = language;
  return Object.values(parse).some(Boolean) ||
    Object.entries(members).some(([name, v]) => v && !NOT_HOOKS.includes(name));
}
