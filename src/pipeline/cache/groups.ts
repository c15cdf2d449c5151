// Keeps what a group asks to in the `cache` folder, such as bundled packages.
import type { LibraryName } from "../../libraries.ts";
import { decodeText, encodeText } from "../../text/bytes.ts";
import type { Job } from "../jobs/job.ts";

interface GroupKey {
  readonly madeBy: LibraryName;
  readonly key: readonly unknown[];
}

/** The data that was stored under `key`, with the installed release of its library. */
export async function recallGroupData(
  job: Job,
  key: GroupKey,
): Promise<unknown> {
  const stored = await job.trace.run.cache?.get(await cacheKeyOf(job, key));
  return stored && JSON.parse(decodeText(stored));
}

/** Stores plain data, if there is a `cache` folder. */
export async function storeGroupData(
  job: Job,
  key: GroupKey,
  data: unknown,
): Promise<void> {
  const { cache } = job.trace.run;
  if (!cache) return;
  await cache.set(await cacheKeyOf(job, key), encodeText(JSON.stringify(data)));
}

async function cacheKeyOf(
  job: Job,
  { madeBy, key }: GroupKey,
): Promise<unknown[]> {
  const release = await job.trace.run.libraries.versionOf(madeBy, job.path);
  return ["group", madeBy, release, ...key];
}
