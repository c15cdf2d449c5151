// Stage 3: runs the `plan` hooks, which see all the entries before any is linked.
import type { PlanContext, Survey } from "../../interface/mod.ts";
import { noFindings } from "../../jobs/findings.ts";
import { GraphJob, type ModuleProbe } from "../../jobs/graph_job.ts";
import type { Trace } from "../../memo/trace.ts";
import type { BuiltModule } from "../../results.ts";
import type { Run } from "../../run.ts";
import { buildModule } from "../2_compile/module.ts";

/** Fills in `run.plan`. `memory` lasts from one run to the next. */
export function makePlan(
  run: Run,
  memory: PlanContext["memory"],
): Promise<void> {
  return run.memoized(["plan", "/"], async (trace) => {
    // Checking the last plan would visit every file, just as making one does.
    trace.expire();
    for (const plan of run.registry.planners()) {
      await plan(new PlanJob(trace, memory));
    }
  });
}

class PlanJob extends GraphJob implements PlanContext {
  readonly memory: PlanContext["memory"];

  constructor(trace: Trace<Run>, memory: PlanContext["memory"]) {
    super("/", trace, noFindings());
    this.memory = memory;
  }

  entriesOf(contentType: string): readonly string[] {
    const { inventory, plan } = this.trace.run;
    return inventory.entriesOf(contentType)
      .filter((path) => !plan.absorbed.has(path));
  }

  isDefaultEntry(path: string): boolean {
    return this.trace.run.inventory.isDefaultEntry(path);
  }

  islandScripts(): readonly string[] {
    return this.trace.run.inventory.islandScripts;
  }

  async survey(path: string): Promise<Survey> {
    const { facts, findings } = await this.trace.run.memoized(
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

  /** A plan is made anew in each run, so its questions need no record. */
  protected override askForModule(
    probe: ModuleProbe,
    path: string,
  ): Promise<BuiltModule> {
    return probe(this.trace.run, path);
  }
}
