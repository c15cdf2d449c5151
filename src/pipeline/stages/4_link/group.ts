// Links several assets in one go, for a bundler that must see them all to split
// out what they share. Each asset's `link` hook then takes its part.
import type { AssetError } from "../../../errors.ts";
import type { LibraryName } from "../../../libraries.ts";
import type { BuildOptions } from "../../../options.ts";
import type { Code } from "../../../text/code.ts";
import { recallGroupData, storeGroupData } from "../../cache/groups.ts";
import type {
  FinishedFile,
  GroupContext,
  GroupFile,
  ScriptScope,
} from "../../interface/mod.ts";
import { addFindings, type Findings, noFindings } from "../../jobs/findings.ts";
import type { Name } from "../../memo/memo.ts";
import type { Probe, Trace } from "../../memo/trace.ts";
import type { BuiltModule } from "../../results.ts";
import type { Run } from "../../run.ts";
import { applyVendorMap } from "../1_read/vendor_map.ts";
import { finishGroupFiles, placeholderUrl } from "../5_finish/group_files.ts";
import { BaseLinkJob } from "./base_link_job.ts";

/** Asks a run for the result of a group. */
export type GroupProbe<T> = Probe<
  Run,
  Promise<{ result: T; findings: Findings }>
>;

const joinedMembers = new WeakMap<readonly string[], string>();

/** The probe for the result of `link` on `members`. A `key` names one part of it. */
export function linkTogether<T>(
  members: readonly string[],
  link: (group: GroupContext) => Promise<T>,
  { key = "", options }: { key?: string; options?: BuildOptions } = {},
): GroupProbe<T> {
  const name: Name = ["group", members[0]!, `${joinMembers(members)}\0${key}`];
  return (run) =>
    run.memoized(name, async (trace) => {
      const job = new GroupJob(members, trace, options);
      try {
        return { result: await link(job), findings: job.findings };
      } finally {
        // The memo runs one computation at a time.
        await job.preparing;
      }
    });
}

/** Joined once for each list, as every member's asset keeps the result. */
function joinMembers(members: readonly string[]): string {
  if (!joinedMembers.has(members)) {
    joinedMembers.set(members, members.join("\0"));
  }
  return joinedMembers.get(members)!;
}

class GroupJob extends BaseLinkJob implements GroupContext {
  readonly members: readonly string[];
  /** Settles once the modules given to `prepare` are compiled. */
  preparing: Promise<void> = Promise.resolve();

  constructor(
    members: readonly string[],
    trace: Trace<Run>,
    options?: BuildOptions,
  ) {
    const path = members.length > 1 ? "/" : members[0]!;
    super(path, trace, noFindings(), { options });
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

  override library(library: string, version: string): Promise<unknown> {
    const { libraries } = this.trace.run;
    return libraries.load({ library, version }, this.members[0]!);
  }

  async apart<T>(
    key: string,
    link: (group: GroupContext) => Promise<T>,
  ): Promise<T> {
    const { members, options } = this;
    const probe = linkTogether(members, link, { key, options });
    const { result, findings } = await this.inTurn(() => this.trace.ask(probe));
    addFindings(this.findings, findings);
    return result;
  }

  prepare(paths: readonly string[]): void {
    this.preparing = this.preparing.then(async () => {
      for (const path of paths) {
        // Not recorded: the job that needs the module reports its errors.
        await this.inTurn(() => this.trace.run.module(path)).catch(() => {});
      }
    });
  }

  recall(madeBy: LibraryName, key: readonly unknown[]): Promise<unknown> {
    return recallGroupData(this, { madeBy, key });
  }

  store(
    madeBy: LibraryName,
    key: readonly unknown[],
    data: unknown,
  ): Promise<void> {
    return storeGroupData(this, { madeBy, key }, data);
  }

  adopt(file: string): string | undefined {
    this.trackFile(file);
    return this.askResolver((resolver) => resolver.pathInPackage(file));
  }

  followMap(path: string, text: string, url: string): Code | undefined {
    try {
      return applyVendorMap(this, { path, text, url });
    } catch {
      // No warning, as the user of a package cannot fix its map.
      return undefined;
    }
  }

  placeholder(file: Omit<GroupFile, "content">): Promise<string> {
    return placeholderUrl(this, file);
  }

  finish(files: readonly GroupFile[]): Promise<Map<string, FinishedFile>> {
    return finishGroupFiles(this, files);
  }
}
