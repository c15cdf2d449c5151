import { AssetError, DuplicateAssetError, messageOf } from "../errors.ts";
import { decodeSource } from "../sources/decode.ts";
import type { Bytes } from "../text/bytes.ts";
import { kindOf } from "./content_type.ts";
import type { Job } from "./job.ts";
import type { Language } from "./registry.ts";

/** An asset as it is stored: text, or else bytes. */
export interface Stored {
  /** Where it is on disk; empty if a delegate supplies it. */
  readonly file: string;
  readonly text?: string;
  readonly bytes?: Bytes;
}

/** Reads the asset at `path`, on which `job` then depends; throws if it cannot. */
export function readSource(job: Job, path: string): Stored {
  const { registry } = job.trace.run;
  const [file = "", ...rivals] = job.askAbout(
    path,
    (catalog) => catalog.filesOf(path).join("\0"),
  ).split("\0");
  if (rivals.length > 0) {
    throw new DuplicateAssetError(
      `More than one file has this path: ${[file, ...rivals].join(" and ")}`,
      { path, fix: "Rename or remove all but one" },
    );
  }
  if (!file) return { file, text: registry.provided.get(path)!(job.options) };
  const bytes = readBytes(job, path, file);
  const language = registry.languageOf(path)!;
  return isText(language)
    ? { file, text: decodeSource(path, bytes, language.charset) }
    : { file, bytes };
}

function readBytes(
  { trace, findings }: Job,
  path: string,
  file: string,
): Bytes {
  findings.inputs.add(file);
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
  const { contentType, parse = {}, extension: _, partial: __, ...hooks } =
    language;
  return !kindOf("", contentType).isBinary ||
    Object.values({ ...parse, ...hooks, extends: undefined }).some(Boolean);
}
