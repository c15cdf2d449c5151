// Lets a step depend on one thing about a file, and not on all of its text.
import { decodeSource } from "../../sources/decode.ts";
import type { Bytes } from "../../text/bytes.ts";
import type { Job } from "../jobs/job.ts";

type Summarizer = (text: string) => string;

/** For each summarizer, what it made of each version of a file. */
const bySummarizer = new WeakMap<
  Summarizer,
  WeakMap<Bytes, string | undefined>
>();

/** What `summarizer` makes of the asset at `path`; nothing if that cannot be read. */
export function summarize(
  job: Job,
  path: string,
  summarizer: Summarizer,
): string | undefined {
  const file = job.fileOf(path);
  if (file === undefined) return undefined;

  const { charset } = job.languageOf(path);
  const summaries = bySummarizer.get(summarizer) ?? new WeakMap();
  bySummarizer.set(summarizer, summaries);

  function compute(bytes: Bytes): string | undefined {
    let text: string;
    try {
      text = decodeSource(path, bytes, charset);
    } catch {
      return undefined;
    }
    return summarizer(text);
  }

  return job.trace.ask(({ disk }) => {
    const bytes = disk.files.readIfPresent(file);
    if (bytes && !summaries.has(bytes)) summaries.set(bytes, compute(bytes));
    return bytes && summaries.get(bytes);
  });
}
