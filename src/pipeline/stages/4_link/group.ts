import { listOf } from "../../../arguments.ts";
import {
  type Body,
  type DeferredMap,
  type Naming,
  urlOfVersion,
} from "../../../assets/body.ts";
import { hashText } from "../../../assets/fingerprints.ts";
import type { AssetError } from "../../../errors.ts";
import type { BuildOptions } from "../../../options.ts";
import { decodeText, encodeText } from "../../../text/bytes.ts";
import type { Code } from "../../../text/code.ts";
import type {
  FinishedFile,
  GroupContext,
  GroupFile,
  LibraryName,
  ScriptScope,
} from "../../interface/mod.ts";
import { addFindings, type Findings, noFindings } from "../../jobs/findings.ts";
import { BaseLinkJob } from "../../jobs/graph_job.ts";
import type { Probe, Trace } from "../../memo/memo.ts";
import type { BuiltModule } from "../../results.ts";
import type { Run } from "../../run.ts";
import { applyVendorMap } from "../1_read/vendor_map.ts";
import { type Draft, fingerprintDrafts } from "../5_finish/chunks.ts";
import { finish, type Finished } from "../5_finish/finish.ts";

/** Asks a run for what a group makes. */
export type GroupProbe<T> = Probe<
  Run,
  Promise<{ result: T; findings: Findings }>
>;

/** Asks for the result of `link` on a group. A `key` names one part of its work. */
export function linkTogether<T>(
  members: readonly string[],
  link: (group: GroupContext) => Promise<T>,
  { key = "", options }: { key?: string; options?: BuildOptions } = {},
): GroupProbe<T> {
  const name = ["group", members[0]!, [...members, key].join("\0")] as const;
  return (run) =>
    run.memoized(name, async (trace) => {
      const job = new GroupJob(members, trace, options);
      try {
        return { result: await link(job), findings: job.findings };
      } finally {
        // No computation may go on beside the one that follows.
        await job.preparing;
      }
    });
}

/** The work on assets that are linked in one go. */
class GroupJob extends BaseLinkJob implements GroupContext {
  readonly members: readonly string[];
  /** Settles once all that was to be prepared is. */
  preparing: Promise<void> = Promise.resolve();

  constructor(
    members: readonly string[],
    trace: Trace<Run>,
    options?: BuildOptions,
  ) {
    super(members.length > 1 ? "/" : members[0]!, trace, noFindings(), {
      options,
    });
    this.members = members;
  }

  get memory(): GroupContext["memory"] {
    return this.trace.run.groupMemory;
  }

  override async load(
    path: string,
    scope?: ScriptScope,
  ): Promise<BuiltModule | AssetError[]> {
    return await super.load(path, scope);
  }

  async apart<T>(
    key: string,
    link: (group: GroupContext) => Promise<T>,
  ): Promise<T> {
    const { result, findings } = await this.inTurn(() =>
      this.trace.ask(
        linkTogether(this.members, link, { key, options: this.options }),
      )
    );
    addFindings(this.findings, findings);
    return result;
  }

  prepare(paths: readonly string[]): void {
    this.preparing = this.preparing.then(async () => {
      for (const path of paths) {
        // The group does not depend on it; whoever does will meet its errors.
        await this.inTurn(() => this.trace.run.module(path)).catch(() => {});
      }
    });
  }

  override library(library: string, version: string): Promise<unknown> {
    const { libraries } = this.trace.run;
    return libraries.load({ library, version }, this.members[0]!);
  }

  async recall(madeBy: LibraryName, key: readonly unknown[]): Promise<unknown> {
    const { cache } = this.trace.run;
    const stored = await cache?.get(await this.#cacheKey(madeBy, key));
    return stored && JSON.parse(decodeText(stored));
  }

  async store(
    madeBy: LibraryName,
    key: readonly unknown[],
    data: unknown,
  ): Promise<void> {
    await this.trace.run.cache?.set(
      await this.#cacheKey(madeBy, key),
      encodeText(JSON.stringify(data)),
    );
  }

  adopt(file: string): string | undefined {
    this.trackFile(file);
    return this.askResolver((resolver) => resolver.pathInPackage(file));
  }

  followMap(path: string, text: string, url: string): Code | undefined {
    try {
      return applyVendorMap(this, { path, text, url });
    } catch {
      // Nobody who uses a package can mend its map.
      return undefined;
    }
  }

  async placeholder(file: Omit<GroupFile, "content">): Promise<string> {
    return urlOfVersion(this.#namingOf(file), await hashText(file.key));
  }

  async finish(
    files: readonly GroupFile[],
  ): Promise<Map<string, FinishedFile>> {
    const { run } = this.trace;
    const drafts = new Map<
      string,
      Draft & Pick<Finished, "map"> & { key: string }
    >();
    for (const file of files) {
      const { key, path, content, owner: ownerPath } = file;
      const owner = await this.inTurn(() => run.module(ownerPath));
      const { bytes, map } = await finish(this, content, { path, owner, key });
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
      const companions = (): (Body | DeferredMap)[] => {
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

  async #cacheKey(
    madeBy: LibraryName,
    key: readonly unknown[],
  ): Promise<unknown[]> {
    const release = await this.trace.run.libraries.versionOf(madeBy, this.path);
    return ["group", madeBy, release, ...key];
  }

  #namingOf({ path, owner }: Omit<GroupFile, "content">): Naming {
    return path === owner ? this.naming(owner) : this.chunkNaming(path, owner);
  }
}
