// Runs the `plan` hooks, which see all the entries before any is linked.
import type { Planning, Survey } from "./contexts.ts";
import { LinkJob } from "./link_job.ts";
import type { Probe, Trace } from "./memo.ts";
import { noFindings, type Run, type Unit } from "./run.ts";
import { buildUnit } from "./unit.ts";

/** Fills in the plan of a run. `memory` lasts from one run to the next. */
export async function makePlan(
  trace: Trace<Run>,
  memory: Planning["memory"],
): Promise<void> {
  // Checking a plan would visit every file, as making one does.
  trace.expire();
  for (const plan of trace.run.registry.planners()) {
    await plan(new PlanJob(trace, memory));
  }
}

class PlanJob extends LinkJob implements Planning {
  readonly memory: Planning["memory"];

  constructor(trace: Trace<Run>, memory: Planning["memory"]) {
    super("/", trace, noFindings());
    this.memory = memory;
  }

  entriesOf(contentType: string): readonly string[] {
    const { sources, plan } = this.trace.run;
    return sources.entriesOf(contentType).filter((p) => !plan.absorbed.has(p));
  }

  isDefaultEntry(path: string): boolean {
    return this.trace.run.sources.isDefaultEntry(path);
  }

  islandScripts(): readonly string[] {
    return this.trace.run.sources.islandScripts;
  }

  async survey(path: string): Promise<Survey> {
    const { run } = this.trace;
    const { facts, findings } = await run.shared(
      ["survey", path],
      (trace) => buildUnit(path, trace, { isSurvey: true }),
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
  protected override ask(probe: Probe<Run, Promise<Unit>>): Promise<Unit> {
    return probe(this.trace.run);
  }
}
