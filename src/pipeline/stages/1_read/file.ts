import { kindOf } from "../../../assets/content_type.ts";
import { AssetError, DuplicateAssetError, messageOf } from "../../../errors.ts";
import { decodeSource } from "../../../sources/decode.ts";
import type { Bytes } from "../../../text/bytes.ts";
import type { Job } from "../../jobs/job.ts";
import type { Language } from "../../registry/registry.ts";

/** An asset as it is stored: text, or else bytes. */
export interface StoredFile {
  /** Where it is on disk; empty if a delegate supplies it. */
  readonly file: string;
  readonly text?: string;
  readonly bytes?: Bytes;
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
  const [file = "", ...rivals] = job.askCatalog((c) => c.filesOf(path));
  if (rivals.length > 0) {
    throw new DuplicateAssetError(
      `More than one file has this path: ${[file, ...rivals].join(" and ")}`,
      { path, fix: "Rename or remove all but one" },
    );
  }
  if (!file) return { file, text: registry.provided.get(path)!(job.options) };

  const bytes = isUrl(file) && job.trace.run.jsr.content(file) ||
    readBytes(job, path, file);
  const language = job.languageOf(path);
  return asText || isText(language)
    ? { file, text: decodeSource(path, bytes, language.charset) }
    : { file, bytes };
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
    return trace.ask((run) => run.disk.files.read(file));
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

function isText(language: Language): boolean {
  if (language.isVerbatim) return false;
  const { contentType, parse = {}, extension: _, partial: __, ...hooks } =
    language;
  return !kindOf("", contentType).isBinary ||
    Object.values({ ...parse, ...hooks, extends: undefined }).some(Boolean);
}
