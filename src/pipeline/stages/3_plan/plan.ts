// Runs the `plan` hooks, which see all the entries before any is linked.
import type { PlanContext, Survey } from "../../interface/mod.ts";
import { noFindings } from "../../jobs/findings.ts";
import { BaseLinkJob } from "../../jobs/graph_job.ts";
import type { Probe, Trace } from "../../memo/memo.ts";
import type { BuiltModule } from "../../results.ts";
import type { Run } from "../../run.ts";
import { buildModule } from "../2_compile/module.ts";

/** Fills in the plan of a run. `memory` lasts from one run to the next. */
export async function makePlan(
  trace: Trace<Run>,
  memory: PlanContext["memory"],
): Promise<void> {
  // Checking a plan would visit every file, as making one does.
  trace.expire();
  for (const plan of trace.run.registry.planners()) {
    await plan(new PlanJob(trace, memory));
  }
}

class PlanJob extends BaseLinkJob implements PlanContext {
  readonly memory: PlanContext["memory"];

  constructor(trace: Trace<Run>, memory: PlanContext["memory"]) {
    super("/", trace, noFindings());
    this.memory = memory;
  }

  entriesOf(contentType: string): readonly string[] {
    const { inventory, plan } = this.trace.run;
    return inventory.entriesOf(contentType).filter((p) =>
      !plan.absorbed.has(p)
    );
  }

  isDefaultEntry(path: string): boolean {
    return this.trace.run.inventory.isDefaultEntry(path);
  }

  islandScripts(): readonly string[] {
    return this.trace.run.inventory.islandScripts;
  }

  async survey(path: string): Promise<Survey> {
    const { run } = this.trace;
    const { facts, findings } = await run.memoized(
      ["survey", path],
      (trace) => buildModule(path, trace, { isSurvey: true }),
    );
    return { facts, references: [...findings.linked] };
  }

  note(key: string, value: string): void {
    this.trace.run.plan.notes.set(key, value);
  }

  absorb(path: string, into: string): void {
    this.trace.run.plan.absorbed.set(path, into);
  }

  /** A plan is never checked, so there is no use in recording. */
  protected override ask(
    probe: Probe<Run, Promise<BuiltModule>>,
  ): Promise<BuiltModule> {
    return probe(this.trace.run);
  }
}
