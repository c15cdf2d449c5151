import { listOf } from "../arguments.ts";
import { type AssetError, CircularReferenceError } from "../errors.ts";
import { dirname } from "../platform/files.ts";
import { decodeText } from "../text/bytes.ts";
import {
  type Body,
  type Deferred,
  hashText,
  type Naming,
  versionedUrl,
} from "./body.ts";
import { type Draft, fingerprintDrafts } from "./chunks.ts";
import type { Group, GroupFile, Module, Prebuilt } from "./contexts.ts";
import { finish, type Finished } from "./finish.ts";
import { Job } from "./job.ts";
import { Cycle, type Probe, type Trace } from "./memo.ts";
import { addFindings, type Findings, noFindings, type Run } from "./run.ts";

/** The subject of the group that holds all the entries of a kind. */
const ALL_ENTRIES = "/";

/** Asks a run for the result of `link` on the group that `path` is in. */
export function linkTogether<T>(
  path: string,
  link: (group: Group) => Promise<T>,
): Probe<Run, Promise<{ result: T; findings: Findings }>> {
  return (run) => {
    const { contentType } = run.registry.languageOf(path)!;
    const subject = run.entries.has(path) ? ALL_ENTRIES : path;
    return run.shared([contentType, subject], async (trace) => {
      const job = new GroupJob(subject, contentType, trace);
      return { result: await link(job), findings: job.findings };
    });
  };
}

/** The work on assets that are linked in one go. */
class GroupJob extends Job implements Group {
  readonly members: readonly string[];

  /** `subject` is one asset, or stands for the entries of `contentType`. */
  constructor(subject: string, contentType: string, trace: Trace<Run>) {
    super(subject, trace, noFindings());
    const list = ({ entries, registry }: Run): string =>
      [...entries].filter((path) =>
        registry.languageOf(path)!.contentType === contentType
      ).join("\0");
    this.members = subject === ALL_ENTRIES
      ? trace.askOfEpoch(list).split("\0")
      : [subject];
  }

  async load(path: string): Promise<Module | AssetError[]> {
    try {
      const unit = await this.inTurn(() => this.trace.ask((r) => r.unit(path)));
      addFindings(this.findings, unit.findings);
      return unit.findings.errors.size > 0 ? [...unit.findings.errors] : unit;
    } catch (thrown) {
      if (!(thrown instanceof Cycle)) throw thrown;
      const around = new Set(thrown.subjects).add(path);
      around.delete(ALL_ENTRIES);
      return [new CircularReferenceError([...around, path], { path })];
    }
  }

  library(library: string, version: string): Promise<unknown> {
    const { libraries } = this.trace.run;
    return libraries.load({ library, version }, this.members[0]!);
  }

  adopt(file: string): string | undefined {
    this.trackFile(file);
    // A new file beside it may be what its imports now mean.
    this.trace.ask(({ disk }) => disk.folders.readIfPresent(dirname(file)));
    return this.trace.run.catalog.packages.pathOf(file);
  }

  async placeholder(file: Omit<GroupFile, "content">): Promise<string> {
    return versionedUrl(this.#namingOf(file), await hashText(file.key));
  }

  async finish(files: readonly GroupFile[]): Promise<Map<string, Prebuilt>> {
    const { run } = this.trace;
    const drafts = new Map<
      string,
      Draft & Pick<Finished, "map"> & { key: string }
    >();
    for (const file of files) {
      const { key, path, content, owner: ownerPath } = file;
      const owner = await this.inTurn(() => run.unit(ownerPath));
      const job = new Job(ownerPath, this.trace, this.findings);
      const { bytes, map } = await finish(job, content, { path, owner, key });
      const draft = {
        ...this.#namingOf(file),
        text: decodeText(bytes),
        map,
        key,
      };
      drafts.set(await hashText(key), draft);
    }
    const chunks = await fingerprintDrafts(drafts);
    return new Map([...drafts].map(([placeholder, { key }]) => {
      const { body } = chunks.get(placeholder)!;
      const companions = (): (Body | Deferred)[] => {
        const reached = new Set([placeholder]);
        for (const each of reached) {
          for (const next of chunks.get(each)!.named) reached.add(next);
        }
        return [...reached].flatMap((each) => [
          chunks.get(each)!.body,
          ...listOf(drafts.get(each)!.map),
        ]).slice(1);
      };
      return [key, { body, companions }];
    }));
  }

  #namingOf({ path, owner }: Omit<GroupFile, "content">): Naming {
    return path === owner ? this.naming(owner) : this.chunkNaming(path, owner);
  }
}
