// Finishes the files of a group, which may hold one another's URLs.
import {
  type Body,
  type DeferredMap,
  type Naming,
  urlOfVersion,
} from "../../../assets/body.ts";
import { hashText } from "../../../assets/fingerprints.ts";
import { decodeText } from "../../../text/bytes.ts";
import type { FinishedFile, GroupFile } from "../../interface/mod.ts";
import type { Job } from "../../jobs/job.ts";
import { type Draft, fingerprintDrafts } from "./chunks.ts";
import { finishBundle } from "./finish.ts";

type UnwrittenFile = Omit<GroupFile, "content">;

interface GroupDraft extends Draft {
  readonly key: string;
  readonly map: Body | DeferredMap | undefined;
}

/** What stands for the URL of `file` until it has its fingerprint. */
export async function placeholderUrl(
  job: Job,
  file: UnwrittenFile,
): Promise<string> {
  return urlOfVersion(namingOf(job, file), await hashText(file.key));
}

/** Finishes and fingerprints `files`, and returns them by key. */
export async function finishGroupFiles(
  job: Job,
  files: readonly GroupFile[],
): Promise<Map<string, FinishedFile>> {
  const drafts = new Map<string, GroupDraft>();
  for (const file of files) {
    drafts.set(await hashText(file.key), await draftOf(job, file));
  }
  const chunks = await fingerprintDrafts(drafts);

  /** The source map of a file, and the chunks that it leads to with theirs. */
  function companionsOf(start: string): (Body | DeferredMap)[] {
    const reached = new Set([start]);
    const companions: (Body | DeferredMap)[] = [];
    for (const placeholder of reached) {
      const { body, named } = chunks.get(placeholder)!;
      const { map } = drafts.get(placeholder)!;
      if (placeholder !== start) companions.push(body);
      if (map) companions.push(map);
      for (const next of named) reached.add(next);
    }
    return companions;
  }

  const finished = new Map<string, FinishedFile>();
  for (const [placeholder, { key }] of drafts) {
    const { body } = chunks.get(placeholder)!;
    finished.set(key, { body, companions: () => companionsOf(placeholder) });
  }
  return finished;
}

async function draftOf(job: Job, file: GroupFile): Promise<GroupDraft> {
  const { key, path, content } = file;
  const owner = await job.inTurn(() => job.trace.run.module(file.owner));
  const { bytes, map } = await finishBundle(job, content, { path, owner, key });
  return { ...namingOf(job, file), text: decodeText(bytes), key, map };
}

function namingOf(job: Job, { path, owner }: UnwrittenFile): Naming {
  return path === owner ? job.naming(owner) : job.chunkNaming(path, owner);
}
